# A script that runs Pythia 8 on a file of settings, and writes HepMC events to standard output.
"""python run_pythia.py SETTINGS [SETTING...] | cutflow run CARD - --detector atlas_run2

A further SETTING, such as "Main:numberOfEvents = 500", overrides the file. Pythia's own messages go to standard error.
It needs Pythia, HepMC3 and a C++ compiler, as in: conda install -c conda-forge pythia8 hepmc3 cxx-compiler

"Prescale:met = {250, 40, 550, 5}" saves time on events that will hardly pass. It keeps one in 40 of those with a
missing momentum below 250 GeV, and one in 5 of the others below 550 GeV, with weights of 40 and 5. Prescale:mt does so
for the transverse mass of a W's lepton, and Prescale:leptons for the number of electrons and muons. The largest factor
holds. Main:numberOfEvents counts the events that are kept.

"Merging:gapPT = 350" imitates a flaw of some published samples, for comparisons with them. MadGraph's default cut for
CKKW-L merging holds for coloured new particles as well as for jets. So those samples have no event with a jet above the
merging scale, here 350 GeV, and such a particle below it. The cross section stays whole.
"""

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

# Pythia's Python module cannot write HepMC, and a loop over its particles would take longer than generating them.
SOURCE = """
#include <unistd.h>
#include <fstream>
#include "HepMC3/WriterAscii.h"
#include "Pythia8/Pythia.h"
#include "Pythia8Plugins/HepMC3.h"

using Pythia8::Event;
using Pythia8::Vec4;

// It decides once the hard radiation is known, which is before most of the work on an event.
class Prescale : public Pythia8::UserHooks {
 public:
  int weight = 1;

  bool canVetoProcessLevel() override { return true; }
  bool doVetoProcessLevel(Event& process) override {
    hard = &process;
    weight = 0;
    return false;
  }
  bool canVetoPT() override { return true; }
  double scaleVetoPT() override { return 40; }
  bool doVetoPT(int, const Event& event) override {
    if (weight > 0) return false;  // Pythia is trying again with an event that was kept.
    weight = factorFor(event);
    return ++seen[weight] % weight != weight / 2;
  }

 private:
  // The shower has moved the resonances, and not yet their decay products.
  Vec4 recoiled(int i, const Event& event) const {
    int top = i;
    while ((*hard)[top].mother1() > 4) top = (*hard)[top].mother1();
    Vec4 momentum = (*hard)[i].p();
    const Vec4 moved = event[event[top].iBotCopyId()].p();
    if (top == i) return moved;
    momentum.bstback((*hard)[top].p());
    momentum.bst(moved);
    return momentum;
  }

  int factorFor(const Event& event) const {
    Vec4 missing;
    std::vector<Vec4> fromW;
    int leptons = 0;
    for (int i = 0; i < hard->size(); ++i) {
      const Pythia8::Particle& particle = (*hard)[i];
      if (!particle.isFinal()) continue;
      if (!particle.isVisible()) missing += recoiled(i, event);
      if (!particle.isLepton() || !particle.isCharged()) continue;
      if (particle.idAbs() != 15) ++leptons;
      if ((*hard)[particle.mother1()].idAbs() == 24) fromW.push_back(recoiled(i, event));
    }
    double mt = 0;
    for (const Vec4& lepton : fromW) {
      mt = std::max(mt, Pythia8::sqrtpos(2 * lepton.pT() * missing.pT() * (1 - cosphi(lepton, missing))));
    }
    return std::max({factor("met", missing.pT()), factor("mt", mt), factor("leptons", leptons)});
  }

  int factor(const std::string& name, double value) const {
    const std::vector<int> steps = settingsPtr->mvec("Prescale:" + name);
    int largest = 1;
    for (size_t i = 0; i + 1 < steps.size(); i += 2) {
      if (value < steps[i]) largest = std::max(largest, steps[i + 1]);
    }
    return largest;
  }

  const Event* hard = nullptr;
  std::map<int, long> seen;
};

// The first emission stands for the extra parton of the matrix element.
class MergingGap : public Pythia8::UserHooks {
 public:
  bool canVetoStep() override { return true; }
  bool doVetoStep(int position, int, int, const Event& event) override {
    if (position == 5) return false;  // That is a step in a resonance's decay.
    const double scale = settingsPtr->parm("Merging:gapPT");
    bool hasHardJet = false;
    bool hasSlowParticle = false;
    for (int i = 0; i < event.size(); ++i) {
      const Pythia8::Particle& particle = event[i];
      if (!particle.isFinal() || particle.colType() == 0) continue;
      if (particle.isParton() && particle.pT() > scale) hasHardJet = true;
      if (!particle.isParton() && particle.pT() < scale) hasSlowParticle = true;
    }
    return hasHardJet && hasSlowParticle;
  }
};

// Pythia takes vetoed events off the cross section, but the others stand for them.
void undoVetoes(Pythia8::Info info, int weight, HepMC3::GenEvent& event) {
  double picobarns = 0;
  for (const int code : info.codesHard()) {
    if (info.nAccepted(code) > 0) picobarns += 1e9 * info.sigmaGen(code) * info.nSelected(code) / info.nAccepted(code);
  }
  event.cross_section()->set_cross_section(picobarns, picobarns * info.sigmaErr() / info.sigmaGen());
  for (double& each : event.weights()) each *= weight;
}

int main(int count, char** arguments) {
  std::ofstream events("/dev/fd/" + std::to_string(dup(1)), std::ios::app);
  dup2(2, 1);
  Pythia8::Pythia pythia("../share/Pythia8/xmldoc", false);
  const std::vector<std::string> prescales = {"Prescale:met", "Prescale:mt", "Prescale:leptons"};
  for (const std::string& name : prescales) pythia.settings.addMVec(name, {}, false, false, 0, 0);
  pythia.settings.addParm("Merging:gapPT", 0, true, false, 0, 0);
  if (!events || !pythia.readString("Print:quiet = on") || !pythia.readFile(arguments[1])) return 1;
  for (int i = 2; i < count; ++i) {
    if (!pythia.readString(arguments[i])) return 1;
  }
  std::shared_ptr<Prescale> prescale;
  for (const std::string& name : prescales) {
    const std::vector<int> steps = pythia.settings.mvec(name);
    if (steps.size() % 2 != 0) {
      std::cerr << name << " needs pairs of a threshold and a factor, as in {250, 40, 550, 5}." << std::endl;
      return 1;
    }
    if (!steps.empty()) prescale = std::make_shared<Prescale>();
  }
  const bool hasGap = pythia.parm("Merging:gapPT") > 0;
  const bool hasVetoes = prescale || hasGap;
  if (hasVetoes && pythia.mode("Beams:frameType") >= 4) {
    std::cerr << "A prescale or a gap works with Pythia's own processes, and not with an LHE file." << std::endl;
    return 1;
  }
  if (prescale) pythia.addUserHooksPtr(prescale);
  if (hasGap) pythia.addUserHooksPtr(std::make_shared<MergingGap>());
  if (!pythia.init()) return 1;
  HepMC3::Pythia8ToHepMC3 converter;
  HepMC3::WriterAscii writer(events);
  int errors = 0;
  for (int left = pythia.mode("Main:numberOfEvents"); left > 0;) {
    if (pythia.next()) {
      HepMC3::GenEvent event;
      converter.fill_next_event(pythia, &event);
      if (hasVetoes) undoVetoes(pythia.info, prescale ? std::max(prescale->weight, 1) : 1, event);
      writer.write_event(event);
      --left;
    } else if (pythia.info.atEndOfFile()) {
      break;
    } else if (++errors > pythia.mode("Main:timesAllowErrors")) {
      std::cerr << "Pythia has failed on more events than Main:timesAllowErrors allows." << std::endl;
      _exit(1);  // Without the closing line, so that the reader knows the run to be incomplete.
    }
  }
  writer.close();
}
"""


