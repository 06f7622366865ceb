// The peer of bench_skims.py: snapshot INPUT OUTPUT LEAST_JETS ALGORITHM LEVEL

#include <ROOT/RDataFrame.hxx>
#include <map>
#include <string>

int main(int count, char** words) {
  if (count != 6) return 2;
  using Algorithm = ROOT::RCompressionSetting::EAlgorithm;
  const std::map<std::string, Algorithm::EValues> algorithms{
      {"zstd", Algorithm::kZSTD}, {"zlib", Algorithm::kZLIB}, {"lz4", Algorithm::kLZ4}};
  ROOT::RDF::RSnapshotOptions options;
  options.fCompressionAlgorithm = algorithms.at(words[4]);
  options.fCompressionLevel = std::stoi(words[5]);
  const int least = std::stoi(words[3]);
  ROOT::RDataFrame events("Events", words[1]);
  events.Filter([least](const ROOT::RVecF& pt) { return ROOT::VecOps::Sum(pt > 30) >= least; }, {"Jet_pt"})
      .Snapshot("Events", words[2], events.GetColumnNames(), options);
}
