"""python generate.py SEARCH BENCHMARK [SETTING...]: writes the events of a benchmark to standard output, as HepMC.

A SETTING such as "Main:numberOfEvents = 50" overrides the benchmark's. pythia8-config must be on the PATH.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path
from string import Template

from benchmarks import SEARCHES, TOP, Benchmark, read_search

SQUARKS = [base + flavour for base in (1000000, 2000000) for flavour in range(1, 7)]
SLEPTONS = [*range(1000011, 1000017), 2000011, 2000013, 2000015]
GAUGINOS = [1000021, 1000022, 1000023, 1000024, 1000025, 1000035, 1000037]
DECOUPLED_GEV = 450000
MIXINGS = {"NMIX": 4, "UMIX": 2, "VMIX": 2, "STOPMIX": 2, "SBOTMIX": 2, "STAUMIX": 2}
# Pythia needs these blocks. In a simplified model, the states do not mix.
DEFAULT_BLOCKS = {
    "MODSEL": "BLOCK MODSEL\n 1 1",
    "MINPAR": "BLOCK MINPAR\n 3 10",
    "HMIX": "BLOCK HMIX Q= 1000\n 1 5000\n 2 10",
} | {name: f"BLOCK {name}" + "".join(f"\n {i} {i} 1.0" for i in range(1, size + 1)) for name, size in MIXINGS.items()}


def model_text(benchmark: Benchmark, library: Path = SEARCHES) -> str:
    path = library / "models" / f"{benchmark.model}.cmnd"
    try:
        return Template(path.read_text()).substitute(benchmark.point)
    except FileNotFoundError as error:
        raise SystemExit(f"{benchmark.name}: its model {path} does not exist.") from error
    except KeyError as error:
        raise SystemExit(f"{benchmark.name}: its point lacks {error}, which {path} uses.") from error


def completed_spectrum(spectrum: str) -> str:
    """Adds the blocks that a model leaves out, and decouples every superpartner that it gives no mass."""
    given = {name.upper() for name in re.findall(r"(?mi)^BLOCK +(\w+)", spectrum)}
    masses = re.search(r"(?mi)^BLOCK +MASS.*\n((?:[ #].*\n)*)", spectrum)
    if masses is None:
        raise SystemExit("A model with a spectrum needs a BLOCK MASS.")
    listed = {int(code) for code in re.findall(r"(?m)^ +(\d+)", masses[1])}
    decoupled = [f" {code} {DECOUPLED_GEV}\n" for code in SQUARKS + SLEPTONS + GAUGINOS if code not in listed]
    blocks = [f"{block}\n" for name, block in DEFAULT_BLOCKS.items() if name not in given]
    return "".join([*blocks, spectrum[: masses.end()], *decoupled, spectrum[masses.end() :]])


def write_settings(benchmark: Benchmark, folder: Path, library: Path = SEARCHES) -> Path:
    """A model is Pythia's settings, followed by an SLHA spectrum from its first line that starts with BLOCK."""
    settings, *spectrum = re.split(r"(?m)^(?=BLOCK )", model_text(benchmark, library), maxsplit=1)
    lines = ["Beams:eCM = 13000", "Random:setSeed = on", f"Random:seed = {benchmark.seed}"]
    lines.append(f"Main:numberOfEvents = {benchmark.events}")
    for variable, steps in benchmark.prescale.items():
        pairs = ", ".join(f"{threshold}, {factor}" for threshold, factor in steps.items())
        lines.append(f"Prescale:{variable} = {{{pairs}}}")
    if spectrum:
        (folder / "spectrum.slha").write_text(completed_spectrum(spectrum[0]))
        lines.append("SLHA:file = spectrum.slha")
    path = folder / "settings.cmnd"
    path.write_text("\n".join([*lines, settings, *benchmark.settings, ""]))
    return path


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    benchmarks = {benchmark.name: benchmark for benchmark in read_search(sys.argv[1]).benchmarks}
    if sys.argv[2] not in benchmarks:
        sys.exit(f"{sys.argv[1]} has no benchmark {sys.argv[2]}, but these: {', '.join(benchmarks)}.")
    with tempfile.TemporaryDirectory() as scratch:
        settings = write_settings(benchmarks[sys.argv[2]], Path(scratch))
        command = [sys.executable, str(TOP / "cards" / "standard" / "run_pythia.py"), settings.name, *sys.argv[3:]]
        sys.exit(subprocess.run(command, cwd=scratch, check=False).returncode)


if __name__ == "__main__":
    main()
