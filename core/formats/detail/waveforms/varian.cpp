// Varian/Agilent shapes: rows of phase, amplitude (0 to 1023) and length in ticks. Gradients: level and
// ticks.

#include <spinsketch/formats/detail/waveforms/codecs.h>

#include <spinsketch/formats/files.h>

#include <fmt/format.h>

namespace spinsketch::codecs {
namespace {

constexpr double fullAmplitude = 1023;
constexpr double fullGradient = 32767;
constexpr std::size_t mostTicks = 255; // The console keeps 8 bits.

/// Appends rows that begin with `values`, as many as the ticks need.
void appendRows(std::string& text, const std::string& values, std::size_t ticks, std::string_view end)
{
    for (; ticks > 0; ticks -= std::min(ticks, mostTicks))
        text += fmt::format("{} {}{}", values, std::min(ticks, mostTicks), end);
}

/// Levels are whole numbers. So that the running area stays true, the two around the exact level take turns
/// along each plateau, changing on the gradient raster, and what is still owed passes on to the next.
std::string gradientRows(const Outgoing& outgoing)
{
    constexpr double mostTurns = 32;
    const Pulse gradient = gradientOf(outgoing.pulse);
    const double peak = gradient.peakGradientMtPerM();
    const double raster = std::max(1.0, std::round(outgoing.hardware.gradientRasterUs / outgoing.dwellUs));
    std::string rows;
    double areaOwed = 0;
    for (const Segment& plateau : gradient.segments) {
        const double exact = fullGradient * (plateau.gradientMtPerM / peak);
        const double lower = std::floor(exact);
        auto ticksLeft = static_cast<double>(outgoing.dwellsIn(plateau));
        const double turn =
            exact == lower ? ticksLeft : raster * std::max(2.0, std::ceil(ticksLeft / raster / mostTurns));
        while (ticksLeft > 0) {
            const double ticks = std::min(turn, ticksLeft);
            areaOwed += (exact - lower) * ticks;
            const double higherTicks =
                exact == lower ? 0 : std::clamp(std::round(areaOwed / raster) * raster, 0.0, ticks);
            appendRows(rows, std::to_string(static_cast<int>(lower)),
                       static_cast<std::size_t>(ticks - higherTicks), "\n");
            appendRows(rows, std::to_string(static_cast<int>(lower) + 1),
                       static_cast<std::size_t>(higherTicks), "\n");
            areaOwed -= higherTicks;
            ticksLeft -= ticks;
        }
    }
    return rows;
}

bool remarksMention(const Table& table, std::string_view word)
{
    return std::any_of(table.remarks().begin(), table.remarks().end(), [&](std::string_view remark) {
        return !remark.starts_with("name:") && remark.find(word) != std::string_view::npos;
    });
}

/// Only the first row may be of no length; it sets full scale.
bool areTicks(const std::vector<double>& values)
{
    const auto isWhole = [](double value) { return value >= 0 && value == std::floor(value); };
    return std::all_of(values.begin(), values.end(), isWhole) &&
           std::find(values.begin() + (values.size() > 1 ? 1 : 0), values.end(), 0) == values.end();
}

/// A missing count is 1.
double ticksOf(const Table& table, std::size_t row, const std::vector<double>& counts)
{
    const double ticks = counts.empty() ? 1 : counts[row];
    if (ticks < 0 || ticks > mostTicks || ticks != std::floor(ticks))
        table.line(row).refuse(
            fmt::format("a length of {} ticks; the console would cut it to a whole number from 0 to {}. "
                        "To read it as written, name the columns: phase_deg,rf,step",
                        ticks, mostTicks));
    return ticks;
}

} // namespace

Written writeVarian(const Outgoing& outgoing)
{
    const auto countOf = [](const std::string& rows) {
        return static_cast<std::size_t>(std::count(rows.begin(), rows.end(), '\n'));
    };
    // The imaging library looks for its upper-case keys anywhere, so the name is in lower case and comes
    // last.
    const auto withRemarks = [&](const std::string& rows) {
        return fmt::format("# {}\n# name: {}\n{}", scaleRemark(outgoing, countOf(rows)),
                           lowerCased(outgoing.name), rows);
    };
    const double peakRfHz = outgoing.pulse.peakRfHz();
    std::string rows;
    for (const Segment& segment : outgoing.pulse.segments)
        appendRows(rows,
                   fmt::format("{:.4f} {:.5f}", roundedPhaseDeg(segment.phaseDeg, 1e-4),
                               fullAmplitude * segment.rfHz / peakRfHz),
                   outgoing.dwellsIn(segment), ".0\n");
    return {fmt::format("# VERSION 1.0\n# TYPE selective\n# MODULATION amplitude\n# EXCITEWIDTH -1\n# "
                        "INVERTWIDTH -1\n# INTEGRAL {:.7f}\n{}",
                        outgoing.areaFactor(), withRemarks(rows)),
            outgoing.pulse.hasGradient()
                ? "# gradient level and ticks\n" + withRemarks(gradientRows(outgoing))
                : "",
            countOf(rows)};
}

bool isVarianShape(const Table& table)
{
    if (table.columnCount() < 2 || table.columnCount() > 4 ||
        std::any_of(table.names().begin(), table.names().end(), isColumnName))
        return false;
    if (remarksMention(table, "MODULATION") || remarksMention(table, "Pbox"))
        return true;
    const std::vector<double> amplitudes = table.numbers(1);
    const auto [least, most] = std::minmax_element(amplitudes.begin(), amplitudes.end());
    if (*least < 0 || *most > fullAmplitude + 1)
        return false;
    // No phase in degrees comes near 1023.
    return table.columnCount() == 2 ? *most >= fullAmplitude - 1 && !remarksMention(table, "Hz")
                                    : *most > 720 && areTicks(table.numbers(2));
}

bool isVarianGradient(const Table& table, const std::filesystem::path& fileName)
{
    if (table.columnCount() != 2 || std::any_of(table.names().begin(), table.names().end(), isColumnName) ||
        !areTicks(table.numbers(1)))
        return false;
    if (formatOfExtension(fileName) == WaveformFormat::Simpson)
        return false;
    const std::vector<double> levels = table.numbers(0);
    return lowerCased(displayName(fileName.extension())) == ".grd" ||
           remarksMention(table, "gradient level") ||
           std::any_of(levels.begin(), levels.end(),
                       [](double level) { return std::abs(level) == fullGradient; });
}

Waveform readVarianShape(const Table& table)
{
    const std::vector<double> phases = table.numbers(0);
    const std::vector<double> amplitudes = table.numbers(1);
    const std::vector<double> counts = table.columnCount() > 2 ? table.numbers(2) : std::vector<double>();
    Waveform waveform{WaveformFormat::Varian};
    waveform.lacksDuration = true;
    waveform.columns = {"phase_deg", "rf", "step", "skip"};
    waveform.columns.resize(table.columnCount());
    double fullScale = fullAmplitude;
    for (std::size_t row = 0; row < table.rowCount(); ++row) {
        const double ticks = ticksOf(table, row, counts);
        if (ticks > 0)
            addPoint(waveform, {ticks, std::max(amplitudes[row], 0.0), wrappedDeg(phases[row]), 0},
                     table.line(row));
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
