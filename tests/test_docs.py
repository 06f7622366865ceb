"""The manual's commands and cards work, and what it quotes is current.

The `sh` blocks of a page run in order in one folder. A `yaml` or `aeacus` block must compile as a card. A block whose
first line is a comment with a file's name is saved under that name first. One that starts with "# reads: NanoAOD"
or "# reads: Delphes" is checked against such a file.
"""

import os
import re
import subprocess
from pathlib import Path

import pytest

TOP = Path(__file__).resolve().parent.parent
PAGES = [TOP / "README.md", *sorted((TOP / "docs").glob("*.md"))]
EVENTS = {"NanoAOD": "nanoaod_tt_v15.root", "Delphes": "delphes_all_objects.root"}


def blocks_of(page):
    return re.findall(r"^```(\w*)\n(.*?)^```$", page.read_text(), re.MULTILINE | re.DOTALL)


@pytest.mark.repetitive
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_commands_and_cards_of_a_page_work(cutflow, program, write, tmp_path, page):
    for folder in ("cards", "tests"):
        (tmp_path / folder).symlink_to(TOP / folder)
    environment = os.environ | {"PATH": f"{program.parent}:{os.environ['PATH']}"}
    for language, text in blocks_of(page):
        if named := re.match(r"# ([\w/]+\.(yaml|dat|csv))\n", text):
            write(named[1], text)
        if reads := re.search(r"^# reads: (\w+)", text, re.MULTILINE):
            if (events := TOP.parent / "shared" / "data" / "root" / EVENTS[reads[1]]).exists():
                cutflow("check", write("block.yaml", text), events)
        elif language in ("yaml", "aeacus"):
            cutflow("check", write("block.yaml" if language == "yaml" else "block.dat", text))
        if language == "sh":
            command = ["bash", "-euo", "pipefail", "-c", text]
            done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
            assert done.returncode == 0, text + done.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text(), flags=re.DOTALL)
    targets = re.findall(r"(?<!\\)\[[^]]*\]\(([^)#:]+)(?:#[^)]*)?\)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in PAGES[0].read_text()] == []


def test_the_readme_shows_the_table_of_its_card(cutflow, write):
    blocks = dict(blocks_of(PAGES[0]))
    arguments = [write("search.yaml", blocks["yaml"]), "--samples", "cards/examples/samples.yaml", "--lumi", "139/fb"]
    assert blocks["text"] in cutflow("run", *arguments, cwd=TOP).stdout


def test_the_card_reference_is_current(cutflow):
    page = (TOP / "docs" / "card-reference.md").read_text()
    assert page == cutflow("explain", "--markdown").stdout, "run: cutflow explain --markdown > docs/card-reference.md"
