#include "scene/sketched_target.h"

#include <spinsketch/model/notation.h>

#include "base/conversions.h"

namespace spinsketch::ui {

SketchedTarget::SketchedTarget(const Design& design, std::size_t turn)
    : m_design(design), m_turn(turn), m_zones(zonesOf(design))
{
    for (const Zone& zone : m_zones)
        m_evaluators.emplace_back(zone.target);
}

double SketchedTarget::wantedDeg(const Spin& spin) const
{
    const std::optional<std::size_t> zone = zoneAt(m_zones, m_design.ensemble, spin);
    return zone ? m_evaluators[*zone].angleDeg(turnOf(*zone), spin) : NAN;
}

double SketchedTarget::achievedDeg(const Spin& spin, const Rotation& achieved) const
{
    const std::optional<std::size_t> zone = zoneAt(m_zones, m_design.ensemble, spin);
    if (!zone || (m_zones[*zone].band && m_zones[*zone].staysOnZ()))
        return degrees(angleBetween(achieved * m_design.target.initial, m_design.target.initial));
    return m_evaluators[*zone].achievedAngleDeg(turnOf(*zone), spin, achieved);
}

QList<QPointF> SketchedTarget::wantedPoints(const Spin& section, Axis along, std::vector<double> places) const
{
    const Profile& own = m_design.target.profile(m_turn);
    std::vector<double> bends = corners(own, along);
    if (std::holds_alternative<Polyline>(own) && m_design.target.bands.empty())
        places = {places.front(), places.back()};
    for (const Band& band : m_design.target.bands)
        if (band.over == along)
            bends.insert(bends.end(), {band.range.low, band.range.high});
    for (const double bend : bends)
        places.insert(places.end(), {std::nextafter(bend, -INFINITY), bend, std::nextafter(bend, INFINITY)});
    std::sort(places.begin(), places.end());
    QList<QPointF> points;
    for (const double place : places)
        if (const double angleDeg = wantedDeg(section.with(along, place)); std::abs(angleDeg) < 1e6)
            points.push_back({place, angleDeg});
    return points;
}

std::vector<Range> SketchedTarget::unjudged(Axis axis) const
{
    const Target& target = m_design.target;
    std::vector<Range> ranges;
    if (!target.judgesRest && target.bands.front().over == axis)
        ranges = gapsBetweenBands(target, m_design.ensemble);
    for (const IgnoredBand& band : target.ignored)
        if (band.over == axis)
            ranges.push_back(band.range);
    return ranges;
}

double SketchedTarget::usableErrorDeg(const Spin& spin) const
{
    const std::optional<std::size_t> zone = zoneAt(m_zones, m_design.ensemble, spin);
    return zone ? spinsketch::usableErrorDeg(m_design, m_zones[*zone]) : NAN;
}

std::vector<BandBox> SketchedTarget::angleBoxes(Axis axis) const
{
    std::vector<BandBox> boxes;
    for (const Zone& zone : m_zones) {
        if (!zone.band || m_design.target.bands[*zone.band].over != axis)
            continue;
        BandBox& box = boxes.emplace_back(
            BandBox{zone.ensemble.extent(axis), std::nullopt, QString::number(*zone.band + 1)});
        if (zone.toleranceDeg)
            box.label +=
                "  ±" + toText(Notation(m_design, Dimension::Error, zone.band).text(*zone.toleranceDeg, 3));
        if (const double toleranceDeg = zone.toleranceDeg.value_or(0); zone.isUniform()) {
            const double angleDeg = std::get<double>(zone.target.profile(0));
            box.y = Range{angleDeg - toleranceDeg, angleDeg + toleranceDeg};
        }
    }
    return boxes;
}

std::vector<BandBox> SketchedTarget::errorBoxes(Axis axis) const
{
    std::vector<BandBox> boxes;
    for (const Zone& zone : m_zones)
        if (zone.band && zone.toleranceDeg && m_design.target.bands[*zone.band].over == axis)
            boxes.push_back({zone.ensemble.extent(axis), Range{0, *zone.toleranceDeg}});
    return boxes;
}

} // namespace spinsketch::ui