def program_for(prefix: Path) -> Path:
    """Compiles the source once for each installation of Pythia."""
    library = max(path.stat().st_mtime for path in (prefix / "lib").glob("libpythia8.*"))
    key = hashlib.sha256(f"{prefix} {library} {SOURCE}".encode()).hexdigest()[:16]
    program = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "cutflow" / f"pythia-{key}"
    if program.exists():
        return program
    program.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=program.parent) as scratch:
        built = Path(scratch, "pythia")
        command = [os.environ.get("CXX", "c++"), "-O1", "-std=c++17", "-xc++", "-", "-o", str(built)]
        command += [f"-I{prefix}/include", f"-L{prefix}/lib", f"-Wl,-rpath,{prefix}/lib", "-lpythia8", "-lHepMC3"]
        if subprocess.run(command, input=SOURCE, text=True, stdout=sys.stderr, check=False).returncode != 0:
            sys.exit("The program that runs Pythia does not compile. Is HepMC3 installed beside Pythia?")
        built.replace(program)
    return program


def main() -> None:
    if len(sys.argv) < 2 or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    config = shutil.which("pythia8-config")
    if config is None:
        sys.exit("pythia8-config is not on the PATH. Install it: conda install -c conda-forge pythia8 hepmc3")
    prefix = Path(config).resolve().parent.parent
    os.environ.setdefault("PYTHIA8DATA", str(prefix / "share" / "Pythia8" / "xmldoc"))
    program = program_for(prefix)
    os.execv(program, [str(program), *sys.argv[1:]])


if __name__ == "__main__":
    main()
