#include "plots/pulse_sheets.h"

#include "plots/ticks.h"

#include <QObject>

namespace spinsketch::ui {
namespace {

using Scale = PlotAxis::Scale;

PlotData waveformLane(const Pulse& pulse, const PlotAxis& time, PlotAxis y, Curve::Style style,
                      const std::function<double(const Segment&)>& valueOf)
{
    const double unitUs = timeUnitFor(pulse.durationUs()).us;
    Curve curve{y.title, Ink::Pulse, style, {}, false};
    for (double timeUs = 0; const Segment& segment : pulse.segments) {
        const double value = valueOf(segment);
        if (curve.points.isEmpty() || curve.points.back().y() != value)
            curve.points << QPointF(timeUs / unitUs, value) << QPointF(0, value);
        timeUs += segment.durationUs;
        curve.points.back().setX(timeUs / unitUs);
    }
    return {time, std::move(y), {std::move(curve)}};
}

/// In round steps, so that the axis does not twitch with every edit.
double steadyTop(double value)
{
    const double step = roundUp125(std::max(value, 1e-9)) / 10;
    return step * std::ceil(std::max(value, 1e-9) / step - 1e-6);
}

} // namespace

TimeUnit timeUnitFor(double durationUs)
{
    return durationUs >= 2e6   ? TimeUnit{1e6, "s"}
           : durationUs >= 1e3 ? TimeUnit{1e3, "ms"}
                               : TimeUnit{1, "µs"};
}

Sheet waveformSheet(const Pulse& pulse, const std::optional<Range>& zoomUs)
{
    const TimeUnit unit = timeUnitFor(pulse.durationUs());
    const Range shownUs = zoomUs.value_or(Range{0, std::max(pulse.durationUs(), 1e-6)});
    const PlotAxis time{QObject::tr("Time (%1)").arg(QString::fromUtf8(unit.name)),
                        {shownUs.low / unit.us, shownUs.high / unit.us}};
    const double peakHz = pulse.peakRfHz() > 0 ? pulse.peakRfHz() : 1;
    const double unitHz = peakHz >= 1e6 ? 1e6 : peakHz >= 999 ? 1e3 : 1;

    Sheet sheet;
    sheet.lanes.push_back(waveformLane(pulse, time,
                                       {unitHz == 1e6   ? "rf (MHz)"
                                        : unitHz == 1e3 ? "rf (kHz)"
                                                        : "rf (Hz)",
                                        {0, 1.08 * steadyTop(peakHz / unitHz)}},
                                       Curve::Style::FilledTrace,
                                       [&](const Segment& segment) { return segment.rfHz / unitHz; }));
    // Without rf the phase means nothing, and holding it keeps the picture calm.
    sheet.lanes.push_back(waveformLane(pulse, time, {QObject::tr("Phase"), {-20, 380}, Scale::Degrees},
                                       Curve::Style::Trace, [heldDeg = 0.0](const Segment& segment) mutable {
                                           return heldDeg = segment.rfHz != 0 ? wrappedDeg(segment.phaseDeg)
                                                                              : heldDeg;
                                       }));
    if (pulse.hasGradient()) {
        const double top = 1.08 * steadyTop(pulse.peakGradientMtPerM());
        sheet.lanes.push_back(waveformLane(pulse, time, {"G (mT/m)", {-top, top}}, Curve::Style::FilledTrace,
                                           [](const Segment& segment) { return segment.gradientMtPerM; }));
    }
    return sheet;
}

Sheet coefficientSheet(const FourierPlan& plan, std::size_t turn)
{
    const Eigen::MatrixXd& beta = plan.stageOf(turn).series.coefficients;
    const auto indexAxis = [](const QString& title, Eigen::Index terms) {
        return PlotAxis{title, {-0.5, static_cast<double>(terms) - 0.5}, Scale::Whole};
    };
    const double top = steadyTop(std::max(beta.cwiseAbs().maxCoeff(), 1e-3));
    const QString title = QObject::tr("β (rad)");

    if (beta.rows() > 1 && beta.cols() > 1) {
        const auto columns = static_cast<int>(beta.rows());
        const auto rows = static_cast<int>(beta.cols());
        ColourMap map{{title, {-top, top}},
                      ColourScale::Diverging,
                      {0, columns - 1.0},
                      {0, rows - 1.0},
                      columns,
                      rows,
                      {beta.data(), beta.data() + beta.size()}};
        map.isSmooth = false;
        return {PlotData{indexAxis(QObject::tr("k₁, over s"), columns),
                         indexAxis(QObject::tr("k₂, over ε"), rows),
                         {},
                         map,
                         title},
                {}};
    }
    Curve bars{title, Ink::Series, Curve::Style::Bars, {}, false};
    for (Eigen::Index k = 0; k < beta.size(); ++k)
        bars.points.push_back({static_cast<double>(k), beta(k)});
    const double bottom = beta.minCoeff() < 0 ? -steadyTop(std::max(-beta.minCoeff(), top / 8)) : 0;
    return {std::nullopt,
            {PlotData{indexAxis(QObject::tr("Term k"), beta.size()),
                      {title, {1.05 * bottom, 1.05 * top}},
                      {bars}}}};
}

} // namespace spinsketch::ui
