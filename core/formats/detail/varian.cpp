// Varian/Agilent shapes: rows of phase, amplitude (0 to 1023) and length in ticks. Gradients: level and ticks.

#include <spinsketch/formats/detail/codecs.h>

#include <spinsketch/formats/files.h>

#include <fmt/format.h>

namespace spinsketch::codecs {
namespace {

constexpr double fullAmplitude = 1023;
constexpr double fullGradient = 32767;
constexpr std::size_t mostTicks = 255; // The console keeps 8 bits.

/// Calls row(segment, ticks) for each row, splitting segments that are too long for one.
void forEachRow(const Outgoing& outgoing, const std::function<void(const Segment&, std::size_t)>& row)
{
    for (const Segment& segment : outgoing.pulse.segments)
        for (std::size_t left = outgoing.dwellsIn(segment); left > 0; left -= std::min(left, mostTicks))
            row(segment, std::min(left, mostTicks));
}

/// Levels are whole numbers. Each row makes up for the rounding of those before it, which keeps the areas.
std::string gradientRows(const Outgoing& outgoing)
{
    const double peak = outgoing.pulse.peakGradientMtPerM();
    std::string rows;
    double areaOwed = 0;
    forEachRow(outgoing, [&](const Segment& segment, std::size_t ticks) {
        const double exact = fullGradient * segment.gradientMtPerM / peak;
        const auto write = [&](double level, std::size_t count) {
            level = std::clamp(std::round(level), -fullGradient, fullGradient);
            areaOwed += (exact - level) * static_cast<double>(count);
            if (count > 0)
                rows += fmt::format("{} {}\n", static_cast<int>(level), count);
        };
        if (exact == 0) {
            write(0, ticks);
            return;
        }
        // The two levels around the exact one share the row.
        const auto length = static_cast<double>(ticks);
        const auto higher = static_cast<std::size_t>(std::clamp(std::round((exact - std::floor(exact)) * length + areaOwed), 0.0, length));
        write(std::floor(exact), ticks - higher);
        write(std::floor(exact) + 1, higher);
    });
    return rows;
}

bool remarksMention(const Table& table, std::string_view word)
{
    return std::any_of(table.remarks().begin(), table.remarks().end(), [&](std::string_view remark) {
        return !remark.starts_with("name:") && remark.find(word) != std::string_view::npos;
    });
}

bool areTicks(const std::vector<double>& values)
{
    return std::all_of(values.begin(), values.end(), [](double value) { return value >= 0 && value == std::floor(value); });
}

/// A missing count is 1.
double ticksOf(const Table& table, std::size_t row, const std::vector<double>& counts)
{
    const double ticks = counts.empty() ? 1 : counts[row];
    if (ticks < 0 || ticks > mostTicks || ticks != std::floor(ticks))
        table.line(row).refuse(fmt::format("a length of {} ticks; the console would cut it to a whole number from 0 to {}. "
                                           "To read it as written, name the columns: phase_deg,rf,step", ticks, mostTicks));
    return ticks;
}

} // namespace

Written writeVarian(const Outgoing& outgoing)
{
    // The imaging library looks for its upper-case keys anywhere, so the name is in lower case and comes last.
    const std::string remarks = fmt::format("# {}\n# name: {}\n", scaleRemark(outgoing), lowerCased(outgoing.name));
    Written written{fmt::format("# VERSION 1.0\n# TYPE selective\n# MODULATION amplitude\n# EXCITEWIDTH -1\n# INVERTWIDTH -1\n"
                                "# INTEGRAL {:.7f}\n{}", outgoing.areaFactor(), remarks)};
    const double peakRfHz = outgoing.pulse.peakRfHz();
    forEachRow(outgoing, [&](const Segment& segment, std::size_t ticks) {
        written.shape += fmt::format("{:.4f} {:.5f} {}.0\n", roundedPhaseDeg(segment.phaseDeg, 1e-4), fullAmplitude * segment.rfHz / peakRfHz, ticks);
        ++written.points;
    });
    if (outgoing.pulse.hasGradient())
        written.gradient = "# gradient level and ticks\n" + remarks + gradientRows(outgoing);
    return written;
}

bool isVarianShape(const Table& table)
{
    if (table.columnCount() < 2 || table.columnCount() > 4 || std::any_of(table.names().begin(), table.names().end(), isColumnName))
        return false;
    if (remarksMention(table, "MODULATION") || remarksMention(table, "Pbox"))
        return true;
    const std::vector<double> amplitudes = table.numbers(1);
    const auto [least, most] = std::minmax_element(amplitudes.begin(), amplitudes.end());
    if (*least < 0 || *most > fullAmplitude + 1)
        return false;
    // No phase in degrees comes near 1023.
    return table.columnCount() == 2 ? *most >= fullAmplitude - 1 && !remarksMention(table, "Hz") : *most > 720 && areTicks(table.numbers(2));
}

bool isVarianGradient(const Table& table, const std::filesystem::path& fileName)
{
    if (table.columnCount() != 2 || std::any_of(table.names().begin(), table.names().end(), isColumnName) || !areTicks(table.numbers(1)))
        return false;
    const std::vector<double> levels = table.numbers(0);
    return lowerCased(displayName(fileName.extension())) == ".grd" || remarksMention(table, "gradient level") ||
           std::any_of(levels.begin(), levels.end(), [](double level) { return std::abs(level) == fullGradient; });
}

Waveform readVarianShape(const Table& table)
{
    const std::vector<double> phases = table.numbers(0);
    const std::vector<double> amplitudes = table.numbers(1);
    const std::vector<double> counts = table.columnCount() > 2 ? table.numbers(2) : std::vector<double>();
    Waveform waveform{WaveformFormat::Varian};
    waveform.lacksDuration = true;
    double fullScale = fullAmplitude;
    for (std::size_t row = 0; row < table.rowCount(); ++row) {
        const double ticks = ticksOf(table, row, counts);
        if (ticks > 0)
            addPoint(waveform, {ticks, std::max(amplitudes[row], 0.0), wrappedDeg(phases[row]), 0}, table.line(row));
        else if (amplitudes[row] > 0) // A row of no length sets full scale.
            fullScale = amplitudes[row];
    }
    if (*std::min_element(amplitudes.begin(), amplitudes.end()) < 0)
        waveform.notes.emplace_back("Negative amplitudes were read as 0, as the console reads them.");
    normalizeAmplitudes(waveform, fullScale);
    return waveform;
}

Waveform readVarianGradient(const Table& table)
{
    const std::vector<double> levels = table.numbers(0);
    const std::vector<double> counts = table.numbers(1);
    Waveform waveform{WaveformFormat::Varian};
    waveform.lacksDuration = waveform.lacksPeakGradient = true;
    for (std::size_t row = 0; row < table.rowCount(); ++row)
        if (const double ticks = ticksOf(table, row, counts); ticks > 0)
            addPoint(waveform, {ticks, 0, 0, levels[row] / fullGradient}, table.line(row));
    return waveform;
}

} // namespace spinsketch::codecs
