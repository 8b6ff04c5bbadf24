#pragma once

#include "plots/plot_data.h"

#include <QImage>
#include <QLineF>

namespace spinsketch::ui {

/// One pixel for each node, with the highest y at the top. A NaN is transparent.
QImage mapImage(const ColourMap& map);

/// The contour as short pieces, in values, by marching squares.
QList<QLineF> contourLines(const ColourMap& map);

} // namespace spinsketch::ui
