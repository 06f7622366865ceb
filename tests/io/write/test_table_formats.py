"""Each format, read back as its users would read it."""

import csv
import io
import json
import re
import shutil
import subprocess
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest
import yaml
from hepdata_validator.data_file_validator import DataFileValidator
from markdown_it import MarkdownIt
from pytest import approx
from toy_study import RUN, write_study

OPTIONS = ("--lumi", "2/fb", "--n-minus-one")
LABELS = [
    "=SUM(A1:A9)",
    '@cmd, "quoted"; -1',
    r"\input{nothing} 50% & $x_1^2$ #3 ~ {",
    "[a](b) | *c* `d` <script>alert(1)</script> &amp; <Counter>",
    "2-4",
    "+ t\u0304 Δφ ≥ 0.4, é 中 'it'",
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    write_study(folder)
    card = {"title": LABELS[3], "cuts": [{"cut": "count(jets) >= 1", "label": label} for label in LABELS]}
    (folder / "odd.yaml").write_text(yaml.safe_dump(card))
    samples = {
        LABELS[2]: {"kind": "background", "cross_section": "1 mb", "files": "single.lhco"},
        LABELS[3]: {"kind": "signal", "cross_section": "1 ab", "files": "signal.lhco"},
        "../up": {"files": "bosons.lhco"},
    }
    (folder / "odd_samples.yaml").write_text(yaml.safe_dump({"samples": samples}))
    return folder


@pytest.fixture(scope="module")
def table(cutflow, folder):
    return lambda name, *more: cutflow("run", *RUN, *OPTIONS, "--format", name, *more, cwd=folder).stdout


@pytest.fixture(scope="module")
def odd_table(cutflow, folder):
    run = "run", "odd.yaml", "--samples", "odd_samples.yaml", *OPTIONS
    return lambda name, *more: cutflow(*run, "--format", name, *more, cwd=folder).stdout


@pytest.fixture(scope="module")
def result(table):
    return json.loads(table("json"))


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts, self.attributes = [], [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.texts.append(data)


@pytest.mark.parametrize("name", ["text", "json", "csv", "markdown", "latex", "hepdata", "saf"])
def test_every_format_records_its_origin_and_says_if_it_is_partial(cutflow, table, name):
    text = " ".join(table(name).split())
    for origin in cutflow("--version").stdout.split()[1], "card.yaml", "pairs_b.lhco", "observed.lhco":
        assert origin in text
    assert ('"sample_list"' if name == "json" else "from the sample list") in text
    assert "PARTIAL" not in text
    assert ('"index": 2' if name == "json" else "PARTIAL RESULT") in table(name, "--shard", "2/3")


def test_the_ending_of_the_output_chooses_the_format(cutflow, folder, table, tmp_path):
    cutflow("run", *RUN, *OPTIONS, "-o", tmp_path / "table.tex", cwd=folder)
    assert (tmp_path / "table.tex").read_text() == table("latex")
    assert "Did you mean 'latex'" in cutflow("run", *RUN, "--format", "latx", status=2, cwd=folder).stderr


def test_text_fits_its_width(table, odd_table):
    assert max(map(len, (table("text") + odd_table("text")).splitlines())) <= 100


def test_csv_has_the_figures_of_the_json(table, result):
    rows = {
        (row["table"], row["region"], row["sample"], row["step"]): row
        for row in csv.DictReader(io.StringIO(table("csv")))
    }
    for owner in [*result["samples"], *result["groups"], result["total_background"]]:
        for region in owner["regions"]:
            for step in region["steps"]:
                for kind, figures in ("flow", step), ("n_minus_one", step.get("n_minus_one")):
                    if figures is None:
                        continue
                    row = rows.pop((kind, region["name"], owner["name"], step["name"]))
                    assert int(row["events"]) == figures["events"]
                    for name in "yield", "cross_section_pb", "step_efficiency", "total_efficiency":
                        cells = [row[name + part] for part in ("", "_error", "_low", "_high")]
                        assert [float(cell) for cell in cells if cell] == list((figures[name] or {}).values())
    assert not rows


def test_csv_labels_are_never_formulas(odd_table):
    rows = list(csv.DictReader(io.StringIO(odd_table("csv"))))
    assert [row["label"] for row in rows[1:7]] == [("'" if label[0] in "=@+" else "") + label for label in LABELS]


def test_markdown_labels_stay_text(odd_table):
    page = Page(MarkdownIt("commonmark").enable("table").render(odd_table("markdown")))
    assert set(LABELS) <= set(page.texts)
    assert set(page.tags) <= {"h1", "h2", "table", "thead", "tbody", "tr", "th", "td", "ul", "li", "strong"}


def pdf_text(folder, name):
    if not (shutil.which("pdflatex") and shutil.which("pdftotext")):
        pytest.skip("pdflatex or pdftotext is missing")
    done = subprocess.run(["pdflatex", "-interaction=nonstopmode", name], cwd=folder, capture_output=True)
    log = done.stdout.decode(errors="replace")
    assert done.returncode == 0 and "Overfull" not in log and "too large" not in log, log
    return subprocess.check_output(["pdftotext", "-layout", f"{name}.pdf", "-"], cwd=folder, text=True)


def test_latex_compiles_alone_and_within_a_paper(table, result, tmp_path):
    (tmp_path / "flow.tex").write_text(table("latex"))
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs,graphicx}\begin{document}\input{flow}The end.\end{document}"
    )
    survivors = result["groups"][0]["regions"][0]["steps"][-1]["events"]
    assert re.search(rf"Soft second jet +{survivors} ", pdf_text(tmp_path, "flow"))
    assert "The end." in pdf_text(tmp_path, "paper")


