"""A ROOT file that is not whole ends the run with status 1 and a message that names the file and the place."""

import gzip
import struct
import subprocess

import awkward as ak
import numpy as np
import pytest
import uproot
from tree_tools import FILES, converted, nanoaod, write_tree

WHOLE = (FILES / "delphes.root").read_bytes()


def refusal(cutflow, path, content):
    path.write_bytes(content)
    output = path.with_suffix(".lhco")
    message = cutflow("convert", path, output, status=1).stderr
    assert str(path) in message and not output.exists()
    return message


def changed(content, place, new):
    return content[:place] + new + content[place + len(new) :]


def basket_of(path, branch, number):
    """Where its key and its data start."""
    key = uproot.open(path)["Events"][branch].basket_key(number)
    return key.fSeekKey, key.fSeekKey + key.fKeylen


@pytest.mark.parametrize("size", [5, 63, 64, 300, len(WHOLE) // 2, len(WHOLE) - 1])
def test_cut_off(cutflow, tmp_path, size):
    assert "the file is cut off" in refusal(cutflow, tmp_path / "cut.root", WHOLE[:size])


def test_joined_with_cat(cutflow, tmp_path):
    assert f"another ROOT file begins at byte {len(WHOLE)}" in refusal(cutflow, tmp_path / "two.root", WHOLE * 2)


def test_written_on_after_the_last_save(cutflow, tmp_path):
    assert "was not closed" in refusal(cutflow, tmp_path / "open.root", WHOLE + bytes(500))
    assert len(converted(cutflow, tmp_path / "open.root", "--skip-bad-events")) == 12


def test_compressed_whole_or_piped(cutflow, tmp_path):
    assert "this is a ROOT file" in refusal(cutflow, tmp_path / "packed.root.gz", gzip.compress(WHOLE))
    assert "this is a ROOT file" in cutflow("inspect", "-", stdin=WHOLE, status=1).stderr


def test_no_tree(cutflow, tmp_path):
    with uproot.recreate(tmp_path / "plots.root") as file:
        file["mass"] = np.histogram([1, 2])
    assert "has no tree; it has 'mass (TH1D)'" in cutflow("inspect", tmp_path / "plots.root", status=1).stderr


@pytest.mark.parametrize("compression", [uproot.ZLIB(1), uproot.LZMA(1), uproot.LZ4(1), uproot.ZSTD(1)])
def test_a_damaged_basket(cutflow, tmp_path, compression):
    path = write_tree(tmp_path / "nano.root", nanoaod(), baskets=3, compression=compression)
    key, data = basket_of(path, "event", 2)
    message = refusal(cutflow, path, changed(path.read_bytes(), data + 9, bytes(40)))
    assert f"branch 'event', entries 2000 to 2999, at byte {key}: the file is damaged" in message


@pytest.mark.parametrize(
    ("size", "words"), [(2**31 - 1, "over the limit of 536870912"), (2**28, "the file is damaged")]
)
def test_a_basket_that_claims_a_huge_size(cutflow, tmp_path, size, words):
    path = write_tree(tmp_path / "nano.root", nanoaod(), compression=uproot.ZLIB(1))
    key, _ = basket_of(path, "event", 0)
    assert words in refusal(cutflow, path, changed(path.read_bytes(), key + 6, struct.pack(">i", size)))


@pytest.mark.parametrize(
    ("branch", "value"), [("MET_pt", -1), ("MET_pt", np.inf), ("MET_phi", np.nan), ("genWeight", np.nan)]
)
def test_impossible_values(cutflow, tmp_path, branch, value):
    branches = nanoaod()
    branches[branch][[1500, 2500]] = value
    path = write_tree(tmp_path / "nano.root", branches)
    assert f"entry 1500: '{branch}' is {value}" in refusal(cutflow, path, path.read_bytes())
    events = converted(cutflow, path, "--skip-bad-events")
    kept = np.delete(np.arange(3000), [1500, 2500])
    assert [event["number"] for event in events] == branches["event"][kept].tolist()
    assert [len(event["rows"]) for event in events] == (ak.num(branches["Jet"]) + ak.num(branches["Muon"]) + 1)[
        kept
    ].tolist()


def test_a_flipped_byte_is_refused_or_changes_nothing(program, tmp_path):
    """Within baskets that zlib has packed, since its checksum covers their numbers."""
    branches = nanoaod(40)
    repeated = {name: ak.Array(values)[np.arange(400) % 40] for name, values in branches.items()}
    path = write_tree(tmp_path / "nano.root", repeated, compression=uproot.ZLIB(1))
    whole, command = path.read_bytes(), [program, "convert", path, "-"]
    expected = subprocess.run(command, capture_output=True, check=True).stdout
    first, last = basket_of(path, "Jet_pt", 0)[0], basket_of(path, "Muon_tightId", 0)[0]
    refused = 0
    for place in range(first, last, (last - first) // 150):
        path.write_bytes(changed(whole, place, bytes([whole[place] ^ 0x55])))
        done = subprocess.run(command, capture_output=True)
        assert (done.returncode, done.stdout) in [(0, expected), (1, b"")], place
        refused += done.returncode
    assert refused > 50
