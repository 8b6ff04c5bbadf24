#pragma once

// How each quantity of a response is plotted.

#include "plots/plot_data.h"

#include <spinsketch/simulation/response.h>

namespace spinsketch::ui {

/// As valuesOf(), but an infidelity as its logarithm.
std::vector<double> plottedValues(const Response& response, Quantity quantity, const Target& target);

Ink inkOf(Quantity quantity);
ColourScale coloursOf(Quantity quantity);

/// `largest` is the highest plotted value that should fit.
PlotAxis quantityAxis(Quantity quantity, double largest);

} // namespace spinsketch::ui
