"""A detector in front of a card: what passes between the two, and where the option works."""

import json
import math
import subprocess

import pytest
import uproot
from cards.showered import hepmc, spray, stable
from generated import drawn, lhe

DETECTOR = """
parameters: {scale: 2, least: 20}
functions: {twice(x): 2 * x}
corrections: [{name: table, edges: [0, .inf], values: [7]}]
objects:
  final: {from: Particle, where: status == 1}
  muons:
    from: final
    where: abs(pdg) == 13
    define: {tight: pt > 45, _secret: 1, draw: random(), looked_up: 'correction("table", pt)'}
  true_jets: {from: final, where: abs(pdg) > 100 or pdg == 22, cluster: {radius: 0.4}}
  jets:
    - from: true_jets
    - define: {pt: scale * pt, btag: eta > 0}
    - where: pt > least
  Extra: {from: final, where: pdg == 12}
values:
  met: sum(Extra) + sum(true_jets) - sum(jets)
  hidden: 1
output: [Extra]
"""
EVENT = [stable(13, 50, 0, 1), stable(-13, 40, 0, 2), *spray(30, 1, 0), *spray(15, -1, math.pi), stable(12, 60, 0, 0)]
SEARCH = """
objects: {b: {from: jets, where: btag > 0}}
values: {ht: sum(jets.pt), missing: met, n_b: count(b), n_leptons: count(leptons), charge: sum(leptons.charge)}
cuts: [count(jets) >= 4, met > 20]
regions: {tagged: [n_b >= 1]}
"""


@pytest.fixture
def detector(write):
    return write("detector.yaml", DETECTOR)


@pytest.fixture
def event(write):
    return write("event.hepmc", hepmc([EVENT]))


@pytest.fixture
def tops(examples):
    return examples / "samples" / "top_pairs.hepmc.xz"


@pytest.fixture
def values(select, write, detector, event):
    """Of the one event, behind the detector above."""

    def run(formulas, *options, start=""):
        card = start + "values:\n" + "".join(f"  v{i}: {formula}\n" for i, formula in enumerate(formulas))
        (row,) = select(write("card.yaml", card), event, "--detector", detector, *options)["values"]
        return [float(row[f"v{i}"]) for i in range(len(formulas))]

    return run


@pytest.fixture
def error(cutflow, write, detector, event):
    def run(card, *arguments):
        return cutflow(
            "run", write("card.yaml", card), *(arguments or (event, "--detector", detector)), status=1
        ).stderr

    return run


def test_the_card_gets_the_lists_and_the_missing_momentum(values):
    formulas = ["sum(jets.pt)", "sum(jets.btag)", "count(m for m in leptons if m.tight)", "count(all)", "Extra[0].pt"]
    assert values([*formulas, "met.px", "visible_ht"]) == pytest.approx([90, 1, 1, 4, 60, 60 + 15 - 30, 180])


def test_the_card_narrows_the_detectors_lists(values):
    start = "objects: {all: {where: pt > 35}, muons: {where: tight}}\n"
    assert values(["count(jets)", "jets[0].btag", "sum(leptons.pt)"], start=start) == pytest.approx([1, 1, 50])


@pytest.mark.parametrize("formula", ["hidden", "scale", "count(final)", "twice(1)", "muons[0]._secret", "muons[0].pdg"])
def test_the_detectors_own_names_do_not_leak(error, formula):
    assert "card.yaml:2:" in error(f"cuts:\n- {formula} > 0\n")


def test_the_card_may_use_the_same_names(values):
    start = """
parameters: {scale: 5, tight: 45}
functions: {twice(x): 3 * x}
corrections: [{name: table, edges: [0, .inf], values: [9]}]
objects:
  true_jets: {from: muons, where: pt < tight}
  muons: {define: {own_draw: random(), own: 'correction("table", pt)'}}
"""
    formulas = ["scale", "twice(1)", "sum(jets.pt)", "true_jets[0].pt", "muons[0].own - muons[0].looked_up"]
    assert values([*formulas, "any(m.own_draw == m.draw for m in muons)"], start=start) == pytest.approx(
        [5, 3, 90, 40, 2, 0]
    )


