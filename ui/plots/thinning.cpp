#include "plots/thinning.h"

#include <spinsketch/model/sketching.h>

namespace spinsketch::ui {
namespace {

using Points = std::span<const QPointF>;

/// With one neighbour on each side, so that lines leave the frame properly.
Points inView(Points points, Range x)
{
    auto first = std::partition_point(points.begin(), points.end(),
                                      [&](const QPointF& point) { return point.x() < x.low; });
    auto end =
        std::partition_point(first, points.end(), [&](const QPointF& point) { return point.x() <= x.high; });
    return {first == points.begin() ? first : first - 1, end == points.end() ? end : end + 1};
}

/// Keeps a column's first and last points too, or a long flat step would be drawn as a slope. In a stepped
/// curve they all move to one x, where a point between its neighbours adds nothing.
QList<QPointF> columnExtremes(Points points, const PlotFrame& frame, bool isStepped)
{
    const auto columnOf = [&](const QPointF& point) { return std::floor(frame.toPixel(point).x()); };
    const auto isBetween = [](double a, double middle, double b) {
        return Range::between(a, b).contains(middle);
    };
    QList<QPointF> kept;
    for (auto first = points.begin(); first != points.end();) {
        const double column = columnOf(*first);
        const auto end = std::find_if(first + 1, points.end(),
                                      [&](const QPointF& point) { return columnOf(point) > column; });
        const auto [lowest, highest] =
            std::minmax_element(first, end, [](const QPointF& a, const QPointF& b) { return a.y() < b.y(); });
        for (const auto source : {first, std::min(lowest, highest), std::max(lowest, highest), end - 1}) {
            const QPointF point(isStepped ? first->x() : source->x(), source->y());
            const qsizetype count = kept.size();
            if (count >= 2 && kept[count - 2].x() == point.x() &&
                isBetween(kept[count - 2].y(), kept.back().y(), point.y()))
                kept.back() = point;
            else if (count == 0 || kept.back().x() != point.x() || kept.back().y() != point.y())
                kept.push_back(point);
        }
        first = end;
    }
    return kept;
}

QList<QPointF> barOutlines(const QList<QPointF>& tops)
{
    const QPointF half(0.35, 0);
    QList<QPointF> outline;
    for (const QPointF& top : tops)
        outline << QPointF(top.x(), 0) - half << top - half << top + half << QPointF(top.x(), 0) + half;
    return outline;
}

} // namespace

QList<QPointF> thinned(const Curve& curve, const PlotFrame& frame)
{
    if (curve.style == Curve::Style::Bars)
        return barOutlines(curve.points);
    QList<QPointF> points =
        columnExtremes(inView({curve.points.data(), static_cast<std::size_t>(curve.points.size())}, frame.x),
                       frame, curve.isStepped());
    if (curve.isStepped() || curve.style == Curve::Style::MarkedLine || points.size() < 3 ||
        points.size() > 1000)
        return points;

    Polyline line;
    for (const QPointF& point : points)
        line.points.push_back({point.x(), point.y()});
    points.clear();
    for (const auto& [x, y] : simplified(line, 0.2 * frame.y.width() / frame.area.height()).points)
        points.push_back({x, y});
    return points;
}

} // namespace spinsketch::ui
