#include <spinsketch/model/sketching.h>

#include <spinsketch/support/limits.h>

#include <Eigen/Core>

#include <cmath>

namespace spinsketch {
namespace {

constexpr std::size_t samplesPerLine = 201;
constexpr double invisibleDeg = 0.1;

/// Sketches are saved as text, where a hundredth of a degree is plenty.
double tidyAngleDeg(double angleDeg)
{
    return std::isfinite(angleDeg)
               ? std::round(std::clamp(angleDeg, -limits::angleDeg, limits::angleDeg) * 100) / 100
               : 0;
}

/// Even points with few digits, for the same reason.
std::vector<double> tidyPoints(Range range, std::size_t count)
{
    const double perUnit = std::pow(10, 6 - std::floor(std::log10(range.width())));
    std::vector<double> points = evenPoints(range, count);
    for (std::size_t i = 1; i + 1 < count; ++i)
        points[i] = std::round(points[i] * perUnit) / perUnit;
    return points;
}

/// The value just below x, which differs from that at x on a step.
double angleDegBelow(const Polyline& line, double x)
{
    const auto at = std::find_if(line.points.begin(), line.points.end(),
                                 [&](const ControlPoint& point) { return point.x == x; });
    return at != line.points.end() ? at->angleDeg : line.angleDegAt(x);
}

template <typename Change>
ProfileGrid withEachNode(ProfileGrid grid, const Change& change)
{
    for (std::size_t row = 0; row < grid.b1Scales.size(); ++row)
        for (std::size_t column = 0; column < grid.positions.size(); ++column)
            if (const std::optional<double> angleDeg =
                    change(Spin{grid.b1Scales[row], grid.positions[column]}, grid.anglesDeg[row][column]))
                grid.anglesDeg[row][column] = tidyAngleDeg(*angleDeg);
    return grid;
}

} // namespace

Polyline asPolyline(const Profile& profile, Axis over, Range range, const Spin& section)
{
    if (const auto* own = std::get_if<Polyline>(&profile); own != nullptr && own->over == over)
        return *own;
    const ProfileFunction angleDeg = compile(profile);
    Polyline line{over, {}};
    const auto pointAt = [&](double x) {
        return ControlPoint{x, tidyAngleDeg(angleDeg(section.with(over, x)))};
    };
    for (const double x : tidyPoints(range, samplesPerLine)) {
        // A step is a rise that stays when its interval is halved again and again.
        constexpr int mostHalvings = 40;
        const ControlPoint next = pointAt(x);
        ControlPoint below = line.points.empty() ? next : line.points.back();
        ControlPoint above = next;
        int halvings = 0;
        for (; halvings < mostHalvings && std::abs(above.angleDeg - below.angleDeg) > 1; ++halvings) {
            const ControlPoint middle = pointAt((below.x + above.x) / 2);
            (std::abs(middle.angleDeg - below.angleDeg) > std::abs(above.angleDeg - middle.angleDeg)
                 ? above
                 : below) = middle;
        }
        if (halvings == mostHalvings) {
            const double perUnit = std::pow(10, 9 - std::floor(std::log10(range.width())));
            const double place =
                Range{line.points.back().x, x}.clamp(std::round(above.x * perUnit) / perUnit);
            line.points.insert(line.points.end(), {{place, below.angleDeg}, {place, above.angleDeg}});
        }
        line.points.push_back(next);
    }
    line.points.erase(std::unique(line.points.begin(), line.points.end()), line.points.end());
    return simplified(line, invisibleDeg);
}

Polyline spliced(const Polyline& line, const std::vector<ControlPoint>& piece, double ramp)
{
    const Range replaced{piece.front().x - ramp, piece.back().x + ramp};
    Polyline result{line.over, {}};
    const auto add = [&](const ControlPoint& point) {
        if (result.points.empty() || result.points.back() != point)
            result.points.push_back(point);
    };
    for (const ControlPoint& point : line.points)
        if (point.x < replaced.low)
            add(point);
    add({replaced.low, angleDegBelow(line, replaced.low)});
    std::for_each(piece.begin(), piece.end(), add);
    add({replaced.high, line.angleDegAt(replaced.high)});
    for (const ControlPoint& point : line.points)
        if (point.x > replaced.high)
            add(point);
    return result;
}

Polyline simplified(const Polyline& line, double toleranceDeg)
{
    const std::vector<ControlPoint>& points = line.points;
    std::vector<bool> keeps(points.size(), false);
    keeps.front() = keeps.back() = true;
    std::vector<std::pair<std::size_t, std::size_t>> spans{{0, points.size() - 1}};
    while (!spans.empty()) {
        const auto [first, last] = spans.back();
        spans.pop_back();
        const Range chord{points[first].x, points[last].x};
        std::size_t furthest = first;
        double distance = toleranceDeg;
        for (std::size_t i = first + 1; i < last && chord.width() > 0; ++i) {
            const double onChord =
                std::lerp(points[first].angleDeg, points[last].angleDeg, chord.fractionOf(points[i].x));
            if (std::abs(points[i].angleDeg - onChord) > distance)
                std::tie(furthest, distance) = std::pair(i, std::abs(points[i].angleDeg - onChord));
        }
        if (furthest != first) {
            keeps[furthest] = true;
            spans.insert(spans.end(), {{first, furthest}, {furthest, last}});
        }
    }
    Polyline result{line.over, {}};
    for (std::size_t i = 0; i < points.size(); ++i)
        if (keeps[i])
            result.points.push_back(points[i]);
    return result;
}

Polyline smoothed(const Polyline& line, Range range, double width)
{
    Polyline result{line.over, {}};
    using Taps = Eigen::Array<double, 120, 1>;
    static const Taps offsets = Taps::LinSpaced(-3, 3);
    static const Taps weights = (-offsets.square() / 2).exp();
    const auto count =
        static_cast<std::size_t>(std::clamp(range.width() / width, 1.0, samplesPerLine / 2.0)) * 2 + 1;
    for (const double x : tidyPoints(range, count)) {
        // Mirrored through each end, which so stays where it is.
        const auto mirrored = [&](double offset) {
            const double place = x + offset * width;
            const double end = range.clamp(place);
            return place == end ? line.angleDegAt(place)
                                : 2 * line.angleDegAt(end) - line.angleDegAt(range.clamp(2 * end - place));
        };
        result.points.push_back(
            {x, tidyAngleDeg((weights * offsets.unaryExpr(mirrored)).sum() / weights.sum())});
    }
    return simplified(result, invisibleDeg);
}

Polyline withRamps(const Polyline& line, double width)
{
    Polyline result = line;
    for (const double x : stepsOf(line)) {
        double half = width / 2;
        for (const ControlPoint& point : line.points)
            if (point.x != x)
                half = std::min(half, std::abs(point.x - x) / 2);
        result = spliced(result,
                         {{x - half, line.angleDegAt(x - half)}, {x + half, line.angleDegAt(x + half)}}, 0);
    }
    return result;
}

std::vector<double> stepsOf(const Polyline& line)
{
    std::vector<double> places;
    for (std::size_t i = 1; i < line.points.size(); ++i) {
        const auto [x, angleDeg] = line.points[i];
        if (x == line.points[i - 1].x && angleDeg != line.points[i - 1].angleDeg &&
            (places.empty() || places.back() != x))
            places.push_back(x);
    }
    return places;
}

void Stroke::extendTo(ControlPoint point)
{
    const double from = m_last ? m_last->x : point.x;
    const Range swept = Range::between(from, point.x);
    std::erase_if(m_points, [&](const ControlPoint& old) {
        return old.x == point.x || (swept.contains(old.x) && old.x != from);
    });
    m_points.insert(std::find_if(m_points.begin(), m_points.end(),
                                 [&](const ControlPoint& old) { return old.x > point.x; }),
                    point);
    m_last = point;
}

ProfileGrid asGrid(const Profile& profile, const Ensemble& ensemble, double offsetHz)
{
    constexpr std::size_t rows = 33;
    constexpr std::size_t columns = 101;
    const Range b1Scales = ensemble.extent(Axis::B1Scale);
    const Range positions = ensemble.extent(Axis::Position);
    const auto covers = [](const std::vector<double>& nodes, Range range, std::size_t count) {
        return nodes.size() >= count && nodes.front() <= range.low && nodes.back() >= range.high;
    };
    if (const auto* own = std::get_if<ProfileGrid>(&profile);
        own != nullptr && covers(own->b1Scales, b1Scales, rows) && covers(own->positions, positions, columns))
        return *own;
    const ProfileFunction angleDeg = compile(profile);
    return withEachNode(
        {tidyPoints(b1Scales, rows), tidyPoints(positions, columns),
         std::vector(rows, std::vector<double>(columns))},
        [&](const Spin& node, double) { return angleDeg(node.with(Axis::Offset, offsetHz)); });
}

ProfileGrid brushed(ProfileGrid grid, const Spin& from, const Spin& to, const Spin& radii, double angleDeg)
{
    const auto inRadii = [&](const Spin& spin) {
        return Eigen::Vector2d((spin.b1Scale - from.b1Scale) / radii.b1Scale,
                               (spin.position - from.position) / radii.position);
    };
    const Eigen::Vector2d track = inRadii(to);
    return withEachNode(std::move(grid), [&](const Spin& node, double oldDeg) -> std::optional<double> {
        const Eigen::Vector2d place = inRadii(node);
        const double along =
            track.isZero() ? 0 : std::clamp(place.dot(track) / track.squaredNorm(), 0.0, 1.0);
        const double distance = (place - along * track).norm();
        if (distance >= 1)
            return std::nullopt;
        const double cover = std::min(1.0, 2 * (1 - distance)); // Solid to half the radius, then fading.
        return std::lerp(oldDeg, angleDeg, cover * cover * (3 - 2 * cover));
    });
}

ProfileGrid filled(ProfileGrid grid, const Spin& corner, const Spin& opposite, double angleDeg)
{
    return withEachNode(std::move(grid), [&](const Spin& node, double) {
        const bool isInside = Range::between(corner.b1Scale, opposite.b1Scale).contains(node.b1Scale) &&
                              Range::between(corner.position, opposite.position).contains(node.position);
        return isInside ? std::optional(angleDeg) : std::nullopt;
    });
}

ProfileGrid smoothed(const ProfileGrid& grid)
{
    ProfileGrid result = grid;
    const auto neighbours = [](std::size_t i, std::size_t count) {
        return std::array{i > 0 ? i - 1 : i, i, i, std::min(i + 1, count - 1)};
    };
    for (std::size_t row = 0; row < grid.b1Scales.size(); ++row) {
        for (std::size_t column = 0; column < grid.positions.size(); ++column) {
            double sum = 0;
            for (const std::size_t r : neighbours(row, grid.b1Scales.size()))
                for (const std::size_t c : neighbours(column, grid.positions.size()))
                    sum += grid.anglesDeg[r][c];
            result.anglesDeg[row][column] = tidyAngleDeg(sum / 16);
        }
    }
    return result;
}

} // namespace spinsketch