def test_a_parameter_of_the_detector_is_set(values):
    assert values(["sum(jets.pt)"], "--set", "scale=1") == pytest.approx([30])
    assert values(["sum(jets.pt)"], start="parameters: {detector.scale: 3}\n") == pytest.approx([135])
    both, start = ["sum(jets.pt)", "scale"], "parameters: {scale: 5}\n"
    assert values(both, "--set", "scale=1", start=start) == pytest.approx([90, 1])
    assert values(both, "--set", "detector.scale=1", start=start) == pytest.approx([30, 5])


def test_a_variation_equals_a_run_with_that_setting(select, write, tops):
    card = write(
        "card.yaml", SEARCH + "variations: {jes: {up: {jet_energy_scale: 1.5}, down: {jet_energy_scale: 0.6}}}"
    )
    nominal = select(card, tops, "--detector", "atlas_run2")
    for variation, scale in zip(nominal["variations"], (1.5, 0.6), strict=True):
        alone = select(
            write("plain.yaml", SEARCH), tops, "--detector", "atlas_run2", "--set", f"jet_energy_scale={scale}"
        )
        assert alone["counts"] != nominal["counts"]
        varied = [region["steps"][-1]["variations"][variation["name"]]["events"] for region in nominal["regions"]]
        assert varied == [counts[-1] for counts in alone["counts"].values()]


def test_an_aeacus_card_selects_as_on_the_converted_file(cutflow, select, write, tops, tmp_path):
    card = """OBJ_TAU = PTM:[0,0], JET:1
OBJ_MUO = PTC:[0,1.8]
OBJ_LEP = PTM:10
OBJ_JET = PTM:25, FEM:[0,0.6], CUT:3
OBJ_JET_001 = SRC:+000, HFT:0.5, CUT:1
OBJ_JET_002 = SRC:+000, TRK:3, CUT:2
EVT_MET = CUT:20
"""
    options = "--detector", "cms_run2", "--seed", 3, "--set", "jet_energy_scale=1.1"
    cutflow("convert", tops, tmp_path / "seen.lhco", *options)
    direct, converted = (
        select(write("card.dat", card), tops, *options),
        select(tmp_path / "card.dat", tmp_path / "seen.lhco"),
    )
    assert direct["counts"] == converted["counts"] and 0 < direct["counts"]["main"][-1] < 25
    for ours, theirs in zip(direct["values"], converted["values"], strict=True):
        assert [float(value or 0) for value in list(ours.values())[1:]] == pytest.approx(
            [float(value or 0) for value in list(theirs.values())[1:]]
        )


def test_a_skim_has_the_detectors_objects(select, write, tops, tmp_path):
    card, skim = write("card.yaml", SEARCH), tmp_path / "skim.lhco"
    kept = select(card, tops, "--detector", "atlas_run2", "--skim", skim)["values"]
    for name in ("ht", "missing", "n_b", "n_leptons", "charge"):
        assert [float(row[name]) for row in select(card, skim)["values"]] == pytest.approx(
            [float(row[name]) for row in kept]
        )
    assert kept


@pytest.mark.threads
def test_threads_shards_and_pipes_change_no_figure(cutflow, write, tmp_path):
    text = hepmc([*spray(50 + i % 40, 1, 0), *spray(45, -1, 2), stable(11, 30, 0, 4)] for i in range(1500))
    card = write("card.yaml", "read: {detector: cms_run2}\ncuts: [count(electrons) > 0, 'jets[1].pt > 45', met > 70]")
    events, shards = write("events.hepmc", text), [tmp_path / f"{shard}.json" for shard in (1, 2, 3)]
    for path in shards:
        cutflow("run", card, events, "--shard", f"{path.stem}/3", "-o", path)

    def regions(*arguments, stdin=None):
        return json.loads(cutflow(*arguments, "--format", "json", stdin=stdin).stdout)["samples"][0]["regions"]

    alone = regions("run", card, events, "--threads", 1)
    assert 0 < alone[0]["steps"][-1]["events"] < alone[0]["steps"][-2]["events"] < 1500
    assert alone == regions("run", card, "-", "--threads", 3, stdin=text) == regions("merge", *shards)


