#pragma once

// What a plot has besides the axes, grid and lines that Qt Charts draws.

#include "plots/plot_frame.h"

#include <QImage>
#include <QPainter>
#include <QPalette>

namespace spinsketch::ui {

/// A plot's data, made ready for its frame.
struct PreparedPlot {
    PlotData data;
    PlotFrame frame;
    std::vector<QList<QPointF>> curves; ///< Thinned.
    QImage image;
    QList<QLineF> contour;
};

QPen penOf(const Curve& curve, const QPalette& palette);

/// Behind the lines: the colour map, shaded ranges and fills.
void paintBackdrop(QPainter& painter, const PreparedPlot& plot, const QPalette& palette);

/// Around the frame, within `bounds`: axis titles, caption, legend and colour bar.
void paintLabels(QPainter& painter, const PreparedPlot& plot, const QRectF& bounds, bool hasXTitle,
                 const QPalette& palette);

void paintMarks(QPainter& painter, const PlotFrame& frame, const PlotMarks& marks, bool isMap,
                const QPalette& palette);

} // namespace spinsketch::ui
