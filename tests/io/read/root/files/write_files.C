// Writes the ROOT files of this folder, whose values are made up: `root -b -q write_files.C`, run from here.
// uproot cannot write split classes, std::vector branches or baskets within a tree, so the tests ship these files.
#include <TClonesArray.h>
#include <TFile.h>
#include <TRandom3.h>
#include <TTree.h>

struct Header : TObject {
  Long64_t Number;
  Float_t Weight, CrossSection, CrossSectionError;
  ClassDef(Header, 1);
};
struct Lepton : TObject {
  Float_t PT, Eta, Phi, EhadOverEem;
  Int_t Charge;
  ClassDef(Lepton, 1);
};
struct Cluster : TObject {
  Float_t PT, Eta, Phi, Mass, EhadOverEem, Tau[3];
  UInt_t BTag, TauTag;
  Int_t Charge;
  ClassDef(Cluster, 2);
};
struct Cell : TObject {
  Float_t ET, Eta, Phi;
  ClassDef(Cell, 1);
};
struct Imbalance : TObject {
  Float_t MET, Phi;
  ClassDef(Imbalance, 1);
};

void write_shapes(const char* path, int compression, int entries) {
  TFile file(path, "RECREATE", "", compression);
  file.mkdir("run")->mkdir("first")->cd();
  TTree tree("shapes", "");
  TRandom3 random(1);
  Int_t n;
  Bool_t flag;
  Char_t small;
  UShort_t word;
  ULong64_t large;
  Float_t counted[5], grid[5][2];
  Double_t fixed[3];
  Float16_t half;
  Double32_t ranged;
  char label[] = "text";
  struct {
    Double_t a;
    Int_t b;
  } pair;
  std::vector<float> floats;
  std::vector<int> integers;
  std::vector<bool> flags;
  std::vector<double> doubles;
  const int basket = 1000;
  tree.Branch("n", &n, "n/I", basket);
  tree.Branch("flag", &flag, "flag/O", basket);
  tree.Branch("small", &small, "small/B", basket);
  tree.Branch("word", &word, "word/s", basket);
  tree.Branch("large", &large, "large/l", basket);
  tree.Branch("counted", counted, "counted[n]/F", basket);
  tree.Branch("grid", grid, "grid[n][2]/F", basket);
  tree.Branch("fixed", fixed, "fixed[3]/D", basket);
  tree.Branch("half", &half, "half/f[0,0,10]", basket);
  tree.Branch("ranged", &ranged, "ranged/d[-4,4,20]", basket);
  tree.Branch("label", label, "label/C", basket);
  tree.Branch("pair", &pair, "a/D:b/I", basket);
  tree.Branch("floats", &floats, basket);
  tree.Branch("integers", &integers, basket);
  tree.Branch("flags", &flags, basket);
  tree.Branch("doubles", &doubles, basket);
  for (int entry = 0; entry < entries; ++entry) {
    const auto value = [&] { return random.Integer(64) / 8.0 - 4; };
    n = random.Integer(5);
    flag = entry % 3;
    small = -entry;
    word = 65000 + entry;
    large = (1ULL << 62) + entry;
    half = value();
    ranged = value();
    pair = {value(), -entry};
    for (double& x : fixed) x = value();
    floats.clear();
    integers.clear();
    flags.clear();
    doubles.clear();
    for (int i = 0; i < n; ++i) {
      counted[i] = value();
      grid[i][0] = value();
      grid[i][1] = value();
      floats.push_back(value());
      integers.push_back(8 * value());
      flags.push_back(value() > 0);
      doubles.push_back(value());
    }
    tree.Fill();
    if (entry == entries / 2) tree.Write();  // An earlier cycle.
  }
  gDirectory->WriteTObject(&tree);  // Unlike Write(), this leaves the open baskets within the tree.
}

void write_delphes(const char* path, int compression, double cross_section) {
  TFile file(path, "RECREATE", "", compression);
  TTree tree("Delphes", "");
  TRandom3 random(2);
  std::map<std::string, TClonesArray*> arrays;
  std::map<std::string, Int_t> sizes;
  const std::vector<std::pair<std::string, const char*>> collections{
      {"Event", "Header"}, {"Track", "Lepton"}, {"Tower", "Cell"},    {"Photon", "Lepton"},      {"Electron", "Lepton"},
      {"Muon", "Lepton"},  {"Jet", "Cluster"},  {"KTjet", "Cluster"}, {"MissingET", "Imbalance"}};
  for (const auto& [name, type] : collections) {
    tree.Branch(name.c_str(), &(arrays[name] = new TClonesArray(type)), 4000);
    tree.Branch((name + "_size").c_str(), &sizes[name], (name + "_size/I").c_str());
  }
  for (int entry = 0; entry < 12; ++entry) {
    for (auto& [name, array] : arrays) {
      array->Clear();
      sizes[name] = 0;
    }
    const auto add = [&](const char* name) { return arrays[name]->ConstructedAt(sizes[name]++); };
    const auto aim = [&](auto* object) {
      object->Eta = random.Uniform(-1, 1);
      object->Phi = random.Uniform(-3.14, 3.14);
    };
    auto* header = (Header*)add("Event");
    header->Number = 101 + entry;
    header->Weight = entry == 4 ? -2.5 : 2.5;
    header->CrossSection = cross_section * (1 + (11 - entry) / 64.0);
    header->CrossSectionError = cross_section / 8;
    const int most = entry == 7 ? 1 : 3;  // One event is empty.
    for (const std::string name : {"Track", "Photon", "Electron", "Muon"}) {
      for (int left = random.Integer(most) * (name == "Track" ? 12 : 1); left > 0; --left) {
        auto* lepton = (Lepton*)add(name.c_str());
        aim(lepton);
        lepton->PT = 5 + random.Exp(name == "Track" ? 3 : 40);
        lepton->Charge = random.Integer(2) * 2 - 1;
        lepton->EhadOverEem = random.Exp(0.1);
      }
    }
    for (int left = 10 * (most - 1); left > 0; --left) {
      auto* cell = (Cell*)add("Tower");
      aim(cell);
      cell->ET = random.Exp(20);
    }
    for (const char* name : {"Jet", "KTjet"}) {
      for (int left = random.Integer(2 * most - 1); left > 0; --left) {
        auto* jet = (Cluster*)add(name);
        aim(jet);
        jet->PT = 20 + random.Exp(50);
        jet->Mass = random.Uniform(-1, 15);
        jet->EhadOverEem = random.Exp(2);
        jet->BTag = random.Integer(8);
        jet->TauTag = random.Integer(4) == 0;
        jet->Charge = random.Integer(2) * 2 - 1;
        for (float& tau : jet->Tau) tau = random.Integer(8);
      }
    }
    auto* missing = (Imbalance*)add("MissingET");
    missing->MET = random.Exp(60);
    missing->Phi = random.Uniform(-3.14, 3.14);
    tree.Fill();
  }
  tree.Write();
}

void write_files() {
  write_shapes("shapes_zlib.root", 101, 100);
  write_shapes("shapes_lzma.root", 207, 100);
  write_shapes("shapes_lz4.root", 404, 100);
  write_shapes("shapes_zstd.root", 505, 100);
  write_delphes("delphes.root", 101, 0);
  write_delphes("delphes_cross_section.root", 505, 40);
}
