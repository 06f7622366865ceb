"""The .cut files of regions that have weight steps."""

import pytest
from events import event, read_cut

CARD = """cuts: [{weight: 2}]
regions:
  mixed: [{weight: "jets[0].pt / 10 - 3"}, met > 5, {weight: 0.5}]
  only: [{weight: 0.25}]
"""


@pytest.mark.parametrize(
    ("sample", "mixed", "only"),
    [("cross_section: 8 pb", [-2, 0, 4], [1, 1, 1, 1]), ("kind: data", [1, 1, 1], [1, 1, 1, 1])],
)
def test_a_channel_has_the_weights_of_its_region(cutflow, write, tmp_path, sample, mixed, only):
    write("a.lhco", event(20, met=9) + event(30, met=9) + event(50, met=9) + event(90))
    samples = write("list.yaml", f"samples: {{a: {{{sample}, files: a.lhco}}}}")
    done = cutflow("run", write("card.yaml", CARD), "--samples", samples, "--cut-file", tmp_path / "a.cut")
    assert "rounded" not in done.stderr
    for key, weights in ("CHN_001", mixed), ("CHN_002", only):
        flow, _, survivors = read_cut(tmp_path / key / "a.cut")
        assert [float(row["WGT_000"]) for row in survivors] == weights
        assert float(list(flow.values())[-1]["XPB"]) == sum(weights)
