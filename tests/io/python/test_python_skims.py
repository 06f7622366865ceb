import numpy as np
import pyarrow.parquet as pq


def test_arrays_are_skimmed_and_the_skim_is_read(cf, tmp_path):
    card = {"cuts": ["x > 6"], "skim": {"also": "label", "add": {"square": "x * x"}}}
    events = {"x": np.arange(10, dtype="f4"), "label": np.arange(10, dtype="i2"), "other": np.ones(10)}
    cf.run(card, events, xsec="5 pb", skim=tmp_path / "skim.parquet")
    table = pq.read_table(tmp_path / "skim.parquet")
    assert table.to_pydict() == {"x": [7, 8, 9], "label": [7, 8, 9], "square": [49, 64, 81]}
    assert [str(kind) for kind in table.schema.types] == ["float", "int16", "double"]
    step = cf.run(card, tmp_path / "skim.parquet", lumi="2/pb").to_dict()["samples"][0]["regions"][0]["steps"][-1]
    assert step["yield"]["value"] == 3
