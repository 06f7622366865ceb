"""Input past a limit, and output that cannot be finished."""

import gzip
import os
import resource
import signal
import subprocess

import pytest
from events import event

ROW = "1 4 0 0 30 0 1 0 1 0 0\n"
LAUGHS = "a0: &a0 [x, x, x, x]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}, *a{i}, *a{i}]\n" for i in range(30))
CARDS = {
    "size": ("card.dat", "JET = CUT:1\n" + "# padding\n" * 200_000),
    "expression depth": ("card.dat", "VAR_001 = VAL:{" + "(" * 50_000 + "1" + ")" * 50_000 + "}"),
    "expression length": ("card.yaml", "cuts:\n  - met" + " + 1" * 100_000 + " > 0"),
    "signs": ("card.yaml", "cuts:\n  - met > " + "-" * 100_000 + "1"),
    "nesting": ("card.yaml", "cuts: " + "[" * 100_000 + "]" * 100_000),
    "aliases": ("card.yaml", LAUGHS),
    "bins": ("card.yaml", "histograms:\n  met: {bins: 2000000000, range: [0, 1]}"),
    "cuts": ("card.yaml", "cuts:\n" + "  - met > 1\n" * 5000),
    "spans": ("card.dat", "VAR_001 = VAL:{ 1" + ", MET_000-999" * 50_000 + "}"),
}
EVENTS = {
    "line length": lambda: b"0 1 0\n" + b"1" * (1 << 28),
    "objects": lambda: ("0 1 0\n" + ROW * 200_000).encode(),
    "event size": lambda: b"0 1 0\n" + (b"#" * 1023 + b"\n") * (1 << 16),
}


def run_capped(program, *arguments):
    def cap():
        resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
        # A sanitizer reserves terabytes of addresses.
        if "CUTFLOW_SANITIZED" not in os.environ:
            resource.setrlimit(resource.RLIMIT_AS, (1 << 29, 1 << 29))

    return subprocess.run([program, *arguments], capture_output=True, text=True, preexec_fn=cap)


def assert_refused_at_a_limit(done, path):
    assert done.returncode == 1 and done.stdout == ""
    assert path.name in done.stderr and len(done.stderr) < 5000
    assert any(words in done.stderr for words in ("limit", "at most", "from 1 to")), done.stderr


@pytest.mark.parametrize("limit", CARDS)
def test_a_card_past_a_limit_is_refused(program, write, limit):
    card = write(*CARDS[limit])
    assert_refused_at_a_limit(run_capped(program, "check", card), card)


@pytest.mark.parametrize("limit", EVENTS)
def test_events_past_a_limit_are_refused(program, examples, tmp_path, limit):
    events = tmp_path / "events.lhco.gz"
    events.write_bytes(gzip.compress(EVENTS[limit](), 1))
    assert_refused_at_a_limit(run_capped(program, "run", examples / "stop_search.dat", events, "--threads=2"), events)


OUTPUTS = ["--values=values.csv", "--cut-file=out.cut", "--skim=skim.lhco.gz", "--report=report.html", "-otable.txt"]


@pytest.fixture
def keep_all(program, write):
    return [program, "run", write("card.dat", "IET = CUT:0")]


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "out").mkdir()
    return tmp_path / "out"


@pytest.mark.parametrize("option", OUTPUTS)
def test_a_full_disk_leaves_the_earlier_file(keep_all, write, folder, option):
    earlier = write("out/" + option.removeprefix("-o").split("=")[-1], "earlier")
    done = subprocess.run(
        [*keep_all, write("events.lhco", event(30) * 100), option],
        cwd=folder,
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)),
    )
    assert done.returncode == 1 and earlier.name in done.stderr
    assert list(folder.iterdir()) == [earlier] and earlier.read_text() == "earlier"


def test_a_closed_pipe_is_a_failure(keep_all, write):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*keep_all, write("events.lhco", event())], stdout=writer, stderr=subprocess.PIPE, text=True)
    os.close(writer)
    assert done.returncode == 1 and "standard output" in done.stderr


@pytest.mark.parametrize("blow", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_run_that_is_stopped_leaves_nothing(keep_all, folder, blow):
    def heed_interrupts():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(
        [*keep_all, "-", *OUTPUTS], cwd=folder, stdin=subprocess.PIPE, preexec_fn=heed_interrupts
    ) as run:
        # The pipe holds far less than this, so the run is well under way once it is written.
        run.stdin.write(event(30).encode() * 40_000)
        run.stdin.flush()
        run.send_signal(blow)
        assert run.wait() == -blow
    assert [path.name for path in folder.iterdir() if not path.name.startswith(".")] == []
