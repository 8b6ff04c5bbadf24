// What other programs say in their headers of a shape's duration, peak and band.
#include <spinsketch/formats/detail/waveforms/codecs.h>

#include <spinsketch/model/notation.h>

#include <charconv>

namespace spinsketch::codecs {
namespace {

/// The number after `key` in a lower-case line, and the unit that follows it or stands in brackets nearby.
std::optional<double> statedAfter(std::string_view line, std::string_view key, const Notation& notation,
                                  std::string_view usualUnit = {})
{
    const std::size_t at = line.find(key);
    if (at == std::string_view::npos ||
        (at > 0 && std::isalnum(static_cast<unsigned char>(line[at - 1])) != 0))
        return std::nullopt;
    line.remove_prefix(std::min(line.find_first_not_of(" \t=:", at + key.size()), line.size()));
    double number = 0;
    const auto [end, error] = std::from_chars(line.data(), line.data() + line.size(), number);
    const std::vector<std::string_view> words = splitWords({end, line.data() + line.size()}, " \t,.;[]()");
    const std::string_view name = !usualUnit.empty()        ? usualUnit
                                  : words.empty()           ? "?"
                                  : words.front() == "usec" ? "us"
                                                            : words.front();
    const Unit* unit = unitNamed(notation.unit().dimension, name);
    if (error != std::errc() || unit == nullptr || unit->law == Unit::Law::QuarterPeriod ||
        unit->law == Unit::Law::FromCarrier)
        return std::nullopt;
    const double value = notation.valueOf({number, unit});
    return std::isfinite(value) ? std::optional(value) : std::nullopt;
}

} // namespace

void readStatedScales(std::string_view text, Waveform& waveform, double mhzPerTesla)
{
    Design design;
    for (const Nucleus& nucleus : nuclei)
        design.hardware.nucleus = nucleus.mhzPerTesla == mhzPerTesla ? nucleus.name : design.hardware.nucleus;
    using Keys = std::initializer_list<std::pair<std::string_view, std::string_view>>;
    const auto find = [&](Dimension dimension, const Keys& keys) {
        std::optional<double> found;
        for (const auto& [key, unit] : keys)
            if (!found)
                anyEarlyLine(text, [&, key = key, unit = unit](std::string_view line) {
                    const std::string lower = lowerCased(line);
                    // A pulse's name is the user's text, and says nothing.
                    if (!lower.starts_with("##title") && !lower.starts_with("# name:") &&
                        !lower.starts_with("pulsename"))
                        found = statedAfter(lower, key, {design, dimension}, unit);
                    found = dimension == Dimension::Offset || found > 0.0 ? found : std::nullopt;
                    return found.has_value();
                });
        return found;
    };
    Scales& stated = waveform.stated;
    if (waveform.lacksDuration && !stated.durationUs)
        stated.durationUs = find(Dimension::Duration, {{"tp", ""},
                                                       {"length of pulse [usec]", "us"},
                                                       {"pwtot", "s"},
                                                       {"duration", ""},
                                                       {"width", ""},
                                                       {"shape_length", "us"},
                                                       {"length", ""}});
    // These give the strongest sample, which need not be at full scale.
    if (const auto peakHz =
            find(Dimension::Rf,
                 {{"gb1max", ""}, {"gb1", ""}, {"max_b1", ""}, {"b1max", ""}, {"b1max     =", "khz"}});
        peakHz && waveform.lacksPeakRf && !stated.peakRfHz && waveform.shape.peakRfHz() > 0)
        stated.peakRfHz = *peakHz / waveform.shape.peakRfHz();
    if (waveform.lacksPeakGradient && !stated.peakGradientMtPerM)
        stated.peakGradientMtPerM = find(Dimension::Gradient, {{"max_gradient_strength=", ""}});
    const std::optional<double> low = find(Dimension::Offset, {{"f1=", ""}});
    if (const std::optional<double> high = find(Dimension::Offset, {{"f2=", ""}}); low && high)
        waveform.statedBandHz = Range::between(*low, *high);
}

} // namespace spinsketch::codecs
