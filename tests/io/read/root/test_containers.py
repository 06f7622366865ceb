"""Files that were tidied, never closed or written by others, and friend trees. See files/write_containers.C."""

import shutil
import struct

import awkward as ak
import numpy as np
import pytest
import uproot
from dump_tools import FILES, dump_refusal, numbers_of, run_dump


def remarks(program, path, tree="Events"):
    return run_dump(program, path, tree).stderr.decode()


@pytest.mark.parametrize("name", ["after_delete", "after_overwrite"])
def test_freed_bytes_after_the_end_leave_a_file_closed(program, name):
    path = FILES / f"{name}.root"
    assert uproot.open(path).file.fEND < path.stat().st_size
    assert numbers_of(program, path, "Events") == {"x": list(range(100))}
    assert remarks(program, path) == "weight 1, closed\n"


@pytest.mark.parametrize(("name", "saved"), [("after_300", 300), ("after_600", 600), ("in_an_update", 800)])
def test_a_killed_job_leaves_what_it_last_saved(program, name, saved):
    path = FILES / f"killed_{name}.root"
    assert numbers_of(program, path, "run/Events") == {"x": list(range(saved))}
    assert "not closed" in remarks(program, path, "run/Events")


def test_a_job_that_was_killed_before_it_saved(program):
    assert "never closed it" in dump_refusal(program, FILES / "killed_before_a_save.root", "run/Events")


def test_a_negative_version(program, tmp_path):
    whole = (FILES / "friend.root").read_bytes()
    (version,) = struct.unpack(">i", whole[4:8])
    (tmp_path / "odd.root").write_bytes(whole[:4] + struct.pack(">i", version - 1_000_000) + whole[8:])
    assert numbers_of(program, tmp_path / "odd.root", "scores") == {"score": list(range(0, 300, 3))}


def test_no_streamer_information_for_the_leaves(program, tmp_path):
    path = tmp_path / "bare.root"
    with uproot.recreate(path, compression=None) as file:
        file.mktree("tree", {"i": "i4", "x": "f8"}).extend({"i": np.arange(3), "x": np.arange(3) / 2})
    header, whole = uproot.open(path).file, bytearray(path.read_bytes())
    streamers = slice(header.fSeekInfo, header.fSeekInfo + header.fNbytesInfo)
    assert b"TLeafI" in whole[streamers]
    whole[streamers] = whole[streamers].replace(b"TLeaf", b"XLeaf")
    path.write_bytes(whole)
    assert numbers_of(program, path, "tree") == {"i": [0, 1, 2], "x": [0, 0.5, 1]}


def test_a_byte_count_before_a_reference(program, tmp_path):
    """As in uproot-issue413.root of scikit-hep-testdata. The leaf's title gives up the four bytes."""
    path = tmp_path / "counted.root"
    with uproot.recreate(path, compression=None) as file:
        file.mktree("tree", {"jets": "var * int32"}).extend({"jets": ak.Array([[1, 2], [], [3]])})
    whole, names = path.read_bytes(), b"\x04jets\x0bjets[njets]"
    start = whole.rindex(names)
    (length,) = struct.unpack(">I", whole[start - 16 : start - 12])
    end = start + len(names)
    shorter = struct.pack(">I", length - 4) + whole[start - 12 : start] + b"\x04jets\x07[njets]"
    path.write_bytes(whole[: start - 16] + shorter + whole[end : end + 14] + b"\x40\0\0\x04" + whole[end + 14 :])
    assert numbers_of(program, path, "tree") == {"njets": [2, 0, 1], "jets": [1, 2, 3]}


def test_friends_and_the_weight(program):
    path = FILES / "with_friends.root"
    assert numbers_of(program, path, "Events") == {
        "x": list(range(100)),
        "scores.score": list(range(0, 300, 3)),
        "second.x": list(range(0, 200, 2)),
    }
    weight, short, indexed = remarks(program, path).splitlines()
    assert weight == "weight 0.25, closed"
    assert "'short' has 99 entries, but 'Events' has 100" in short and "BuildIndex" in indexed


def test_a_friend_whose_file_is_gone(program, tmp_path):
    path = shutil.copy(FILES / "with_friends.root", tmp_path)
    assert set(numbers_of(program, path, "Events")) == {"x", "second.x"}
    assert "'scores' is left out: there is no file 'friend.root'" in remarks(program, path)
