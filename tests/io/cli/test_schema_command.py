"""The JSON Schemas take every card and sample list that we ship, and find what the program would refuse."""

import json
import re
from pathlib import Path

import jsonschema
import pytest
import yaml

TOP = Path(__file__).resolve().parents[3]
# A validation's benchmarks and a tree's mapping are YAML of other kinds.
OTHER_KINDS = re.compile(r"benchmarks\.yaml$|flat_hzz\.yaml$|named_sum\.yaml$|mapping")


def loaded(text):
    """JSON has only texts for keys."""
    return json.loads(json.dumps(yaml.load(text, yaml.CSafeLoader)))


@pytest.fixture(scope="module")
def schemas(cutflow):
    return {kind: cutflow("schema", kind).stdout for kind in ("card", "samples")}


@pytest.fixture(scope="module")
def errors_in(schemas):
    validators = {kind: jsonschema.Draft7Validator(json.loads(text)) for kind, text in schemas.items()}

    def find(text):
        document = loaded(text)
        errors = validators["samples" if "samples" in document else "card"].iter_errors(document)
        return [jsonschema.exceptions.best_match([error]).message for error in errors]

    return find


@pytest.mark.parametrize("kind", ["card", "samples"])
def test_the_published_schemas_are_current_and_sound(schemas, kind):
    published = (TOP / "docs" / "schemas" / f"{kind}.json").read_text()
    assert published == schemas[kind], f"run: cutflow schema {kind} > docs/schemas/{kind}.json"
    jsonschema.Draft7Validator.check_schema(json.loads(published))


def test_every_shipped_card_and_sample_list_is_valid(errors_in):
    paths = [path for folder in ("cards", "tests/formats") for path in sorted((TOP / folder).rglob("*.yaml"))]
    found = {path: errors_in(path.read_text()) for path in paths if not OTHER_KINDS.search(path.name)}
    assert len(found) > 50
    assert {path: errors for path, errors in found.items() if errors} == {}


def test_the_cards_of_the_manual_are_valid(errors_in):
    pages = sorted((TOP / "docs").glob("*.md"))
    cards = [text for page in pages for text in re.findall(r"(?ms)^```yaml\n(.*?)^```$", page.read_text())]
    assert len(cards) > 50
    assert {text: errors for text in cards if (errors := errors_in(text))} == {}


@pytest.mark.parametrize(
    "text",
    [
        "cut: [met > 1]",
        "cuts: [{cut: met > 1, lable: x}]",
        "objects: {a: {from: jets, wher: pt > 1}}",
        "values: {a: {mt2: {mod: general}}}",
        "regions: {a: {cuts: [met > 1], blind: maybe}}",
        "histograms: {met: {bin: 3, range: [0, 1]}}",
        "read: {levels: truth}",
        "samples: {a: {files: a.lhco, kind: noise}}",
        "samples: {a: {files: a.lhco, xsec: 1 pb}}",
    ],
)
def test_a_wrong_key_or_word_is_refused_by_both(cutflow, errors_in, write, text):
    write("a.lhco", "")
    path = write("wrong.yaml", text)
    arguments = [write("card.yaml", "cuts: [met > 1]"), "--samples", path] if text.startswith("samples") else [path]
    assert "wrong.yaml:1" in cutflow("check", *arguments, status=1).stderr
    assert errors_in(text)
