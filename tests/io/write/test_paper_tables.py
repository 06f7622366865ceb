"""What makes tables and plots fit for a paper: one style of number, the user's own LaTeX, and grids of signals."""

import json
import math
import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest
from events import event
from pytest import approx
from toy_study import RUN, write_study


def rows_of(markdown, title):
    lines = markdown.split(f"## {title}")[1].split("\n\n")[1].splitlines()
    heading, _, *rows = ([cell.strip() for cell in line.strip("|").split("|")] for line in lines)
    return [dict(zip(heading, row, strict=True)) for row in rows]


def pictures_of(path):
    pictures = map(ElementTree.fromstring, re.findall(r"<svg.*?</svg>", path.read_text(), re.DOTALL))
    return {picture.find("{*}title").text: picture for picture in reversed(list(pictures))}


def scale_of(picture, anchor, coordinate, offset=0):
    """Turns a pixel into a value, by the labels of an axis."""
    texts = [one for one in picture.findall(f"{{*}}text[@text-anchor='{anchor}']") if one.get("font-size") is None]
    ticks = [(float(one.get(coordinate)) - offset, float(one.text)) for one in texts if one.text[0].isdigit()]
    (pixel_0, value_0), (pixel_1, value_1) = ticks[0], ticks[-1]
    return lambda pixel: value_0 + (pixel - pixel_0) * (value_1 - value_0) / (pixel_1 - pixel_0)


@pytest.mark.parametrize("cross_section, with_powers", [("70 nb", False), ("70 mb", True), ("1 zb", True)])
def test_a_column_has_one_style_of_number(cutflow, write, cross_section, with_powers):
    events = write("events.lhco", event(30) * 900 + event(60) * 98 + event(90) * 2)
    card = write("card.yaml", "cuts: ['jets[0].pt > 50', 'jets[0].pt > 80']")
    table = cutflow("run", card, events, "--xsec", cross_section, "--lumi=1/fb", "--format=markdown").stdout
    yields = [row["Yield at 1/fb"] for row in rows_of(table, "Cut flow")]
    assert ["e" in cell for cell in yields] == [with_powers] * 3
    assert with_powers or yields == ["70000000", "7000000 ± 700000", "140000 ± 99000"]


@pytest.fixture
def labelled(cutflow, write, tmp_path):
    """Shows a stored result whose cuts have these forms, as only a file from elsewhere could if they are at fault."""

    def show(forms):
        card = write("card.yaml", "cuts:\n" + "".join(f"  - met > -{i}\n" for i in range(1, len(forms) + 1)))
        stored = json.loads(cutflow("run", card, write("events.lhco", event(30)), "--format=json").stdout)
        for step, form in zip(stored["samples"][0]["regions"][0]["steps"][1:], forms, strict=True):
            step.update(label="plain", latex=form)
        cutflow("merge", write("a.json", json.dumps(stored)), "-o", tmp_path / "t.tex", "--report", tmp_path / "r.html")
        return (tmp_path / "t.tex").read_text(), (tmp_path / "r.html").read_text()

    return show


