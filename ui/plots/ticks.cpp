#include "plots/ticks.h"

#include <cmath>

namespace spinsketch::ui {
namespace {

using Scale = PlotAxis::Scale;

double tickStep(const PlotAxis& axis, double most)
{
    const double least = axis.range.width() / std::max(most, 1.0);
    if (axis.scale == Scale::Degrees && least > 10)
        for (const double step : {15, 30, 45, 90, 180, 360, 720})
            if (step >= least)
                return step;
    return roundUp125(axis.scale == Scale::Whole || axis.scale == Scale::Decades ? std::max(least, 1.0)
                                                                                 : least);
}

QString powerOfTen(int exponent)
{
    if (exponent >= -2 && exponent <= 3)
        return QString::number(std::pow(10, exponent));
    QString label = "10";
    for (const QChar digit : QString::number(exponent))
        label += digit == '-' ? QChar(u'⁻') : QStringView(u"⁰¹²³⁴⁵⁶⁷⁸⁹")[digit.digitValue()];
    return label;
}

} // namespace

double roundUp125(double value)
{
    const double decade = std::pow(10, std::floor(std::log10(value)));
    for (const double factor : {1, 2, 5})
        if (factor * decade >= value * (1 - 1e-9))
            return factor * decade;
    return 10 * decade;
}

std::vector<Tick> ticksOf(const PlotAxis& axis, double most)
{
    const PlotAxis labelled{{}, {axis.labelled(axis.range.low), axis.labelled(axis.range.high)}, axis.scale};
    const Range range = labelled.range;
    double step = tickStep(labelled, most);
    // One tick alone gives no scale.
    for (int more = 1; more < 8 && std::floor(range.high / step + 1e-9) <= std::ceil(range.low / step - 1e-9);
         ++more)
        step = tickStep(labelled, most + 0.5 * more);

    // Large numbers get a prefix, so that they fit the margin.
    const int thousands = axis.scale == Scale::Plain && range.largestMagnitude() >= 1e5 && step >= 1e3
                              ? std::min(3, static_cast<int>(std::log10(range.largestMagnitude()) / 3))
                              : 0;
    const double prefixSize = std::pow(1e3, thousands);
    const int decimals = std::max(0, static_cast<int>(-std::floor(std::log10(step / prefixSize) + 1e-9)));
    const double first = std::ceil(range.low / step - 1e-9);
    std::vector<Tick> ticks;
    for (int i = 0; i < 100 && (first + i) * step <= range.high + 1e-9 * step; ++i) {
        const double number = (first + i) * step + 0.0;
        QString label = axis.scale == Scale::Decades ? powerOfTen(static_cast<int>(number))
                                                     : QString::number(number / prefixSize, 'f', decimals);
        if (thousands > 0)
            label = number == 0 ? "0" : label + "kMG"[thousands - 1];
        ticks.push_back({axis.range.clamp((number - axis.origin) * axis.unitSize),
                         label.replace('-', u'−') + (axis.scale == Scale::Degrees ? "°" : "")});
    }
    return ticks;
}

} // namespace spinsketch::ui
