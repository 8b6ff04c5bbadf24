#include <spinsketch/formats/waveform_import.h>

#include <spinsketch/formats/design_file.h>
#include <spinsketch/formats/detail/waveforms/codecs.h>
#include <spinsketch/formats/files.h>
#include <spinsketch/model/validation.h>
#include <spinsketch/simulation/bloch.h>

#include <fmt/format.h>

namespace spinsketch {
namespace {

Waveform parseByContent(std::string_view text, const std::filesystem::path& fileName,
                        const ReadOptions& options)
{
    if (trimmed(text).empty())
        throw InputError("", "the file is empty");
    if (looksLikeDesignFile(text))
        throw InputError("", "this is a design file, not a waveform");
    if (codecs::isPulseq(text))
        return codecs::readPulseq(text, options);
    if (codecs::isBruker(text))
        return codecs::readBruker(text);
    if (codecs::isSiemens(text))
        return codecs::readSiemens(text);
    const Table table = waveformTable(text);
    if (options.columns.empty() && codecs::isVarianGradient(table, fileName))
        return codecs::readVarianGradient(table);
    if (options.columns.empty() && codecs::isVarianShape(table))
        return codecs::readVarianShape(table);
    return codecs::readTable(table, options);
}

double totalLength(const Pulse& pulse)
{
    double total = 0;
    for (const Segment& segment : pulse.segments)
        total += segment.durationUs;
    return total;
}

Pulse scaled(Pulse pulse, double duration, double rf, double gradient)
{
    for (Segment& segment : pulse.segments)
        segment = {timeOfTicksUs(segment.durationUs, duration), segment.rfHz * rf, segment.phaseDeg,
                   segment.gradientMtPerM * gradient};
    return pulse;
}

std::optional<std::filesystem::path> gradientFileBeside(const std::filesystem::path& path,
                                                        const Waveform& waveform)
{
    const bool couldHaveOne = !infoOf(waveform.format).gradientExtension.empty() &&
                              !waveform.shape.hasGradient() && waveform.stated.peakGradientMtPerM != 0.0;
    if (!couldHaveOne)
        return std::nullopt;
    const std::filesystem::path beside = gradientPathFor(path, waveform.format);
    std::error_code ignored;
    if (exists(beside, ignored))
        return beside;
    if (waveform.stated.peakGradientMtPerM)
        throw InputError(displayName(path),
                         fmt::format("this shape was written with a gradient, but {} is missing; name the "
                                     "gradient file with --gradient",
                                     displayName(beside.filename())));
    return std::nullopt;
}

} // namespace

Table waveformTable(std::string_view text)
{
    return Table(text, codecs::isColumnName);
}

Waveform parseWaveform(std::string_view text, const std::filesystem::path& fileName,
                       const ReadOptions& options)
{
    Waveform waveform = parseByContent(text, fileName, options);
    if (waveform.shape.segments.empty())
        throw InputError("", "the file has no points");
    if (waveform.shape.peakRfHz() == 0 && !waveform.shape.hasGradient())
        throw InputError("", "the waveform is zero throughout");
    codecs::readScaleRemark(text, waveform);
    waveform.title = displayName(formatOfExtension(fileName) ? fileName.stem() : fileName.filename());
    return waveform;
}

Waveform loadWaveform(const std::filesystem::path& path, const ReadOptions& options)
{
    const auto load = [](const std::filesystem::path& file, const ReadOptions& choices) {
        const std::string text = readTextFile(file);
        return within(displayName(file), [&] { return parseWaveform(text, file, choices); });
    };
    Waveform waveform = load(path, options);
    const auto gradientPath =
        options.gradientFile ? options.gradientFile : gradientFileBeside(path, waveform);
    if (!gradientPath)
        return waveform;
    const Waveform gradient = load(*gradientPath, {});
    if (!gradient.shape.hasGradient())
        throw InputError(displayName(*gradientPath), "holds no gradient");
    waveform.notes.push_back(fmt::format("The gradient is from {}.", displayName(gradientPath->filename())));
    waveform.gradientFile = *gradientPath;
    return withGradient(std::move(waveform), gradient);
}

Waveform withGradient(Waveform rf, const Waveform& gradient)
{
    const double length = totalLength(rf.shape);
    rf.shape =
        combined(rf.shape, scaled(gradient.shape, length / totalLength(gradient.shape), 0, 1), 0, length);
    rf.lacksPeakGradient = gradient.lacksPeakGradient;
    return rf;
}

ImportedPulse calibrate(const Waveform& waveform, const Calibration& calibration,
                        std::vector<std::string>& notes)
{
    const auto scale = [&](bool isLacking, std::optional<double> given, std::optional<double> Scales::*member,
                           const char* flag, const char* what, const char* unit) {
        const std::optional<double> stated = waveform.stated.*member;
        if (!isLacking) {
            if (given)
                notes.push_back(fmt::format("{} was not used: the file needs no {}.", flag, what));
            return 1.0;
        }
        if (!given && !stated)
            throw InputError(
                flag, fmt::format("{} does not store its {}; give it in {}", waveform.title, what, unit));
        if (!given)
            notes.push_back(
                fmt::format("The {} of {:g} {} is from a remark in the file.", what, *stated, unit));
        requireWithin(flag, given ? *given : *stated, {1e-9, 1e10});
        return given ? *given : *stated;
    };

    const Scales& given = calibration.scales;
    const double durationUs = scale(waveform.lacksDuration, given.durationUs, &Scales::durationUs,
                                    "--duration-us", "duration", "µs");
    std::optional<double> givenRfHz = given.peakRfHz;
    if (calibration.flipAngleDeg && waveform.lacksPeakRf) {
        givenRfHz =
            peakRfForFlipHz(waveform, waveform.lacksDuration ? durationUs : waveform.shape.durationUs(),
                            *calibration.flipAngleDeg);
        notes.push_back(fmt::format("A flip of {:g}° takes a peak rf of {:.6g} Hz.",
                                    *calibration.flipAngleDeg, *givenRfHz));
    } else if (calibration.flipAngleDeg) {
        notes.emplace_back("--flip-deg was not used: the file has its own amplitudes.");
    }
    const double peakRfHz =
        scale(waveform.lacksPeakRf, givenRfHz, &Scales::peakRfHz, "--peak-rf-hz", "peak rf", "Hz");

    // A gradient on its own can only be looked at, so any scale will do.
    std::optional<double> givenGradient = given.peakGradientMtPerM;
    if (waveform.shape.peakRfHz() == 0 && waveform.lacksPeakGradient && !givenGradient &&
        !waveform.stated.peakGradientMtPerM) {
        givenGradient = 1;
        notes.emplace_back("The file is a gradient without rf or scale; full scale is shown as 1 mT/m.");
    }
    const double peakGradient = scale(waveform.lacksPeakGradient, givenGradient, &Scales::peakGradientMtPerM,
                                      "--peak-gradient-mt-per-m", "peak gradient", "mT/m");

    Pulse pulse =
        scaled(waveform.shape, waveform.lacksDuration ? durationUs / totalLength(waveform.shape) : 1,
               peakRfHz, peakGradient);
    within(waveform.title, [&] { validate(pulse); });
    return {waveform.title, calibration.negatePhase ? withNegatedPhase(std::move(pulse)) : std::move(pulse)};
}

double peakRfForFlipHz(const Waveform& waveform, double durationUs, double flipAngleDeg)
{
    requireWithin("--flip-deg", flipAngleDeg, {0.01, 180});
    // At 1 Hz, ε is the peak rf. No spin can tip further than its total nutation, so the search starts there.
    const Pulse unit = scaled(waveform.shape, durationUs / totalLength(waveform.shape), 1, 0);
    if (unit.totalRfDeg() == 0)
        throw InputError("--flip-deg", "the file has no rf to calibrate");
    const Simulator simulator(unit, Hardware());
    const auto flipsDeg = [&](const std::vector<double>& peaksHz) {
        std::vector<double> flips;
        for (const Rotation& rotation : simulator.rotations(SpinGrid::at({}).with(Axis::B1Scale, peaksHz)))
            flips.push_back(degrees(angleBetween(rotation * Vector3::UnitZ(), Vector3::UnitZ())));
        return flips;
    };

    // Walk up to the first crossing, or to where the flip levels off close to an inversion.
    constexpr std::size_t scanPoints = 6001;
    const double mostNutationDeg = std::min(150 * flipAngleDeg, 12'000.0);
    std::vector<double> peaksHz = evenPoints({0, mostNutationDeg / unit.totalRfDeg()}, scanPoints);
    std::vector<double> flips = flipsDeg(peaksHz);
    const auto levelsOff = [&](std::size_t i) {
        return flipAngleDeg > 170 && flips[i] > flipAngleDeg - 2 && flips[i + 1] < flips[i] + 0.02;
    };
    std::size_t found = 1;
    while (flips[found] < flipAngleDeg && !levelsOff(found))
        if (++found + 1 == scanPoints)
            throw InputError(
                "--flip-deg",
                fmt::format("this shape never tips a spin on resonance by {:g}°; give the peak rf",
                            flipAngleDeg));

    // Then close in on the nearest flip between the neighbours.
    for (int round = 0; round < 5; ++round) {
        peaksHz = evenPoints(
            {peaksHz[found > 0 ? found - 1 : 0], peaksHz[std::min(found + 1, peaksHz.size() - 1)]}, 64);
        flips = flipsDeg(peaksHz);
        const auto isNearer = [&](double a, double b) {
            return std::abs(a - flipAngleDeg) < std::abs(b - flipAngleDeg);
        };
        found =
            static_cast<std::size_t>(std::min_element(flips.begin(), flips.end(), isNearer) - flips.begin());
    }
    return peaksHz[found];
}

} // namespace spinsketch
