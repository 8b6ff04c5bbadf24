#include "plots/map_image.h"

#include <cmath>

namespace spinsketch::ui {

QImage mapImage(const ColourMap& map)
{
    QImage image(map.columns, map.rows, QImage::Format_ARGB32_Premultiplied);
    auto value = map.values.begin();
    for (int row = map.rows - 1; row >= 0; --row)
        for (int column = 0; column < map.columns; ++column, ++value)
            image.setPixel(column, row,
                           std::isnan(*value) ? 0
                                              : scaleColour(map.colours, map.bar.range.fractionOf(*value)));
    return image;
}

QList<QLineF> contourLines(const ColourMap& map)
{
    QList<QLineF> lines;
    if (map.contourField.empty())
        return lines;
    const auto fieldAt = [&](QPoint node) {
        return map.contourField[static_cast<std::size_t>(node.y()) * map.columns + node.x()];
    };
    for (int row = 0; row + 1 < map.rows; ++row) {
        for (int column = 0; column + 1 < map.columns; ++column) {
            const std::array<QPoint, 4> corners{
                {{column, row}, {column + 1, row}, {column + 1, row + 1}, {column, row + 1}}};
            std::optional<QPointF> entry;
            for (std::size_t side = 0; side < corners.size(); ++side) {
                const QPoint from = corners[side];
                const QPoint to = corners[(side + 1) % corners.size()];
                const double share = fieldAt(from) / (fieldAt(from) - fieldAt(to));
                if ((fieldAt(from) > 0) == (fieldAt(to) > 0) || !std::isfinite(share))
                    continue;
                const QPointF node = QPointF(from) + share * QPointF(to - from);
                const QPointF crossing(map.x.at(node.x() / (map.columns - 1)),
                                       map.y.at(node.y() / (map.rows - 1)));
                if (entry)
                    lines.push_back({*entry, crossing});
                entry = entry ? std::nullopt : std::optional(crossing);
            }
        }
    }
    return lines;
}

} // namespace spinsketch::ui
