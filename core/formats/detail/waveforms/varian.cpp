// Varian/Agilent shapes: rows of phase, amplitude (0 to 1023) and length in ticks. Gradients: level and
// ticks.

#include <spinsketch/formats/detail/tables/columns.h>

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
/// along each plateau, and what is still owed passes on to the next.
std::string gradientRows(const Outgoing& outgoing)
{
    constexpr double mostTurns = 32;
    const double stepUs = varianGradientStepUs(outgoing.hardware, outgoing.dwellUs);
    const Pulse gradient =
        merged(resampled(gradientOf(outgoing.pulse), stepUs,
                         static_cast<std::size_t>(std::round(outgoing.pulse.durationUs() / stepUs))));
    const double peak = outgoing.pulse.peakGradientMtPerM();
    std::string rows;
    double areaOwed = 0;
    for (const Segment& plateau : gradient.segments) {
        const double exact = fullGradient * (plateau.gradientMtPerM / peak);
        const double lower = std::floor(exact);
        double ticksLeft = std::round(plateau.durationUs / stepUs);
        const double turn = exact == lower ? ticksLeft : std::max(2.0, std::ceil(ticksLeft / mostTurns));
        while (ticksLeft > 0) {
            const double ticks = std::min(turn, ticksLeft);
            areaOwed += (exact - lower) * ticks;
            const double higherTicks = exact == lower ? 0 : std::clamp(std::round(areaOwed), 0.0, ticks);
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

std::optional<double> statedAfterWord(const Table& table, std::string_view key)
{
    for (const std::string_view remark : table.remarks())
        if (const std::vector<std::string_view> words = splitWords(remark);
            words.size() == 2 && words[0] == key && parseNumber(words[1]) > 0.0)
            return parseNumber(words[1]);
    return std::nullopt;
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

double varianGradientStepUs(const Hardware& hardware, double dwellUs)
{
    constexpr double shortestUs = 4;
    const double rastersUs =
        timeOfTicksUs(ticksCovering(shortestUs, hardware.gradientRasterUs), hardware.gradientRasterUs);
    return timeOfTicksUs(ticksCovering(rastersUs, dwellUs), dwellUs);
}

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
    const ShapeHeader& header = outgoing.header;
    return {fmt::format("# VERSION 1.0\n# TYPE selective\n# MODULATION amplitude\n# EXCITEWIDTH {:.5g}\n# "
                        "INVERTWIDTH {:.5g}\n# INTEGRAL {:.7f}\n# RF_FRACTION {:.5f}\n{}",
                        header.exciteWidth.value_or(-1), header.invertWidth.value_or(-1),
                        outgoing.areaFactor(), header.rephasingShare.value_or(0.5), withRemarks(rows)),
            outgoing.pulse.hasGradient()
                ? "# gradient level and ticks\n" + withRemarks(gradientRows(outgoing))
                : "",
            countOf(rows)};
}

bool isVarianShape(const Table& table)
{
    if (table.columnCount() < 2 || table.columnCount() > 4 || table.isComplex(0) || table.isComplex(1) ||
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
    if (table.columnCount() > 2 || table.isComplex(0) ||
        std::any_of(table.names().begin(), table.names().end(), isColumnName))
        return false;
    if (table.columnCount() == 1)
        return extensionOf(fileName) == ".grd";
    if (table.isComplex(1) || !areTicks(table.numbers(1)))
        return false;
    if (formatOfExtension(fileName) == WaveformFormat::Simpson)
        return false;
    const std::vector<double> levels = table.numbers(0);
    return extensionOf(fileName) == ".grd" || remarksMention(table, "gradient level") ||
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
    waveform.header = {.exciteWidth = statedAfterWord(table, "EXCITEWIDTH"),
                       .invertWidth = statedAfterWord(table, "INVERTWIDTH"),
                       .rephasingShare = statedAfterWord(table, "RF_FRACTION")};
    if (!remarksMention(table, "MODULATION") && !remarksMention(table, "Pbox"))
        waveform.notes.emplace_back("The table has no header; by its numbers it was read as a Varian shape: "
                                    "phase, amplitude, ticks.");
    if (table.columnCount() > 3 && extremesOf(table.numbers(3)).width() > 0)
        waveform.notes.emplace_back("The gate column was left out, as newer consoles leave it.");
    return waveform;
}

Waveform readVarianGradient(const Table& table)
{
    const std::vector<double> levels = table.numbers(0);
    const std::vector<double> counts = table.columnCount() > 1 ? table.numbers(1) : std::vector<double>();
    Waveform waveform{WaveformFormat::Varian};
    waveform.lacksDuration = waveform.lacksPeakGradient = true;
    const double fullScale =
        ticksOf(table, 0, counts) == 0 && levels[0] != 0 ? std::abs(levels[0]) : fullGradient;
    for (std::size_t row = 0; row < table.rowCount(); ++row)
        if (const double ticks = ticksOf(table, row, counts); ticks > 0)
            addPoint(waveform, {ticks, 0, 0, levels[row] / fullScale}, table.line(row));
    return waveform;
}

Waveform readVarianDecoupling(const Table& table)
{
    if (table.columnCount() < 2 || table.columnCount() > 4)
        table.line(0).refuse("a row of a Varian .DEC file has a length in degrees, a phase, and perhaps an "
                             "amplitude and a gate");
    const std::vector<double> lengths = table.numbers(0);
    const std::vector<double> phases = table.numbers(1);
    const std::vector<double> amplitudes =
        table.columnCount() > 2 ? table.numbers(2) : std::vector(table.rowCount(), fullAmplitude);
    Waveform waveform{WaveformFormat::Varian};
    waveform.lacksDuration = true;
    waveform.columns = {"step", "phase_deg", "rf", "skip"};
    waveform.columns.resize(table.columnCount());
    double fullScale = fullAmplitude;
    for (std::size_t row = 0; row < table.rowCount(); ++row) {
        if (lengths[row] != 0)
            addPoint(waveform, {lengths[row], amplitudes[row], wrappedDeg(phases[row]), 0}, table.line(row));
        else if (amplitudes[row] > 0)
            fullScale = amplitudes[row];
    }
    waveform.notes.push_back(
        fmt::format("It was read as a Varian .DEC pattern: length as an angle, phase, amplitude{}.",
                    table.columnCount() > 3 ? "; its gate was left out" : ""));
    normalizeAmplitudes(waveform, fullScale);
    return waveform;
}

} // namespace spinsketch::codecs
