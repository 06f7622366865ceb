#pragma once

#include "cutflow/io/read/reader.hpp"

namespace cutflow {

/// One view of a run's events. Its reader gives whole objects.
struct JoinedPart {
  std::string name;
  std::unique_ptr<Reader> reader;
  Level level = Level::detector;
  JetClass jet_class = JetClass::none;  ///< That its jets are given, at the detector level.
  bool hides_jets = false;              ///< At another level, it then gives no objects at all.
};

/// Events that have the objects of all the parts, and the weights and cross sections of the first. The parts have the
/// same events in the same order. Only partons that follow hadrons may have more, and are matched by the incoming pair.
/// An idle reader gives no event.
std::unique_ptr<Reader> join(std::vector<JoinedPart> parts, const Needs& needs, bool idle);

}  // namespace cutflow
