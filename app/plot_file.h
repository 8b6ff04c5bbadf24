#pragma once

#include "request.h"

#include <spinsketch/synthesis/synthesize.h>

namespace spinsketch::app {

/// Throws InputError if --plot and its options cannot be served.
void checkPlotRequest(const Request& request);

/// The bytes for --plot: the window's own plots, drawn without a display.
std::string plotFile(const Request& request, const Design& design, Synthesis synthesis,
                     const std::stop_token& stop);

} // namespace spinsketch::app
