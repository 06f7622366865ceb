#pragma once

#include "cutflow/cards/bind/binder.hpp"

namespace cutflow::cards::bind {

/// Binds what the card adds to a skim. An object, or a list of them, gives a column for each member.
std::vector<BoundCard::Added> bind_added_columns(Binder& binder);

}  // namespace cutflow::cards::bind
