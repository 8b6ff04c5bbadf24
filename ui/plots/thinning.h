#pragma once

#include "plots/plot_frame.h"

namespace spinsketch::ui {

/// The points of a curve that can be told apart in a frame: those in view, at most the lowest and the highest
/// of each pixel column, and none that lie on a straight stretch. Drawing time goes with their number.
QList<QPointF> thinned(const Curve& curve, const PlotFrame& frame);

} // namespace spinsketch::ui
