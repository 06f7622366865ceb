"""A card in the language of release 1.1.0, which every later release must read alike."""

from pathlib import Path

from events import event


def test_the_stored_card_selects_what_it_says(select, write):
    events = event(90, 40, 30, 20, met=100) + event(60, 50, leptons=[20]) + event(40, 30, met=90) + event(70, met=150)
    sample = select(Path(__file__).with_name("card_v1_language.yaml"), write("events.lhco", events))
    main = [4, 3, 3, 2]
    assert sample["counts"] == {"main": main, "some": [*main, 1], "binned_1": [*main, 1, 0], "binned_2": [*main, 1, 1]}
    assert sample["regions"][0]["steps"][-1]["sum_w"] == 1
    assert [[float(row[name]) for name in ("ht", "softest", "halves", "choices")] for row in sample["values"]] == [
        [90, 20, 90, 6],
        [0, 0, 35, 2],
    ]