def test_latex_labels_stay_text(odd_table, tmp_path):
    (tmp_path / "odd.tex").write_text(odd_table("latex"))
    text = pdf_text(tmp_path, "odd")
    for words in r"\input{nothing} 50% & $x", "<script>alert(1)</script> &amp;", "[a](b) | *c*", "[U+4E2D]":
        assert words in text


def test_latex_continues_a_long_table(cutflow, folder, tmp_path):
    (tmp_path / "long.yaml").write_text("cuts:\n" + "".join(f"  - jets[0].pt > {pt}\n" for pt in range(20, 140)))
    cutflow("run", tmp_path / "long.yaml", folder / "pairs_a.lhco", "-o", tmp_path / "long.tex")
    assert re.findall(r"> (\d+) GeV", pdf_text(tmp_path, "long")) == [str(pt) for pt in range(20, 140)]


def valid_hepdata(text, path):
    path.write_text(text)
    validator = DataFileValidator()
    assert validator.validate(file_path=str(path)), [one.message for one in validator.get_messages(str(path))]
    return yaml.safe_load(text)


def test_hepdata_is_valid_and_has_the_yields(table, result, tmp_path):
    data = valid_hepdata(table("hepdata"), tmp_path / "table.yaml")
    columns = {(one["qualifiers"][0]["value"], one["header"]["name"]): one for one in data["dependent_variables"]}
    found, expected = columns["Top", "Yield"]["values"][3], result["groups"][0]["regions"][0]["steps"][3]["yield"]
    assert data["independent_variables"][1]["values"][3]["value"] == "Soft second jet"
    assert 1000 < expected["error"] < 9900  # So its second digit is that of the hundreds.
    assert (found["value"], found["errors"][0]["symerror"]) == (
        round(expected["value"], -2),
        round(expected["error"], -2),
    )


def test_hepdata_labels_stay_text_and_numbers_stay_numbers(odd_table, tmp_path):
    data = valid_hepdata(odd_table("hepdata"), tmp_path / "table.yaml")
    names = [one["value"] for one in data["independent_variables"][0]["values"]]
    assert names[1:7] == [*LABELS[:4], "Cut 2-4", LABELS[5]]
    values = [one["value"] for column in data["dependent_variables"] for one in column["values"]]
    assert {value for value in values if isinstance(value, str)} == {"-"}


def saf_counters(text):
    blocks = re.findall(r'<(?:Initial)?Counter>\n"(.*)" *#.*\n(.*)#.*\n(.*)#.*\n(.*)#.*\n</', text)
    return [(name, *([float(word) for word in row.split()] for row in rows)) for name, *rows in blocks]


