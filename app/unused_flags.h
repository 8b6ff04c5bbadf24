#pragma once

#include "request.h"

#include <spinsketch/formats/report.h>

namespace spinsketch::app {

/// A note for each flag that was given but had nothing to act on.
std::vector<std::string> notesOnUnusedFlags(const Request& request, const Report& report);

} // namespace spinsketch::app