def test_a_result_holds_the_detector_and_merges_only_with_its_like(cutflow, write, detector, event, tmp_path):
    card, shards = write("card.yaml", "cuts: [met > 10]"), [tmp_path / "1.json", tmp_path / "2.json"]
    for path in shards:
        cutflow("run", card, event, "--detector", detector, "--shard", f"{path.stem}/2", "-o", path)
    assert json.loads(cutflow("merge", *shards, "--format", "json").stdout)["detector"]["text"] == DETECTOR
    detector.write_text(DETECTOR.replace("least: 20", "least: 25"))
    cutflow("run", card, event, "--detector", detector, "--shard", "2/2", "-o", shards[1])
    assert "another detector" in cutflow("merge", *shards, status=1).stderr


def test_batch_jobs_use_the_detector(cutflow, write, detector, event, tmp_path):
    write("card.yaml", "cuts: [sum(jets.pt) > 80]")
    cutflow("submit", "--dry-run", "card.yaml", event, "--detector", detector.name, "-o", "out.json", cwd=tmp_path)
    for script in ("shard.sh", "merge.sh"):
        subprocess.run([tmp_path / "card.batch" / script, "1"], cwd="/", check=True)
    result = json.loads((tmp_path / "out.json").read_text())
    assert (result["detector"]["text"], result["samples"][0]["regions"][0]["steps"][-1]["events"]) == (DETECTOR, 1)


def test_the_cards_own_choice_is_left_out_after_a_detector(cutflow, select, write, data, ttbar):
    plain, choosing = write("plain.yaml", SEARCH), write("card.yaml", SEARCH + "read: {detector: atlas_run2}")
    for events in (ttbar, data / "runs" / "delphes" / "Events" / "run_01" / "tag_1_delphes_events.root"):
        assert select(choosing, events)["counts"] == select(plain, events)["counts"]
        assert "detector atlas_run2 is left out" in cutflow("run", choosing, events).stdout
    assert "has no effect" in cutflow("run", choosing, ttbar, "--set", "jet_energy_scale=2").stderr


def test_the_command_line_overrides_the_cards_choice(select, write, detector, event):
    card = write("folder/card.yaml", "read: {detector: ../detector.yaml}\nvalues: {n: count(jets), ht: sum(jets.pt)}")
    found = [select(card, event, *options)["values"][0] for options in ([], ["--detector=truth"], ["--detector=none"])]
    assert [(int(row["n"]), round(float(row["ht"]))) for row in found] == [(2, 90), (1, 30), (10, 38)]


def test_a_copy_of_a_shipped_detector_does_the_same(cutflow, select, write, tops):
    card, copy = write("card.yaml", SEARCH), write("mine.yaml", cutflow("cards", "detectors/cms_run2").stdout)
    assert select(card, tops, "--detector", copy)["values"] == select(card, tops, "--detector", "cms_run2")["values"]
    assert "detectors/truth" in cutflow("cards").stdout
    assert "Did you mean 'detectors/truth'" in cutflow("cards", "detectors/truht", status=1).stderr


def test_a_file_of_the_users_comes_before_a_shipped_card(select, write, event):
    card = write("card.yaml", "include: [standard/particles]\nvalues: {n: count(true_muons)}")
    assert select(card, event)["values"][0]["n"] == "2"
    write("standard/particles", "objects: {true_muons: {from: muons, where: pt > 45}}")
    assert select(card, event)["values"][0]["n"] == "1"


@pytest.mark.parametrize("name", ["atlas_run2", "cms_run2", "truth"])
def test_a_shipped_detector_is_checked_without_a_file_and_gives_no_warning(cutflow, write, name):
    uses = "count(all) + count(Track) + count(FatJet) + count(l for l in leptons if l.tight) + soft_resolution + met"
    done = cutflow("check", write("card.yaml", f"cuts: [{uses} > 0]"), "--detector", name)
    assert f"come from the detector {name}" in done.stdout and done.stderr == ""
    assert (
        "'tigth'"
        in cutflow("check", write("card.yaml", "cuts: ['muons[0].tigth']"), "--detector", name, status=1).stderr
    )


