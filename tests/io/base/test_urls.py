"""A file behind a URL gives the counts that it gives on disk, or a clear error."""

import gzip
import json
import os
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import awkward as ak
import numpy as np
import pytest
import uproot
from servers import RangeHandler, listening_socket, nginx, python_server, server_program, xrootd

pytestmark = pytest.mark.threads
EVENTS, SECRET = 20_000, "s3cr3t"
LOCATIONS = f"""
    location /moved/ {{ rewrite ^/moved(.*)$ $1 redirect; }}
    location /downgraded/ {{ rewrite ^/downgraded(.*)$ PLAIN$1 redirect; }}
    location /circle/ {{ return 302 $request_uri; }}
    location /private/ {{
        if ($http_authorization != "Bearer {SECRET}") {{ return 401; }}
        rewrite ^/private(.*)$ $1 break;
    }}"""


@pytest.fixture(autouse=True)
def own_environment(monkeypatch, tmp_path):
    """None of the user's proxies and credentials takes part."""
    for name in list(os.environ):
        if name.lower().endswith("_proxy") or name.startswith(("BEARER_", "SSL_CERT", "CURL_", "X509_", "XRD_")):
            monkeypatch.delenv(name)
    monkeypatch.setenv("X509_USER_PROXY", str(tmp_path / "none"))
    monkeypatch.setenv("BEARER_TOKEN", "unknown")
    monkeypatch.setenv("CUTFLOW_RETRIES", "1")


@pytest.fixture(scope="module")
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


@pytest.fixture(scope="module")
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


@pytest.fixture(scope="module")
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


@pytest.mark.parametrize("name", ["tree.root", "rntuple.root"])
def test_root_files_on_real_servers(counts, files, server, name):
    assert counts(f"{server}/{name}?authz={SECRET}") == files.counts


@pytest.mark.parametrize("name", ["events.lhco", "events.lhco.gz"])
def test_text_on_real_servers(counts, files, server, name):
    assert counts(f"{server}/{name}?authz={SECRET}") == counts(files.folder / name)


def test_a_file_that_is_shorter_than_the_first_request(counts, files, server):
    small = Path(__file__).parents[1] / "read" / "root" / "files" / "delphes.root"
    shutil.copy(small, files.folder)
    assert counts(f"{server}/delphes.root") == counts(small)


def test_missing_and_empty_files(refusal, server):
    assert "the server has no such file" in refusal(f"{server}/missing.root")
    assert "this is empty" in refusal(f"{server}/empty")


@pytest.mark.parametrize("name", ["tree.root", "events.lhco"])
def test_shards_add_up(counts, files, web, name):
    shards = [counts(f"{web.plain}/{name}", "--shard", f"{shard}/3") for shard in (1, 2, 3)]
    assert np.sum(shards, axis=0).tolist() == counts(files.folder / name)


@pytest.mark.parametrize("name", ["tree.root", "rntuple.root"])
def test_only_what_is_needed_is_fetched_in_few_requests(counts, files, name):
    sent = []

    def send_body(self, body):
        sent.append(len(body))
        self.wfile.write(body)

    with python_server((files.folder / name).read_bytes(), send_body=send_body) as server:
        assert counts(f"{server.url}/{name}") == files.counts
    assert sum(sent) < len(server.content) / 3 and len(sent) < (8 if name == "tree.root" else 18)


def test_redirects(counts, refusal, files, trusted):
    assert counts(f"{trusted}/moved/tree.root") == files.counts
    assert "less secure protocol" in refusal(f"{trusted}/downgraded/tree.root")
    assert "redirects more than 10 times" in refusal(f"{trusted}/circle/tree.root")


def test_an_unknown_certificate(refusal, web):
    assert "certificate cannot be verified" in refusal(f"{web.secure}/tree.root")


def test_tokens(counts, refusal, files, web, trusted, monkeypatch, write):
    assert "denies access (HTTP 401); the bearer token may have expired" in refusal(f"{trusted}/private/tree.root")
    monkeypatch.setenv("BEARER_TOKEN", SECRET)
    assert counts(f"{trusted}/private/tree.root") == files.counts
    assert "a token is sent only over https://" in refusal(f"{web.plain}/private/tree.root")
    monkeypatch.delenv("BEARER_TOKEN")
    monkeypatch.setenv("BEARER_TOKEN_FILE", str(write("token", SECRET + "\n")))
    assert counts(f"{trusted}/private/tree.root".replace("https", "davs")) == files.counts