def test_own_latex_is_typeset(labelled, tmp_path):
    forms = [
        r"$t\bar{t}$ & 50% more",
        r"\tilde\chi^0_1 \to \ell^\pm \nu",
        r"$p_{\rm T}^\text{lead jet} \geq \sqrt{s}/\frac12$",
        r"$Z'^2_{a_b} \left| \eta \right| <b> 5\,\%$",
        "$$",
    ]
    tex, html = labelled(forms)
    assert "plain" not in tex and "<i>χ\u0303</i><sup>0</sup><sub>1</sub>" in html and "<b>" not in html
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is missing")
    done = subprocess.run(["pdflatex", "-interaction=nonstopmode", "t"], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stdout


def test_latex_beyond_mathematics_is_never_run(labelled):
    forms = [r"$\input{a}$", r"\def\a{b}", "$^^5cinput$", "$a}$", "${a$", "$a % b$", "$a_b_c$", "$a", r"$a\\b$"]
    forms += [r"\input{a} $b$", "$a & b$", r"$\bar$", "$" + "{" * 200 + "}" * 200 + "$"]
    tex, _ = labelled(forms)
    assert len(re.findall(r"^    plain & ", tex, re.MULTILINE)) == len(forms)


def test_a_grid_gives_rows_and_the_contour_where_r_is_1(cutflow, write, tmp_path):
    events = write("events.lhco", event(30) * 4)
    s95 = json.loads(cutflow("limit", "--observed=20", "--background=13", "--error=3", "--format=json").stdout)
    points = [(x, y) for x in range(300, 901, 100) for y in range(0, x - 100, 150)]
    samples = {
        f"s{x}_{y}": {
            "kind": "signal",
            "files": str(write(f"{x}_{y}.lhco", events.read_text())),
            "cross_section": f"{s95['s95'] * math.exp((725 - x - y) / 200)} pb",
            "point": {"parent": x, "child": y},
        }
        for x, y in points
    }
    run = "run", write("card.yaml", "cuts: [count(jets) == 1]"), "--samples"
    stored = json.loads(cutflow(*run, write("list.yaml", json.dumps({"samples": samples})), "--format=json").stdout)
    for sample in stored["samples"]:
        sample["regions"][0].update(observed=20, background={"value": 13, "error": 3})
    options = "--lumi=1/pb", "--format=markdown", "--report", tmp_path / "r.html"
    table = cutflow("merge", write("a.json", json.dumps(stored)), *options).stdout
    verdicts = [row["Excluded"] for row in rows_of(table, "Each signal")]
    assert verdicts == ["yes" if x + y < 725 else "no" for x, y in points]
    assert max(line.count("|") for line in table.splitlines()) < 12

    picture = pictures_of(tmp_path / "r.html")["Exclusion at 95 % CL"]
    parent, child = scale_of(picture, "middle", "x"), scale_of(picture, "end", "y", 5)
    for line, reach in ("observed", 725), ("expected", 725 + 200 * math.log(s95["s95"] / s95["s95_expected"])):
        data = picture.find(f"*[@class='{line}']").get("d")
        sums = [parent(float(x)) + child(float(y)) for x, y in re.findall(r"([\d.]+) ([\d.]+)", data)]
        assert data.count("M") == 1 and len(sums) > 3 and sums == approx([reach] * len(sums), abs=1.5)


def test_a_plot_divides_by_widths_and_has_ratios_and_shapes(cutflow, tmp_path):
    write_study(tmp_path)
    done = cutflow("run", *RUN, "--lumi=1/pb", "--format=json", "--report", "r.html", cwd=tmp_path)
    contents = {}
    for sample in json.loads(done.stdout)["samples"]:
        first, histogram = sample["regions"][0]["steps"][0], sample["regions"][0]["histograms"][0]
        scale = first["yield"]["value"] / first["sum_w"]
        edges = histogram["underflow"], histogram["overflow"]
        for place, pair in enumerate(zip(histogram["bins"], edges, strict=True)):
            contents.setdefault(sample["type"], [0, 0])[place] += scale * sum(one["sum_w"] for one in pair)
    picture = pictures_of(tmp_path / "r.html")["leading"]

    def heights(view):
        group = picture.find(f"*[@data-view='{view}']")
        top = group.find("{*}path[@stroke='#333']").get("d")
        return [scale_of(group, "end", "y", 5)(float(y)) for y in re.findall(r"V([\d.]+)H", top)], group

    densities = [content / width for content, width in zip(contents["background"], (50, 150), strict=True)]
    assert heights("Linear")[0] == approx(densities, rel=0.02)
    low, high = heights("Shapes")[0]
    assert 50 * low + 150 * high == approx(100, rel=0.02) and "in 10" in "".join(heights("Shapes")[1].itertext())
    ticks = {one.text: float(one.get("y")) - 4 for one in picture.findall("{*}text[@font-size='11']")}
    ratios = [
        1 + (float(dot.get("cy")) - ticks["1.0"]) / (ticks["1.5"] - ticks["0.5"])
        for dot in picture.findall("*[@class='ratio']")
    ]
    assert ratios == approx([n / b for n, b in zip(contents["data"], contents["background"], strict=True)], abs=0.01)
