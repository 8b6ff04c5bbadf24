#include "engine/view_settings.h"

#include "document/conversions.h"

#include <spinsketch/formats/report.h>

#include <QObject>

namespace spinsketch::ui {
namespace {

/// The axis that the profile is drawn over, if the ensemble has it; else the one that targets usually vary
/// along.
Axis naturalAxis(const Design& design, const ViewSettings& view)
{
    if (const std::vector<Band>& bands = design.target.bands;
        !bands.empty() && design.ensemble.spans(bands.front().over))
        return bands.front().over;
    const auto* line = std::get_if<Polyline>(&design.target.profile(shownTurn(design, view)));
    if (line != nullptr && design.ensemble.spans(line->over))
        return line->over;
    for (const Axis axis : {Axis::Position, Axis::Offset})
        if (design.ensemble.spans(axis))
            return axis;
    return Axis::B1Scale;
}

std::optional<Axis> otherSpannedAxis(const Design& design, Axis along)
{
    for (const Axis axis : design.ensemble.axes())
        if (axis != along)
            return axis;
    return std::nullopt;
}

} // namespace

PlotAxes sketchAxes(const Design& design, const ViewSettings& view)
{
    const Axis along =
        view.along && design.ensemble.spans(*view.along) ? *view.along : naturalAxis(design, view);
    const bool sharesMap = view.across && view.across != along && design.ensemble.spans(*view.across);
    return {along, sharesMap ? view.across : otherSpannedAxis(design, along)};
}

PlotAxes responseAxes(const Design& design, const ViewSettings& view)
{
    const Axis along = view.along.value_or(naturalAxis(design, view));
    if (view.across)
        return {along, view.across != along ? view.across : std::nullopt};
    return {along, design.ensemble.axes().size() > 1 ? otherSpannedAxis(design, along) : std::nullopt};
}

std::size_t shownTurn(const Design& design, const ViewSettings& view)
{
    return view.turn < design.target.turnCount() ? view.turn : 0;
}

Spin sectionSpin(const Design& design, const ViewSettings& view)
{
    Spin spin = design.ensemble.centre();
    for (const Axis axis : allAxes)
        spin[axis] = view.held[axis].value_or(spin[axis]);
    return spin;
}

Range shownRange(Axis axis, const Design& design, const ViewSettings& view, double durationUs)
{
    if (view.zoom[axis])
        return *view.zoom[axis];
    if (design.ensemble.spans(axis))
        return design.ensemble.extent(axis);
    if (axis != Axis::Offset)
        return axis == Axis::B1Scale ? Range{0, 1.5} : Range{-1, 1};
    const double reachHz = std::min(2 * design.hardware.peakRfHz, 8e6 / durationUs);
    return {-reachHz, reachHz};
}

QString axisSymbol(Axis axis)
{
    return axis == Axis::B1Scale ? "ε" : axis == Axis::Position ? "s" : QObject::tr("Offset");
}

QString axisTitle(Axis axis)
{
    return axis == Axis::B1Scale    ? QObject::tr("rf strength ε")
           : axis == Axis::Position ? QObject::tr("Position s")
                                    : QObject::tr("Offset (Hz)");
}

QString quantityTitle(Quantity quantity)
{
    const std::array<QString, quantityNames.size()> titles{"Mx",
                                                           "My",
                                                           "Mz",
                                                           "|Mxy|",
                                                           QObject::tr("Phase"),
                                                           QObject::tr("Flip angle"),
                                                           QObject::tr("Error"),
                                                           QObject::tr("Infidelity"),
                                                           QObject::tr("Crushed echo"),
                                                           QObject::tr("Rephased phase")};
    return titles[static_cast<std::size_t>(quantity)];
}

QString placeText(Axis axis, double value)
{
    return axisSymbol(axis) + ' ' +
           (axis == Axis::Offset ? toText(frequencyText(value)) : QString::number(value, 'f', 3));
}

} // namespace spinsketch::ui
