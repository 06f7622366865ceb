#pragma once

#include "cutflow/core/module.hpp"
#include "cutflow/core/range.hpp"

namespace cutflow {

/// What must be done, and read from the file, before something can be evaluated.
struct Prerequisites {
  std::vector<std::size_t> stages;    ///< Places in Pipeline::stages.
  unsigned required = 0, wanted = 0;  ///< bit(Need)
  std::size_t auxiliary = 0;
};

struct PipelineStage {
  Stage run;
  Prerequisites after;
};

/// A number that every event has, or lacks.
struct Variable {
  Expression value;  ///< Its inputs are value slots.
  Display display;
  Prerequisites after;
};

struct Cut {
  std::string name;   ///< Unique in its region, such as ATM_002.
  std::string label;  ///< In words, such as "MT2_W >= 175 GeV".
  std::string tier;   ///< Neighbouring cuts with the same tier, if it is not empty, share a row of a .cut file.
  Variable variable;
  Range range;
  bool inverted = false;  ///< It keeps the events that are not in the range, those without a value included.
};

/// Cuts that follow the main ones.
struct Region {
  std::string name;
  std::vector<Cut> cuts;
};

/// A value that is written out for each surviving event.
struct Column {
  std::string name;
  ValueSlot slot;
  Precision precision = Precision::scientific;
  Prerequisites after;
  bool automatic = false;  ///< The card did not ask for it, so a file may lack what it needs.
};

/// A histogram of the survivors that the card asks for.
struct Plot {
  std::string name;
  Variable variable;
  std::vector<double> edges;
};

/// A compiled card.
struct Pipeline {
  std::vector<PipelineStage> stages;  ///< Each comes after its prerequisites.
  std::vector<Cut> cuts;
  std::vector<Region> regions;
  std::vector<Column> columns;
  std::vector<Plot> plots;
  std::vector<std::string> notices;   ///< By NoticeSlot.
  std::vector<std::string> programs;  ///< Other programs that it runs.
  Needs reading;                      ///< The part of the needs that does not depend on which stages run.
  std::size_t list_slots = 1, value_slots = 1;
};

}  // namespace cutflow