def test_messages_on_what_the_detector_lacks(error, write, event):
    assert "does not make 'photons'" in error("cuts: [count(photons) > 0]")
    assert "gives jets no em_fraction" in error("cuts: ['jets[0].em_fraction > 0']")
    muons_only = write("muons.yaml", "objects: {muons: {from: Particle, where: pdg == 13}}")
    assert "does not make 'met'" in error("cuts: [met > 0]", event, "--detector", muons_only)


def test_messages_on_the_wrong_events(error, write, ttbar):
    card = "cuts: [met > 0]"
    assert "needs a generator's particles" in error(card, ttbar, "--detector", "truth")
    assert "expects hadrons, and the file of 'p' has partons" in error(
        card, write("p.lhe", lhe(drawn(2))), "--detector", "truth"
    )


def test_events_that_are_not_hadronised_get_a_warning(cutflow, write, event):
    card = write("card.yaml", "cuts: [met > 0]")
    partons = write("partons.hepmc", hepmc([[stable(5, 50, 0, 1), stable(21, 40, 0, 3)]]))
    assert "not hadronised" in cutflow("run", card, partons, "--detector", "truth").stderr
    assert "not hadronised" not in cutflow("run", card, event, "--detector", "truth").stderr


def test_a_parameter_of_a_forgotten_detector(error, event):
    assert "add --detector" in error("cuts: [met > 0]", event, "--set", "jet_energy_scale=1.1")


def test_messages_on_the_wrong_detector(error, write, event):
    card = "cuts: [met > 0]"
    assert "Did you mean 'atlas_run2'" in error(card, event, "--detector", "atlas_run3")
    assert "card.yaml:1:18: there is no detector" in error("read: {detector: cdf}\n" + card, event)
    faults = {
        "cuts: [met > 0]": "only makes objects",
        "values: {met: 5}": "must be a vector",
        "values: {met: sum(Particle)}\noutput: [Tower]": "names lists and values that it defines",
        "values: {met: sum(p for p in Particle if p.stauts == 1)}": "d.yaml:1:",
    }
    for text, message in faults.items():
        assert message in error(card, event, "--detector", write("d.yaml", text))


def test_raw_hadrons_taken_for_jets_get_a_warning(cutflow, write, event):
    raw = write("raw.yaml", "cuts: [count(jets) > 2]")
    assert "--detector atlas_run2" in cutflow("run", raw, event).stderr
    clustered = write("card.yaml", "{objects: {j: {from: jets, cluster: {radius: 0.4}}}, cuts: [count(j) > 1]}")
    for arguments in ([clustered], [raw, "--detector", "none"], [write("muons.yaml", "cuts: [count(muons) > 1]")]):
        assert "--detector" not in cutflow("run", *arguments, event).stderr


def test_a_vector_from_its_components(values):
    formulas = ["vector(3, 4).pt", "vector(3, 4).mass", "vector(3, 4, 12).energy", "vector(1, 2, 2, 5).mass"]
    assert values(formulas) == pytest.approx([5, 0, 13, 4])


def test_the_option_takes_the_particles_of_a_delphes_file(select, write, data):
    events = data / "runs" / "merging_weights" / "Events" / "run_01" / "tag_1_delphes_events.root"
    card = write("card.yaml", "values: {x: met.px, kind: 'muons[0].flavour'}")
    rows = select(card, events, "--detector", "truth")["values"]
    columns = uproot.open(events)["Delphes"].arrays(["Particle.PID", "Particle.Status", "Particle.Px"]).to_list()
    particles = [list(zip(*event.values(), strict=True)) for event in columns]
    expected = [sum(px for pdg, status, px in event if status == 1 and abs(pdg) in (12, 14, 16)) for event in particles]
    assert [float(row["x"]) for row in rows] == pytest.approx(expected, abs=1e-3)
    assert {row["kind"] for row in rows} == {"", "2"}
