"""Compact results of version 1, which every later release must read. They are of the run in varied_v1."""

import gzip
import io
import json
from fractions import Fraction
from pathlib import Path

import pytest
import xxhash
import zstandard
from pytest import approx
from test_stored_results import assert_keeps

HERE = Path(__file__).parent / "compact_v1"


def stored_json():
    stored = json.loads(gzip.decompress((HERE.parent / "varied_v1/result.json.gz").read_bytes()))
    del stored["notes"]
    return stored


@pytest.mark.parametrize("names", [["result.cfr"], ["shard_2.cfr", "shard_1.cfr"]])
def test_the_stored_result_is_read(cutflow, names):
    result = json.loads(cutflow("merge", *names, "--format", "json", cwd=HERE).stdout)
    # Weights of 0.9 pass, times 0.5, of 4 that stand for 1000 events.
    assert result["samples"][0]["regions"][1]["steps"][-1]["yield"]["value"] == approx(112.5)
    assert_keeps(stored_json(), result)


def integer(stream, width, signed=False):
    return int.from_bytes(stream.read(width), "little", signed=signed)


def read_blocks(data):
    assert data[:12] == b"\x89CUTFLOW\1\0\0\0"
    file, contents, checksum = io.BytesIO(data[12:]), {}, 0
    while b"E" not in contents:
        head = file.read(5)
        frame = file.read(int.from_bytes(head[1:], "little"))
        checksum = xxhash.xxh64_intdigest(head + frame, checksum)
        assert integer(file, 8) == checksum
        contents[head[:1]] = contents.get(head[:1], b"") + zstandard.decompress(frame)
    return json.loads(contents[b"J"]), contents[b"T"]


def read_arrays(content):
    stream, arrays = io.BytesIO(content), []
    while stream.tell() < len(content):
        arrays.append([(0, 0, 0)] * integer(stream, 4))
        table = io.BytesIO(stream.read(integer(stream, 4)))
        rows, widths, scales = integer(table, 4), table.read(8), table.read(4)
        for _ in range(rows):
            index, events, _, _ = (integer(table, width) for width in widths[:4])
            units = (Fraction(256) ** (scale - 135) for scale in scales)
            sums = [integer(table, width, True) * unit for width, unit in zip(widths[4:], units, strict=True)]
            arrays[-1][index] = events, float(sums[0]), float(sums[1])
    return arrays


def test_a_reader_that_follows_the_manual_finds_the_bins():
    text, content = read_blocks((HERE / "result.cfr").read_bytes())
    arrays = read_arrays(content)
    own, stored = (result["samples"][0]["regions"][1] for result in (text, stored_json()))

    def figures(tallies):
        return [(tally["events"], tally["sum_w"], tally["sum_w2"]) for tally in tallies]

    assert arrays[own["steps"][-1]["arrays"]["first"]] == figures(stored["steps"][-1]["variations"].values())
    first, histogram = own["histograms"][0]["arrays"]["first"], stored["histograms"][0]
    bins = [histogram["underflow"], *histogram["bins"], histogram["overflow"]]
    assert arrays[first] == figures(bins)
    assert arrays[first + 1] == figures(each["variations"]["factor_up"] for each in [*bins, histogram["undefined"]])
    assert any(events for events, _, _ in arrays[first + 1])
