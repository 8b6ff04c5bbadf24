#pragma once

#include "plots/plot_data.h"

namespace spinsketch::ui {

struct Tick {
    double value;
    QString label;
};

/// Round values within the axis, at most about `most` of them.
std::vector<Tick> ticksOf(const PlotAxis& axis, double most);

/// The least of 1, 2, 5, 10 … (or 0.1, 0.2 …) that is not below a positive value.
double roundUp125(double value);

} // namespace spinsketch::ui
