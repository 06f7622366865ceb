"""A yield that is far smaller than its errors."""

import pytest


@pytest.mark.parametrize(("weight", "shown"), [(-1.385, " -0.4 ± 1.7 +13.0 -13.0"), (-1.001, " 0.0 ± 1.4 +13.0 -13.0")])
def test_it_keeps_a_digit_and_is_never_minus_zero(cutflow, write, weight, shown):
    events = write("events.lhco", f"0 1 0 1\n1 6 0 0 10 0 0 0 0 0 0\n0 2 0 {weight}\n1 6 0 0 20 0 0 0 0 0 0\n")
    card = write("card.yaml", "cuts: [met > 0]\nvariations: {v: {up: {weight: 14 if met < 15 else 1}}}")
    assert shown in cutflow("run", card, events, "--columns=yield").stdout.replace("\u2212", "-")