def test_a_token_goes_only_to_the_server_that_asks_for_it(counts, files, web, trusted, monkeypatch):
    monkeypatch.setenv("BEARER_TOKEN", SECRET)
    with python_server(files.tree, web.scratch) as store:

        def answer(self):
            self.reply(302, {"Location": f"{store.url}/copy"}) if self.headers["Authorization"] else self.reply(401, {})

        with python_server(b"", web.scratch, answer=answer) as door:
            assert counts(f"{door.url}/tree.root") == files.counts
    assert [request.headers["Authorization"] for request in door.requests[:2]] == [None, f"Bearer {SECRET}"]
    assert {request.headers["Authorization"] for request in store.requests} == {None}


def test_a_stored_friend_is_fetched_from_beside_its_tree(program):
    folder = Path(__file__).parents[1] / "read" / "root" / "files"

    def answer(self):
        self.content = (folder / self.path.removeprefix("/sample/").partition("?")[0]).read_bytes()
        RangeHandler.answer(self)

    dump = [program.with_name("root_dump")]
    with python_server(b"", answer=answer) as server:
        remote = subprocess.check_output([*dump, f"{server.url}/sample/with_friends.root?key=1", "Events"])
    assert b"scores.score" in remote and remote == subprocess.check_output(
        [*dump, folder / "with_friends.root", "Events"]
    )
    assert {request.path for request in server.requests} == {
        "/sample/with_friends.root?key=1",
        "/sample/friend.root?key=1",
    }


def test_a_proxy(counts, files, monkeypatch):
    with python_server(b"") as origin, python_server(files.tree) as proxy:
        monkeypatch.setenv("http_proxy", proxy.url)
        assert counts(f"{origin.url}/tree.root") == files.counts
    assert not origin.requests and proxy.requests[0].path == f"{origin.url}/tree.root"


def test_no_output_holds_a_credential(cutflow, files, tmp_path, write):
    with python_server(files.tree) as server:
        url = f"{server.url}/tree.root?token={SECRET}".replace("//", f"//me:{SECRET}@")
        outputs = ["--values", tmp_path / "out.csv", "--report", tmp_path / "out.html", "--skim", tmp_path / "out.lhco"]
        samples = write("samples.yaml", f"samples: [{{name: a, files: ['{url}']}}]")
        runs = [
            cutflow("run", files.folder / "card.yaml", url, "--format", "json", *outputs),
            cutflow("run", files.folder / "card.yaml", "--samples", samples, "--format", "json"),
            cutflow("run", files.folder / "card.yaml", url, url, status=1),
            cutflow("inspect", url),
            cutflow("convert", url, "-"),
        ]
    assert server.requests[0].headers["Authorization"].startswith("Basic ")
    assert f"{server.url}/tree.root" in runs[0].stdout
    texts = [run.stdout + run.stderr for run in runs] + [path.read_text() for path in tmp_path.glob("out.*")]
    assert len(texts) == 8 and not any(SECRET in text for text in texts)


def with_ranges(change):
    def answer(self):
        self.ranges = change(self.ranges)
        RangeHandler.answer(self)

    return {"answer": answer}


def cut_short(self, body):
    self.wfile.write(body[:30_000])
    self.close_connection = True


def busy_at_times(self):
    self.reply(503, {}) if self.number in (0, 3) else RangeHandler.answer(self)


def refuses_several(self):
    self.reply(416, {}) if len(self.ranges) > 1 else RangeHandler.answer(self)


def redirects_elsewhere(self):
    RangeHandler.answer(self) if self.path == "/copy" else self.reply(307, {"Location": "/copy"}, b"moved")


ODD_SERVERS = {
    "ignores ranges": with_ranges(lambda ranges: []),
    "ignores several ranges": with_ranges(lambda ranges: ranges if len(ranges) == 1 else []),
    "stops taking ranges": with_ranges(lambda ranges: ranges if ranges[0][0] == 0 else []),
    "answers the first range": with_ranges(lambda ranges: ranges[:1]),
    "turns the ranges round": with_ranges(lambda ranges: ranges[::-1]),
    "joins the ranges": with_ranges(lambda ranges: [(ranges[0][0], ranges[-1][1])]),
    "shortens the ranges": with_ranges(lambda ranges: [(a, min(b, a + 20_000)) for a, b in ranges]),
    "refuses several ranges": {"answer": refuses_several},
    "cuts replies short": {"send_body": cut_short},
    "is busy at times": {"answer": busy_at_times},
    "redirects": {"answer": redirects_elsewhere},
}


