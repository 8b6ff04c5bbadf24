#include "scene/pulse_sheets.h"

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
           : durationUs >= 1   ? TimeUnit{1, "µs"}
                               : TimeUnit{1e-3, "ns"};
}

Sheet waveformSheet(const Pulse& pulse, const std::optional<Range>& zoomUs, bool asIq)
{
    const TimeUnit unit = timeUnitFor(pulse.durationUs());
    const Range shownUs = zoomUs.value_or(Range{0, std::max(pulse.durationUs(), 1e-6)});
    const PlotAxis time{QObject::tr("Time (%1)").arg(QString::fromUtf8(unit.name)),
                        {shownUs.low / unit.us, shownUs.high / unit.us}};
    const double peakHz = pulse.peakRfHz() > 0 ? pulse.peakRfHz() : 1;
    const int thousands = std::clamp(static_cast<int>(std::floor(std::log10(peakHz / 0.999) / 3)), 0, 3);
    const double unitHz = std::pow(1e3, thousands);
    const QString unitName = QStringList{" (Hz)", " (kHz)", " (MHz)", " (GHz)"}[thousands];
    const double rfTop = 1.08 * steadyTop(peakHz / unitHz);

    Sheet sheet;
    const auto addLane = [&](const PlotAxis& axis, const std::function<double(const Segment&)>& valueOf) {
        sheet.lanes.push_back(waveformLane(
            pulse, time, axis, axis.scale == Scale::Degrees ? Curve::Style::Trace : Curve::Style::FilledTrace,
            valueOf));
    };
    if (asIq) {
        addLane({"I" + unitName, {-rfTop, rfTop}},
                [&](const Segment& segment) { return segment.fieldHz().real() / unitHz; });
        addLane({"Q" + unitName, {-rfTop, rfTop}},
                [&](const Segment& segment) { return segment.fieldHz().imag() / unitHz; });
    } else {
        addLane({"rf" + unitName, {0, rfTop}}, [&](const Segment& segment) { return segment.rfHz / unitHz; });
        // Without rf the phase means nothing, and holding it keeps the picture calm. So does wrapping it
        // at 315°, away from the axes that phases hover at.
        addLane({QObject::tr("Phase"), {-60, 330}, Scale::Degrees},
                [heldDeg = 0.0](const Segment& segment) mutable {
                    const double phaseDeg = wrappedDeg(segment.phaseDeg);
                    return heldDeg = segment.rfHz == 0 ? heldDeg : phaseDeg < 315 ? phaseDeg : phaseDeg - 360;
                });
    }
    if (pulse.hasGradient()) {
        const double top = 1.08 * steadyTop(pulse.peakGradientMtPerM());
        addLane({"G (mT/m)", {-top, top}}, [](const Segment& segment) { return segment.gradientMtPerM; });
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
