"""The tutorial docs/paper.md, from the stored result to the pages of the paper."""

import gzip
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture(scope="module")
def tutorial(examples):
    return (examples.parent.parent / "docs/paper.md").read_text()


def test_the_page_and_the_stored_result_have_the_shipped_card(examples, tutorial):
    card = (examples / "sleptons/card.yaml").read_text()
    assert card in tutorial
    assert json.loads(gzip.decompress((examples / "sleptons/result.json.gz").read_bytes()))["card"]["text"] == card


@pytest.mark.repetitive
def test_the_paper_needs_no_edit(program, environment, examples, tutorial, tmp_path):
    if not (shutil.which("pdflatex") and shutil.which("pdftotext")):
        pytest.skip("pdflatex or pdftotext is missing")
    shutil.copytree(examples / "sleptons", tmp_path, dirs_exist_ok=True)
    commands = re.findall(r"^```\w+\n(.*?)^```", tutorial.split("## Make the tables")[1], re.MULTILINE | re.DOTALL)
    path = f"{program.parent}:{Path(sys.executable).parent}:{environment['PATH']}"
    script = ["bash", "-euc", "".join(commands)]
    done = subprocess.run(script, cwd=tmp_path, env=environment | {"PATH": path}, input=b"", capture_output=True)
    assert done.returncode == 0, done.stderr + done.stdout
    log = (tmp_path / "paper.log").read_text(errors="replace")
    assert "Overfull" not in log and "undefined" not in log
    text = subprocess.check_output(["pdftotext", "paper.pdf", "-"], cwd=tmp_path, text=True)
    for words in "Exactly 2 leptons", "Opposite charge", "Same flavour", "Table 2:", "Figure 3:":
        assert words in text
    assert "mt2_ll" not in text and "light" not in text