@pytest.mark.parametrize("habit", ODD_SERVERS)
def test_an_odd_server_gives_the_right_counts(counts, files, habit):
    with python_server(files.tree, **ODD_SERVERS[habit]) as server:
        assert counts(f"{server.url}/tree.root") == files.counts


def later(change):
    """After the first request."""

    def answer(self):
        if self.number > 0:
            change(self)
        RangeHandler.answer(self)

    return {"answer": answer}


def tagged(header):
    def answer(self):
        self.more_headers = {header: f"version {self.number > 1}"}
        RangeHandler.answer(self)

    return {"answer": answer}


def without_length(self):
    self.close_connection = True
    self.reply(200, {"Content-Length": None}, self.content[:-100])


def with_long_parts(self, status, headers, body):
    RangeHandler.reply(self, status, headers, body.replace(b"\r\n--edge\r\n", b"xx\r\n--edge\r\n"))


BAD_SERVERS = {
    "grows the file": (later(lambda self: setattr(self, "content", self.content + b"x")), "the file changed"),
    "changes the tag": (tagged("ETag"), "the file changed"),
    "changes the date": (tagged("Last-Modified"), "the file changed"),
    "sends other bytes": (later(lambda self: setattr(self, "ranges", [(0, 10)])), "lacks the bytes that were asked"),
    "misstates a range": (
        later(lambda self: self.more_headers.update({"Content-Range": f"bytes 0-9/{len(self.content)}"})),
        "malformed",
    ),
    "misstates a part": ({"reply": with_long_parts}, "a part is not as long as its range"),
    "gives no length": ({"answer": without_length}, "the server gives no length"),
    "cuts the whole file short": (with_ranges(lambda _: []) | {"send_body": cut_short}, "cut its reply short"),
    "stays busy": ({"answer": lambda self: self.reply(503, {})}, "HTTP 503 (tried 2 times)"),
    "shows a login page": ({"answer": lambda self: self.reply(200, {}, b"<html>Log in")}, "a web page"),
}


@pytest.mark.parametrize("habit", BAD_SERVERS)
def test_a_bad_server_gives_a_clear_error(refusal, files, habit):
    steps, words = BAD_SERVERS[habit]
    with python_server(files.tree, **steps) as server:
        assert words in refusal(f"{server.url}/tree.root")


@pytest.mark.parametrize("scheme", ["http", "root"])
def test_a_silent_server(refusal, monkeypatch, scheme):
    monkeypatch.setenv("CUTFLOW_TIMEOUT", "1")
    monkeypatch.setenv("CUTFLOW_RETRIES", "0")
    with listening_socket() as silent:
        message = refusal(f"{scheme}://127.0.0.1:{silent.getsockname()[1]}//tree.root")
    assert "(tried once)" in message or "needs its client" in message


def test_a_file_that_changes_on_an_xrootd_server(program, files, grid):
    """A skim that nobody takes from the pipe holds the run up, while most of the file is still to be fetched."""
    path = files.folder / "long.lhco"
    path.write_bytes(
        (files.folder / "events.lhco").read_bytes() * (60_000_000 // (files.folder / "events.lhco").stat().st_size)
    )
    command = [
        program,
        "run",
        files.folder / "card.yaml",
        f"{grid}/long.lhco",
        "--threads",
        "1",
        "--values",
        "/dev/stdout",
    ]
    with subprocess.Popen(command, stdout=-1, stderr=-1) as run:
        run.stdout.read(1)
        os.utime(path, (0, time.time() + 100))
        message = run.communicate()[1]
    assert run.returncode == 1 and b"the file changed on the server" in message


def test_an_unknown_scheme(refusal):
    assert "only http://, https://, davs:// and root://" in refusal("gsiftp://127.0.0.1/tree.root")


def test_the_program_starts_without_the_libraries(program):
    needed = subprocess.run(["readelf", "--dynamic", program], capture_output=True, text=True, check=True).stdout
    assert "libzstd" in needed and "libcurl" not in needed and "Xrd" not in needed
