"""A file behind a URL gives the counts that it gives on disk, and its credentials stay secret."""

import os
import shutil
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from servers import SECRET, RangeHandler, listening_socket, python_server

pytestmark = [pytest.mark.threads, pytest.mark.usefixtures("own_environment")]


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


def test_a_library_that_does_not_load(refusal, monkeypatch, write, tmp_path):
    for name in ["libcurl.so.4", "libcurl-gnutls.so.4", *(f"libXrdPosixPreload.so{end}" for end in ["", ".2", ".6"])]:
        write(name, "")
    monkeypatch.setenv("LD_LIBRARY_PATH", str(tmp_path))
    with listening_socket() as unused:
        place = f"127.0.0.1:{unused.getsockname()[1]}"
        assert "needs libcurl" in refusal(f"http://{place}/tree.root")
        assert "needs its client" in refusal(f"root://{place}//tree.root")


def test_the_program_starts_without_the_libraries(program):
    needed = subprocess.run(["readelf", "--dynamic", program], capture_output=True, text=True, check=True).stdout
    assert "libzstd" in needed and "libcurl" not in needed and "Xrd" not in needed
