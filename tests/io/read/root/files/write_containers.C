// Writes the files of this folder that try the container itself: `root -b -q write_containers.C`, run from here.
// Every value follows from its entry's number, as the tests expect.
#include <TFile.h>
#include <TSystem.h>
#include <TTree.h>
#include <ROOT/RNTupleModel.hxx>
#include <ROOT/RNTupleWriter.hxx>

TTree* filled(const char* name, const char* branch, int entries, int factor = 1) {
  auto* tree = new TTree(name, "");
  static Int_t value;
  tree->Branch(branch, &value, 400);
  for (int entry = 0; entry < entries; ++entry) {
    value = entry * factor;
    tree->Fill();
  }
  return tree;
}

void fill_on(TTree* tree, int entries) {
  Int_t value;
  tree->SetBranchAddress("x", &value);
  for (int left = entries; left > 0; --left) {
    value = tree->GetEntries();
    tree->Fill();
  }
}

/// As the disk holds it at this moment, which is what a killed job leaves.
void snapshot(TFile& file, const char* path) {
  file.Flush();
  gSystem->CopyFile(file.GetName(), path, true);
}

void write_tidied() {
  for (const char* path : {"after_delete.root", "after_overwrite.root"}) {
    TFile file(path, "RECREATE");
    filled("Events", "x", 100)->Write();
  }
  for (const char* path : {"after_delete.root", "after_overwrite.root"}) {
    TFile file(path, "UPDATE");
    if (TString(path).Contains("delete")) filled("Other", "y", 500)->Write();
    else TNamed("note", gSystem->GetFromPipe("seq 500").Data()).Write();
  }
  {
    TFile file("after_delete.root", "UPDATE");
    file.Get<TTree>("Other")->Delete("all");
  }
  TFile file("after_overwrite.root", "UPDATE");
  TNamed("note", "").Write(nullptr, TObject::kOverwrite);
}

void write_unclosed() {
  TFile file("open.root", "RECREATE");
  file.mkdir("run")->cd();
  TTree* tree = filled("Events", "x", 200);
  snapshot(file, "killed_before_a_save.root");
  tree->AutoSave();
  fill_on(tree, 100);
  tree->AutoSave();
  fill_on(tree, 200);
  snapshot(file, "killed_after_300.root");
  tree->AutoSave("SaveSelf");
  fill_on(tree, 100);
  tree->AutoSave();
  fill_on(tree, 200);
  snapshot(file, "killed_after_600.root");
  tree->Write();
  file.Close();
  TFile again("open.root", "UPDATE");
  fill_on(again.Get<TTree>("run/Events"), 2000);
  snapshot(again, "killed_in_an_update.root");
  gSystem->Unlink("open.root");
}

void write_friends() {
  TFile other("friend.root", "RECREATE");
  filled("scores", "score", 100, 3)->Write();
  other.Close();
  TFile file("with_friends.root", "RECREATE");
  filled("twin", "x", 100, 2)->Write();
  filled("short", "s", 99)->Write();
  TTree* sorted = filled("sorted", "x", 100, -1);
  sorted->BuildIndex("-x");
  sorted->Write();
  TTree* tree = filled("Events", "x", 100);
  tree->SetWeight(0.25);
  tree->SetAlias("twice", "2 * x");
  tree->AddFriend("scores", "friend.root");
  tree->AddFriend("second = twin");
  tree->AddFriend("short");
  tree->AddFriend("sorted");
  tree->Write();
}

