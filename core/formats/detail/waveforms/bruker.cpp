// Bruker shapes: JCAMP-DX text with rows of equal length, amplitude in percent and phase in degrees.

#include <spinsketch/formats/detail/waveforms/codecs.h>

#include <spinsketch/support/input_error.h>

#include <fmt/format.h>

namespace spinsketch::codecs {
namespace {

/// "##" opens a record and "$$" a comment, wherever they stand.
std::string jcampText(std::string text)
{
    std::replace_if(
        text.begin(), text.end(), [](char c) { return c == '#' || c == '$' || c == '<' || c == '>'; }, '_');
    return text;
}

std::string jcampHeader(const Outgoing& outgoing, Range x, Range y)
{
    // No date, time or login name: the same design always gives the same bytes.
    return fmt::format(
        "##TITLE= {}\n##JCAMP-DX= 5.00 Bruker JCAMP library\n##DATA TYPE= Shape Data\n##ORIGIN= Spinsketch\n"
        "##OWNER= <>\n##DATE= \n##TIME= \n##$SHAPE_PARAMETERS= {}\n"
        "##MINX= {:.6E}\n##MAXX= {:.6E}\n##MINY= {:.6E}\n##MAXY= {:.6E}\n",
        jcampText(outgoing.name), scaleRemark(outgoing, outgoing.sampleCount()), x.low, x.high, y.low,
        y.high);
}

Range extremes(const Pulse& pulse, const std::function<double(const Segment&)>& value)
{
    Range range{INFINITY, -INFINITY};
    for (const Segment& segment : pulse.segments)
        range = {std::min(range.low, value(segment)), std::max(range.high, value(segment))};
    return range;
}

/// A record's key as JCAMP-DX compares it, and its value; none for any other line.
std::optional<std::pair<std::string, std::string_view>> recordOf(std::string_view line)
{
    if (!line.starts_with("##"))
        return std::nullopt;
    const std::size_t equals = std::min(line.find('='), line.size());
    return std::pair(plainName(line.substr(0, equals)),
                     trimmed(line.substr(std::min(equals + 1, line.size()))));
}

void addRow(Waveform& waveform, const Line& line, bool isGradient)
{
    const std::vector<std::string_view> values = rowValues(line.text);
    if (values.size() != (isGradient ? 1 : 2))
        line.refuse(fmt::format("{} values, where a row has {}", values.size(),
                                isGradient ? "one gradient" : "an amplitude and a phase"));
    if (isGradient)
        addPoint(waveform, {1, 0, 0, line.numberFrom(values[0], "the gradient")}, line);
    else
        addPoint(waveform,
                 {1, line.numberFrom(values[0], "the amplitude"), line.numberFrom(values[1], "the phase"), 0},
                 line);
}

} // namespace

Written writeBruker(const Outgoing& outgoing)
{
    const Pulse& pulse = outgoing.pulse;
    const double peakRfHz = pulse.peakRfHz();
    const auto percent = [&](const Segment& segment) { return 100 * segment.rfHz / peakRfHz; };
    const auto phase = [](const Segment& segment) { return roundedPhaseDeg(segment.phaseDeg, 1e-4); };
    const std::string_view type = outgoing.role == PulseRole::Inversion    ? "Inversion"
                                  : outgoing.role == PulseRole::Refocusing ? "Refocussing"
                                                                           : "Excitation";
    Written written{
        jcampHeader(outgoing, extremes(pulse, percent), extremes(pulse, phase)), {}, outgoing.sampleCount()};
    written.shape += fmt::format(
        "##$SHAPE_EXMODE= {0}\n##$SHAPE_TOTROT= {1:.6E}\n##$SHAPE_TYPE= {0}\n##$SHAPE_USER_DEF= \n"
        "##$SHAPE_REPHFAC= \n##$SHAPE_BWFAC= 0.000000E+00\n##$SHAPE_BWFAC50= \n##$SHAPE_INTEGFAC= {2:.6E}\n"
        "##$SHAPE_MODE= 0\n##NPOINTS= {3}\n##XYPOINTS= (XY..XY)\n",
        type, outgoing.flipAngleDeg, outgoing.areaFactor(), written.points);
    written.shape += outgoing.sampleRows([&](const Segment& segment) {
        return fmt::format("{:.6E}, {:.6E}\n", percent(segment), phase(segment));
    });
    written.shape += "##END=\n";

    if (const double peakGradient = pulse.peakGradientMtPerM(); peakGradient > 0) {
        const auto level = [&](const Segment& segment) { return segment.gradientMtPerM / peakGradient; };
        written.gradient =
            jcampHeader(outgoing, extremes(pulse, level), {}) +
            fmt::format("##$SHAPE_EXMODE= Gradient\n##NPOINTS= {}\n##XYDATA= (X++(Y..Y))\n", written.points) +
            outgoing.sampleRows(
                [&](const Segment& segment) { return fmt::format("{:.6E}\n", level(segment)); }) +
            "##END=\n";
    }
    return written;
}

bool isBruker(std::string_view text)
{
    return anyEarlyLine(text, [](std::string_view line) {
        const auto record = line.find('=') != std::string_view::npos ? recordOf(line) : std::nullopt;
        return record &&
               (record->first == "jcampdx" || record->first == "xypoints" || record->first == "xydata");
    });
}

Waveform readBruker(std::string_view text)
{
    Waveform waveform{WaveformFormat::Bruker};
    waveform.lacksDuration = true;
    std::optional<double> statedPoints;
    bool isInData = false;
    bool hasEnd = false;
    Line last;
    for (LineReader reader(text); auto line = reader.next();) {
        last = *line;
        line->text = trimmed(line->text.substr(0, line->text.find("$$")));
        if (const auto record = recordOf(line->text)) {
            const auto& [key, value] = *record;
            hasEnd = isInData;
            if (hasEnd)
                break;
            isInData = key == "xypoints" || key == "xydata";
            waveform.lacksPeakGradient = key == "xydata";
            if (key == "npoints") // TopSpin writes an unrelated one first.
                statedPoints = parseNumber(value);
            if (key == "shapetotrot")
                waveform.nominalFlipDeg = parseNumber(value);
        } else if (isInData &&
                   !line->text.empty()) { // Array keys have bare numbers too, but before the data.
            addRow(waveform, *line, waveform.lacksPeakGradient);
        }
    }

    if (!isInData)
        last.refuse("the file ends before its ##XYPOINTS= line: it is cut short, or not a shape");
    const auto points = static_cast<double>(waveform.points);
    if (!hasEnd && statedPoints > points)
        last.refuse(
            fmt::format("the file ends after {} of its {} points: it is cut short", points, *statedPoints));
    if (statedPoints && statedPoints != points)
        waveform.notes.push_back(
            fmt::format("The header says {} points; all {} rows were read.", *statedPoints, points));
    if (!waveform.lacksPeakGradient)
        normalizeAmplitudes(waveform, 100);
    return waveform;
}

} // namespace spinsketch::codecs
