"""Fixtures for the tests of URLs."""

import gzip
import json
import os
import shutil
import tempfile
from pathlib import Path

import awkward as ak
import numpy as np
import pytest
import uproot
from servers import SECRET, nginx, server_program, xrootd

EVENTS = 20_000
LOCATIONS = f"""
    location /moved/ {{ rewrite ^/moved(.*)$ $1 redirect; }}
    location /downgraded/ {{ rewrite ^/downgraded(.*)$ PLAIN$1 redirect; }}
    location /circle/ {{ return 302 $request_uri; }}
    location /private/ {{
        if ($http_authorization != "Bearer {SECRET}") {{ return 401; }}
        rewrite ^/private(.*)$ $1 break;
    }}"""


@pytest.fixture
def own_environment(monkeypatch, tmp_path):
    """None of the user's proxies and credentials takes part."""
    for name in list(os.environ):
        if name.lower().endswith("_proxy") or name.startswith(("BEARER_", "SSL_CERT", "CURL_", "X509_", "XRD_")):
            monkeypatch.delenv(name)
    monkeypatch.setenv("X509_USER_PROXY", str(tmp_path / "none"))
    monkeypatch.setenv("BEARER_TOKEN", "unknown")
    monkeypatch.setenv("CUTFLOW_RETRIES", "1")


@pytest.fixture(scope="session")
def files(examples):
    """A folder of events, most of whose bytes the card does not need. `files.counts` is right for the ROOT files."""
    random = np.random.default_rng(3)
    sizes = random.poisson(2, EVENTS)
    members = {name: random.uniform(0, 3, sizes.sum()).astype("f4") for name in ["eta", "phi", "mass"]}
    jets = ak.unflatten(ak.zip(members | {"pt": random.exponential(40, sizes.sum()).astype("f4")}), sizes)
    events = {"Jet": jets, "MET_pt": random.exponential(50, EVENTS), "MET_phi": random.uniform(-3, 3, EVENTS)}
    events["ballast"] = random.random((EVENTS, 30))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        folder.chmod(0o777)
        with uproot.recreate(folder / "tree.root") as tree, uproot.recreate(folder / "rntuple.root") as rntuple:
            for first in range(0, EVENTS, 2000):
                part = {name: ak.Array(values)[first : first + 2000] for name, values in events.items()}
                if first == 0:
                    tree.mktree("Events", {name: values.type.content for name, values in part.items()})
                tree["Events"].extend(part)
                rntuple["Events"].extend(part) if first else rntuple.mkrntuple("Events", part)
        text = gzip.decompress((examples / "samples" / "ttbar.lhco.gz").read_bytes())
        (folder / "events.lhco").write_bytes(text)
        shutil.copy(examples / "samples" / "ttbar.lhco.gz", folder / "events.lhco.gz")
        (folder / "empty").touch()
        (folder / "card.yaml").write_text(
            "{objects: {hard: {from: jets, where: pt > 40}}, cuts: [count(hard) >= 2, met > 50]}"
        )
        busy = ak.to_numpy(ak.sum(jets.pt > 40, axis=1) >= 2)
        counts = [EVENTS, busy.sum(), (busy & (events["MET_pt"] > 50)).sum()]
        yield type("Files", (), {"folder": folder, "counts": counts, "tree": (folder / "tree.root").read_bytes()})


@pytest.fixture
def counts(cutflow, files):
    def run(*arguments):
        done = cutflow("run", files.folder / "card.yaml", *arguments, "--format", "json")
        assert SECRET not in done.stdout + done.stderr
        return [step["events"] for step in json.loads(done.stdout)["samples"][0]["regions"][0]["steps"]]

    return run


@pytest.fixture
def refusal(cutflow, files):
    def run(url):
        message = cutflow("run", files.folder / "card.yaml", f"{url}?authz={SECRET}", status=1).stderr
        assert SECRET not in message and url.rpartition("/")[2] in message
        return message

    return run


@pytest.fixture(scope="session")
def web(files, tmp_path_factory):
    if not server_program("nginx"):
        pytest.skip("nginx is missing")
    scratch = tmp_path_factory.mktemp("nginx")
    with nginx(files.folder, scratch, LOCATIONS) as (plain, secure):
        yield type("Web", (), {"plain": plain, "secure": secure, "scratch": scratch})


@pytest.fixture
def trusted(web, monkeypatch):
    monkeypatch.setenv("SSL_CERT_FILE", str(web.scratch / "certificate.pem"))
    return web.secure


@pytest.fixture(scope="session")
def grid(files):
    if not server_program("xrootd"):
        pytest.skip("xrootd is missing")
    with xrootd(files.folder) as url:
        yield url


@pytest.fixture(params=["http", "https", "root", "http of xrootd"])
def server(request):
    if request.param == "http of xrootd":
        return request.getfixturevalue("grid").replace("root", "http").rstrip("/")
    if request.param == "http":
        return request.getfixturevalue("web").plain
    return request.getfixturevalue("trusted" if request.param == "https" else "grid")