def test_saf_splits_positive_and_negative_weights(table, tmp_path):
    pairs = write_study(tmp_path)["pairs"]
    table("saf", "-o", f"{tmp_path}/saf/")
    assert len(list(tmp_path.glob("saf/*/Cutflows/*.saf"))) == 5 * 3
    counters = saf_counters((tmp_path / "saf/pairs/Cutflows/hard.saf").read_text())
    assert len(counters) == 5 and counters[3][0] == "Soft second jet"
    kept = pairs.weight[pairs.passes("hard").all(axis=0)]
    sides = kept[kept >= 0], kept[kept < 0]
    assert counters[-1][1:] == tuple(approx([(side**power).sum() for side in sides]) for power in range(3))


def test_saf_names_stay_in_their_folder_and_their_line(odd_table, tmp_path):
    odd_table("saf", "-o", f"{tmp_path}/saf/")
    assert [path.name for path in tmp_path.iterdir()] == ["saf"]
    text = (tmp_path / "saf/%2E.%2Fup/Cutflows/main.saf").read_text()
    assert text.count("<Counter>") == len(saf_counters(text)) - 1 == len(LABELS)


def pictures_in(html):
    return [ElementTree.fromstring(svg) for svg in re.findall(r"<svg.*?</svg>", html, re.DOTALL)]


def test_the_report_stands_alone_and_has_a_plot_for_every_cut(table, tmp_path):
    result = json.loads(table("json", "--report", tmp_path / "report.html"))
    html = (tmp_path / "report.html").read_text()
    assert all(value.startswith("#") for name, value in Page(html).attributes if name in ("href", "src"))
    assert "url(" not in html and not re.search(r"\b(nan|inf)\b", html)
    assert len(pictures_in(html)) == 3 + (3 + 4 + 4) + 3  # Charts, cuts and histograms.
    best = result["significances"][0]["regions"][0]["steps"][2]["best_thresholds"][0]
    assert re.search(rf"Best threshold for signal: [^<]* &gt;= {best['min']} GeV \(Z = {best['z']:.3g}", html)


def test_a_plot_puts_bins_and_the_threshold_where_its_axes_say(cutflow, folder, tmp_path):
    arguments = "card.yaml", "bosons.lhco", "--format", "json", "--report", tmp_path / "report.html"
    main = json.loads(cutflow("run", *arguments, cwd=folder).stdout)["samples"][0]["regions"][0]
    _, counts, momenta, *_ = pictures_in((tmp_path / "report.html").read_text())

    def threshold(picture):
        return float(re.match(r"M([\d.]+)", picture.find("*[@class='threshold']").get("d"))[1])

    def ticks(picture, anchor, coordinate):
        texts = picture.findall(f"{{*}}text[@text-anchor='{anchor}']")
        return {"".join(text.itertext()): float(text.get(coordinate)) for text in texts}

    x = ticks(counts, "middle", "x")
    assert threshold(counts) == approx((x["1"] + x["2"]) / 2, abs=0.2)
    x, y = ticks(momenta, "middle", "x"), ticks(momenta, "end", "y")
    assert threshold(momenta) == approx(x["0"] + 0.8 * (x["100"] - x["0"]), abs=0.2)
    outline = max((path.get("d") for path in momenta.findall("{*}path[@stroke='#333']")), key=len)
    heights = [float(height) + 5 for height in re.findall(r"V([\d.]+)H", outline)]  # A label stands 5 lower.
    for height, content in list(zip(heights, main["steps"][2]["distribution"]["bins"], strict=True))[:-1]:
        drawn = 10 ** ((height - y["1"]) / (y["10"] - y["1"]))
        assert drawn == approx(content["events"], rel=0.01) if content["events"] else drawn < 0.5


def test_report_labels_stay_text(odd_table, tmp_path):
    odd_table("text", "--report", tmp_path / "report.html")
    html = (tmp_path / "report.html").read_text()
    page = Page(html)
    assert set(LABELS) <= set(page.texts)
    assert page.tags.count("script") == 1 and len(pictures_in(html)) == 1 + len(LABELS)


def test_no_output_is_left_if_one_cannot_be_written(cutflow, folder, tmp_path):
    cutflow("run", *RUN, "--report", tmp_path / "report.html", "-o", "/dev/full", status=1, cwd=folder)
    assert not list(tmp_path.iterdir())