/// Every type of column, in small pages and several clusters and groups, with fields that are added late.
void write_rntuple(const char* path, int compression) {
  using namespace ROOT;
  using Type = ENTupleColumnType;
  auto model = RNTupleModel::CreateBare();
  std::vector<std::function<void(REntry&, int)>> fillers;
  const auto add = [&]<class T>(auto& to, const char* name, T (*value)(int), auto... tune) {
    auto field = std::make_unique<RField<T>>(name);
    (tune(*field), ...);
    to.AddField(std::move(field));
    fillers.push_back([=](REntry& row, int entry) { *row.GetPtr<T>(name) = value(entry); });
  };
  const auto as = [](Type type) { return [type](RFieldBase& field) { field.SetColumnRepresentatives({{type}}); }; };
  add(*model, "flag", +[](int i) { return i % 3 == 0; });
  add(*model, "i8", +[](int i) { return std::int8_t(-i); });
  add(*model, "u8", +[](int i) { return std::uint8_t(i); });
  add(*model, "i16", +[](int i) { return std::int16_t(-211 * i); });
  add(*model, "u16", +[](int i) { return std::uint16_t(211 * i); });
  add(*model, "i32", +[](int i) { return std::int32_t(14000001u * i); });
  add(*model, "u32", +[](int i) { return 14000001u * i; });
  add(*model, "i64", +[](int i) { return std::int64_t(INT64_MIN + i); });
  add(*model, "u64", +[](int i) { return std::uint64_t((1ull << 62) + i); });
  const auto real = +[](int i) { return float((i - 150) / 7.0); };
  add(*model, "f32", real);
  add(*model, "f64", +[](int i) { return (i - 150) / 7.0; });
  add(*model, "half", +[](int i) { return i == 0 ? INFINITY : std::ldexp(float(i - 150), i % 30 - 24); }, as(Type::kReal16));
  add(*model, "truncated", real, [](RField<float>& field) { field.SetTruncated(13); });
  add(*model, "quantised", real, [](RField<float>& field) { field.SetQuantized(-25, 30, 11); });
  add(*model, "quantised64", +[](int i) { return (i - 150) / 7.0; }, [](RField<double>& field) { field.SetQuantized(-25, 30, 32); });
  const auto list = +[](int i) { return std::vector<float>(i % 4 * (i / 50 != 2), i); };
  add(*model, "list", list);
  add(*model, "list32", list, as(compression ? Type::kSplitIndex32 : Type::kIndex32));
  add(*model, "flags", +[](int i) { return std::vector<bool>(i % 5, i % 2); });
  add(*model, "matrix", +[](int i) { return std::array<std::array<int, 2>, 2>{{{i, 1}, {2, -i}}}; });
  add(*model, "triples", +[](int i) { return std::vector<std::array<int, 3>>(i % 3, {i, 0, -i}); });
  add(*model, "pairs", +[](int i) { return std::vector<std::pair<int, float>>(i % 3, {i, 0.5f}); });
  add(*model, "maybe", +[](int i) { return i % 2 ? std::optional<int>(i) : std::nullopt; });
  add(*model, "label", +[](int i) { return std::to_string(i); });
  add(*model, "nested", +[](int i) { return std::vector<std::vector<int>>(i % 2, {i}); });
  add(*model, "either", +[](int i) { return std::variant<int, float>(i); });
  model->AddProjectedField(std::make_unique<RField<RNTupleCardinality<std::uint32_t>>>("length"), [](auto&) { return "list"; });
  RNTupleWriteOptions options;
  options.SetCompression(compression);
  options.SetInitialUnzippedPageSize(64);
  options.SetMaxUnzippedPageSize(200);
  const auto writer = RNTupleWriter::Recreate(std::move(model), "Events", path, options);
  for (int entry = 0; entry < 300; ++entry) {
    if (entry == 170) {
      const auto updater = writer->CreateModelUpdater();
      updater->BeginUpdate();
      add(*updater, "late", +[](int i) { return i; });
      add(*updater, "late_list", +[](int i) { return std::vector<int>(i % 3, i); });
      updater->CommitUpdate();
    }
    const auto row = writer->CreateEntry();
    for (const auto& fill : fillers) fill(*row, entry);
    writer->Fill(*row);
    if (entry == 99 || entry == 149 || entry == 150) writer->CommitCluster(entry == 149);
  }
}

void write_containers() {
  write_tidied();
  write_unclosed();
  write_friends();
  write_rntuple("rntuple_zstd.root", 505);
  write_rntuple("rntuple_plain.root", 0);
}
