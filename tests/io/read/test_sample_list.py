"""What a sample list can say of its files and how they are read."""

import json

import numpy as np
import pytest
import uproot
from events import event


@pytest.fixture
def run(cutflow, write):
    def run_list(samples, *options, card="cuts: [met >= 0]", **more):
        listing = write("lists/samples.yaml", f"samples: {samples}")
        return cutflow("run", write("card.yaml", card), "--samples", listing, "--format", "json", *options, **more)

    return run_list


def counts(done):
    return [[step["events"] for step in one["regions"][0]["steps"]] for one in json.loads(done.stdout)["samples"]]


@pytest.mark.parametrize("start", ["", "\ufeff", "The files of 2018\n", "# kept by hand\n\n"])
def test_a_text_file_lists_files(run, write, start):
    for name, events in {"a.lhco": 1, "b 1.lhco": 2, "b 2.lhco": 4}.items():
        write(f"store/{name}", event(30) * events)
    write("store/all.txt", start + 'a.lhco \r\n\r\n"b *.lhco"')
    assert counts(run("{a: {kind: data, files: ../store/all.txt}}")) == [[7, 7]]


def test_events_in_a_text_file_are_still_events(run, write):
    write("lists/a.txt", "Events of Monday\n" + event(30) * 3)
    assert counts(run("{a: {kind: data, files: a.txt}}")) == [[3, 3]]


@pytest.mark.parametrize(
    ("second", "words"),
    [("b.lhco", "all.txt:2: no file matches"), ("./a.lhco", "twice"), ("root://h//a.root\nroot://h//a.root", "twice")],
)
def test_a_fault_in_a_list_of_files(run, write, second, words):
    write("lists/a.lhco", event(30))
    write("lists/all.txt", f"a.lhco\n{second}\n")
    assert words in run("{a: {files: all.txt}}", status=1).stderr


@pytest.fixture
def data(tmp_path):
    random = np.random.default_rng(1)
    columns = {"run": np.repeat([7, 8, 9], 1500), "luminosityBlock": np.repeat(random.integers(1, 30, 90), 50)}
    columns |= {"nJet": np.zeros(4500, "i4"), "Jet_pt": np.zeros(4500)}
    columns |= {f"{name}_{part}": random.uniform(0, 3, 4500) for name in ["MET", "PuppiMET"] for part in ["pt", "phi"]}
    (tmp_path / "lists").mkdir(exist_ok=True)
    with uproot.recreate(tmp_path / "lists" / "data.root") as file:
        file.mktree("Events", {name: values.dtype for name, values in columns.items()}).extend(columns)
    return columns


def test_only_certified_blocks_count(run, write, data):
    golden = {"7": [[1, 4], [20, 20]], "9": [[10, 29]], "10": [[1, 99]]}
    write("lists/golden.json", json.dumps(golden))
    good = [
        any(first <= block <= last for first, last in golden.get(str(number), []))
        for number, block in zip(data["run"], data["luminosityBlock"], strict=True)
    ]
    expected = [sum(good), np.sum(data["MET_pt"][good] > 1)]
    samples, card = "{a: {kind: data, files: data.root, certified: golden.json}}", "cuts: [met > 1]"
    assert counts(run(samples, card=card)) == [expected]
    assert np.sum([counts(run(samples, "--shard", f"{k}/3", card=card))[0] for k in [1, 2, 3]], 0).tolist() == expected


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"7": [[1, 4]], "7": [[5, 6]]}', "run 7 is there twice"),
        ('{"7": [[4, 1]]}', "other than ranges"),
        ('{"7": [1, 4]}', "other than ranges"),
        ('{"runs": []}', "not the number of a run"),
        ('{"7": [[1, 4]', "parse error at line"),
        ("[" * 100000, "nested"),
        ("{}", "no run"),
    ],
    ids=range(7),
)
def test_a_bad_certified_list(run, write, data, text, words):
    write("lists/golden.json", text)
    assert words in run("{a: {kind: data, files: data.root, certified: golden.json}}", status=1).stderr


def test_a_sample_has_its_own_way_of_reading(run, write, data):
    write("lists/m.yaml", "{unit: GeV, met: {pt: MET_phi, phi: MET_pt}}")
    ways = ["{}", "{collections: {met: PuppiMET}}", "{mapping: m.yaml, tree: Events}"]
    samples = ", ".join(f"s{i}: {{kind: data, files: data.root, read: {way}}}" for i, way in enumerate(ways))
    found = counts(run(f"{{{samples}}}", card="cuts: [met > 1]"))
    assert found == [[4500, np.sum(data[name] > 1)] for name in ["MET_pt", "PuppiMET_pt", "MET_phi"]]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("sum_of_weights: 0", "not zero"),
        ("kind: data, sum_of_weights: 5", "never scaled"),
        ("kind: signal, certified: g.json", "only a sample of 'kind: data'"),
        (r"latex: '$\input{a}$'", "input"),
        ("point: {m: heavy}", "heavy"),
        ("read: {maping: m.yaml}", "Did you mean 'mapping'?"),
        ("read: {mapping: m.yaml}", "lists/m.yaml"),
    ],
)
def test_wrong_keys(run, write, keys, words):
    write("lists/a.lhco", event(30))
    assert words in run(f"{{a: {{files: a.lhco, {keys}}}}}", status=1).stderr
