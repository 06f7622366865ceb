"""Compact results in Python."""

import json

import pytest

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
CARD = "cuts: [met > 50]\nvariations: {half: {up: {weight: 0.5}}}\nhistograms: {met: {bins: 4, range: [0, 400]}}\n"


def test_a_compact_result_is_saved_loaded_and_merged(cf, cutflow, write, ttbar, tmp_path):
    card = write("card.yaml", CARD)
    whole = json.loads(cutflow("run", card, ttbar, "--format=json").stdout)
    cf.run(card, ttbar, shard=(1, 2)).save(tmp_path / "1.cfr")
    cutflow("run", card, ttbar, "--shard=2/2", "-o", tmp_path / "2.cfr")
    assert (tmp_path / "1.cfr").read_bytes().startswith(b"\x89CUTFLOW")
    merged = cf.merge(cf.load(tmp_path / "2.cfr"), tmp_path / "1.cfr")
    assert merged.to_dict() == whole
    assert merged.histogram("met").values()[1] > 0
    with pytest.raises(cf.UsageError, match="save"):
        merged.table("compact")
