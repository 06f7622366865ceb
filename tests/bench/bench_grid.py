"""A grid of signals: many small samples, many regions, and every distribution kept."""

import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path

SIDE, ROWS, REGIONS, EVENTS = 20, 15, 48, 37
MAIN_CUTS = ["count(jets) >= 2", "jets[0].pt > 60", "jets[1].pt > 40", "met > 50", "jets[0].abs_eta < 2.4"]


def write_events(path: Path, count: int, scale: float, draw: random.Random) -> None:
    rows = []
    for number in range(1, count + 1):
        rows.append(f"0 {number} 0")
        for row in range(1, 5):
            pt = 20 + draw.expovariate(1 / scale)
            rows.append(f"{row} 4 {draw.uniform(-2.5, 2.5):.3f} {draw.uniform(0, 6.28):.3f} {pt:.2f} 5 3 0 1 0 0")
        rows.append(f"5 6 0 1 {draw.expovariate(1 / scale):.2f} 0 0 0 0 0 0")
    path.write_text("\n".join(rows) + "\n")


def write_grid(folder: Path) -> None:
    draw = random.Random(1)
    card = "cuts:\n" + "".join(f"  - {cut}\n" for cut in MAIN_CUTS) + "regions:\n"
    for region in range(REGIONS):
        card += f"  SR{region + 1}: [met > {60 + 25 * (region % 8)}, 'jets[0].pt > {80 + 40 * (region // 8)}']\n"
    (folder / "card.yaml").write_text(card)
    write_events(folder / "background.lhco", 20_000, 60, draw)
    write_events(folder / "data.lhco", 2000, 60, draw)
    samples = "samples:\n  background: {kind: background, cross_section: 2 pb, files: background.lhco}\n"
    samples += "  data: {kind: data, files: data.lhco}\n"
    for place in range(SIDE * ROWS):
        parent, child = 400 + 40 * (place % SIDE), 25 * (place // SIDE)
        name, pb = f"s_{parent}_{child}", 0.3 * (400 / parent) ** 3
        write_events(folder / f"{name}.lhco", EVENTS, 30 + (parent - child) / 3, draw)
        point = f"{{m_parent: {parent}, m_child: {child}}}"
        samples += f"  {name}: {{kind: signal, cross_section: {pb} pb, point: {point}, files: {name}.lhco}}\n"
    (folder / "samples.yaml").write_text(samples)


def measure(title: str, command: list[str], folder: Path) -> None:
    process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"failed: {' '.join(command)}")
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    print(f"{title:44} {usage.ru_utime + usage.ru_stime:6.2f} CPU s {megabytes:6.0f} MB", flush=True)


def main() -> None:
    program = str(Path(sys.argv[1]).resolve() / "cutflow")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_grid(folder)
        print(f"{SIDE * ROWS} signals of {EVENTS} events, {REGIONS} regions")
        run = [program, "run", "card.yaml", "--samples", "samples.yaml", "--lumi", "1/fb"]
        measure("tables and limits", run, folder)
        measure("tables, limits and the report", [*run, "--report", "report.html"], folder)
        measure("JSON with --distributions", [*run, "--distributions", "-o", "result.json"], folder)
        measure("merge of that JSON", [program, "merge", "result.json"], folder)


if __name__ == "__main__":
    main()
