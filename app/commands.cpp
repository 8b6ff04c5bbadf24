#include "commands.h"

#include "plot_file.h"
#include "unused_flags.h"

#include <spinsketch/formats/advice.h>
#include <spinsketch/formats/design_file.h>
#include <spinsketch/formats/profile_csv.h>
#include <spinsketch/formats/report.h>
#include <spinsketch/formats/text.h>
#include <spinsketch/model/validation.h>
#include <spinsketch/simulation/passband.h>
#include <spinsketch/support/parallel.h>
#include <spinsketch/synthesis/classic.h>

#include <fmt/format.h>

namespace spinsketch::app {
namespace {

namespace fs = std::filesystem;

SpinGrid profileGrid(const std::string& text, const Ensemble& ensemble)
{
    PerAxis<std::size_t> counts = defaultProfilePoints(ensemble);
    for (const std::string_view item : splitWords(text, ", ")) {
        const std::vector<std::string_view> sides = splitWords(item, "=");
        const std::optional<Axis> axis = sides.size() == 2 ? valueNamed(axisNames, sides[0]) : std::nullopt;
        const double count = axis ? parseNumber(sides[1]).value_or(0) : 0;
        if (count < 1 || count != std::floor(count))
            throw InputError("", fmt::format("\"{}\" is not AXIS=COUNT, with a whole count and one of {}",
                                             item, listOfNames(axisNames)));
        if (!ensemble.spans(*axis) && count > 1)
            throw InputError("", fmt::format("the design's ensemble has no range of {}", sides[0]));
        counts[*axis] = static_cast<std::size_t>(std::min(count, 1e15));
    }
    return evenGrid(ensemble, counts);
}

class Run {
public:
    Run(const Request& request, std::stop_token stop) : m_request(request), m_stop(std::move(stop)) {}

    void design()
    {
        DesignFile file = loadDesignFile(m_request.input);
        within(m_request.input, [&] { validate(file.design); });
        m_design = file.design;
        if (!m_request.taken.empty())
            file.design = m_design =
                withPulse(m_design, {m_request.taken, rivalNamed(m_request.taken, "--take")});
        const std::optional<ExportOptions> options = exportOptions();

        SynthesisOptions synthesisOptions{m_stop};
        const bool isOptimal = std::holds_alternative<OptimalMethod>(m_design.method);
        if (!m_request.start.empty() && !isOptimal)
            throw InputError("--start", "only the optimal method takes a start");
        if (!m_request.start.empty())
            synthesisOptions.start = read(m_request.start).pulse;
        const bool isSolved =
            isOptimal && !synthesisOptions.start && file.solution && file.solution->solves(m_design);
        if (isOptimal && !synthesisOptions.start && file.solution) {
            synthesisOptions.start = file.solution->pulse;
            m_report.notes.emplace_back(isSolved ? "This is the pulse that was saved with the design."
                                                 : "The design has changed since its pulse was saved; the "
                                                   "optimiser started from that pulse.");
        }
        Synthesis synthesis =
            isSolved ? Synthesis{file.solution->pulse, std::nullopt}
                     : within(m_request.input, [&] { return synthesize(m_design, synthesisOptions); });
        throwIfStopped(m_stop);

        m_report.toleranceDeg = m_design.toleranceDeg();
        m_report.plan = synthesis.plan;
        if (synthesis.plan)
            m_report.fourierErrors =
                measureFourierErrors(*synthesis.plan, synthesis.pulse, m_design, Scrutiny::Full, m_stop);
        if (!m_request.savedDesign.empty()) {
            file.solution = isOptimal ? std::optional(Solution{m_design, synthesis.pulse}) : std::nullopt;
            m_files.push_back({m_request.savedDesign, formatDesignFile(file)});
        }
        if (options)
            synthesis.pulse = write(synthesis.pulse, *options);
        inspect(std::move(synthesis));
    }

    void simulate()
    {
        judgeBy(m_request.design);
        const SpinGrid grid =
            within("--points", [&] { return profileGrid(m_request.points, m_design.ensemble); });
        const Pulse pulse = read(m_request.input).pulse;
        if (!m_request.output.empty())
            m_files.push_back(
                {m_request.output, formatProfileCsv(spinsketch::simulate(pulse, m_design, grid, m_stop))});
        inspect({pulse, std::nullopt});
    }

    void convert()
    {
        const bool hasDesign = !m_request.design.empty();
        if (hasDesign)
            judgeBy(m_request.design);
        else if (!m_request.nucleus.empty())
            m_design.hardware.nucleus = m_request.nucleus;
        ExportOptions options = exportOptions().value();
        const ImportedPulse imported = read(m_request.input);
        const Waveform& source = *m_report.imported;
        options.source = headerToKeep(source, m_request.calibration, imported.pulse, m_report.notes);
        if (hasDesign && !source.header.flipAngleDeg && !m_request.calibration.flipAngleDeg)
            options.source.flipAngleDeg.reset(); // The design says what it is for.
        // From one Bruker shape to another the sign stays as it was.
        options.negatePhase |= source.hasOppositePhase && options.format == WaveformFormat::Bruker;
        if (!hasDesign)
            m_design = designAround(imported, m_design.hardware);
        if (!hasDesign && options.format == WaveformFormat::Iq && !options.dwellUs) {
            options.dwellUs = std::ranges::min(imported.pulse.segments, {}, &Segment::durationUs).durationUs;
            m_report.notes.push_back(fmt::format("No hardware is known, so the samples last {:g} µs, as the "
                                                 "shortest did. Give your generator's with --dwell-us.",
                                                 *options.dwellUs));
        }
        Pulse written = write(imported.pulse, options);
        if (hasDesign)
            inspect({std::move(written), std::nullopt});
    }

    ExitStatus finish()
    {
        for (const OutputFile& file : m_files) {
            requireDistinct(file.path);
            m_report.files.push_back(file.path);
        }
        throwIfStopped(m_stop);
        writeOutputs(m_files);

        m_report.hardware = m_design.hardware;
        for (std::string& note : notesOnUnusedFlags(m_request, m_report))
            m_report.notes.push_back(std::move(note));
        const bool isDesigned = m_request.command == Request::Command::Design;
        if (m_report.missesTolerance())
            m_report.notes.push_back(missedTolerances(*m_report.figures, m_design) +
                                     (isDesigned ? "; this is the best pulse found." : "."));
        fmt::print("{}", m_request.json ? reportAsJson(m_report) : reportAsText(m_report));
        static_cast<void>(std::fflush(stdout));
        for (const std::string& note : m_report.notes)
            fmt::print(stderr, "spinsketch: {}\n", note);
        return isDesigned && m_report.missesTolerance() ? ToleranceMissed : Done;
    }

private:
    void judgeBy(const std::string& path)
    {
        m_design = loadDesignFile(path).design;
        within(path, [&] { validateProblem(m_design); });
    }

    /// Settled before any long work, so that a slip of the hand costs no time.
    std::optional<ExportOptions> exportOptions() const
    {
        if (m_request.output.empty())
            return std::nullopt;
        const fs::path path = m_request.output;
        const std::optional<WaveformFormat> format =
            m_request.format ? m_request.format : formatOfExtension(path);
        if (!format)
            throw InputError(m_request.output, "the extension names no waveform format; give --format " +
                                                   listOfNames(allWritableFormats));
        ExportOptions options = m_request.writing;
        options.format = *format;
        options.isForParaVision = namesParaVisionShape(path);
        if (m_request.referenceUs && m_request.referenceWatts)
            options.reference = {*m_request.referenceUs, *m_request.referenceWatts};
        if (options.name.empty())
            options.name = displayName(path.stem());
        return options;
    }

    ImportedPulse read(const std::string& path)
    {
        ReadOptions options = m_request.reading;
        options.mhzPerTesla = m_design.hardware.mhzPerTesla();
        if (m_request.fieldTesla)
            options.protonMhz = *m_request.fieldTesla * nuclei.front().mhzPerTesla;
        const Waveform& waveform = m_report.imported.emplace(loadWaveform(path, options));
        m_report.notes.insert(m_report.notes.end(), waveform.notes.begin(), waveform.notes.end());
        Calibration calibration = m_request.calibration;
        if (m_design.hardware.negatesPhase && infoOf(waveform.format).isForConsole &&
            !std::exchange(calibration.negatePhase, true))
            m_report.notes.emplace_back(
                "The design's console negates the phase, so the file was read that way.");
        ImportedPulse imported = calibrate(waveform, calibration, m_report.notes);
        m_report.importedCentreHz = RfSpectrum(imported.pulse).centreHz();
        m_report.importedFlipDeg = turnDegAt(imported.pulse, m_report.importedCentreHz);
        return imported;
    }

    /// Returns the pulse as written.
    Pulse write(const Pulse& pulse, const ExportOptions& options)
    {
        const Export& result = m_report.exported.emplace(exportWaveform(pulse, m_design, options, m_stop));
        m_report.notes.insert(m_report.notes.end(), result.warnings.begin(), result.warnings.end());
        for (OutputFile& file : result.filesAt(m_request.output))
            m_files.push_back(std::move(file));
        return result.asWritten;
    }

    Pulse rivalNamed(const std::string& name, const char* flag) const
    {
        return within(flag,
                      [&] { return classicPulse(valueNamed(classicPulseNames, name).value(), m_design); });
    }

    void inspect(Synthesis synthesis)
    {
        m_report.figures = measureFigures(synthesis.pulse, m_design, Scrutiny::Full, m_stop);
        if (m_design.units.of(Dimension::Error).law != Unit::Law::Multiple)
            m_report.headline = headlineError(*m_report.figures, m_design);
        for (const Advice& caution : cautionsFor(*m_report.figures, m_design))
            m_report.notes.push_back(
                caution.text +
                (caution.cured ? fmt::format(" Cure: {}.", lowerCased(caution.cureTitle)) : ""));
        for (const std::string& name : m_request.rivals) {
            const Pulse rival = rivalNamed(name, "--compare");
            m_report.rivals.emplace_back(name, measureFigures(rival, m_design, Scrutiny::Full, m_stop));
        }
        if (!m_request.plot.empty())
            m_files.push_back({m_request.plot, plotFile(m_request, m_design, std::move(synthesis), m_stop)});
    }

    /// An output must not take the place of an input or of another output. Only --save may renew its own
    /// design.
    void requireDistinct(const fs::path& path) const
    {
        const auto isSame = [&](const fs::path& other) {
            std::error_code ignored;
            return !other.empty() &&
                   (fs::equivalent(path, other, ignored) ||
                    absolute(path).lexically_normal() == absolute(other).lexically_normal());
        };
        const bool replacesInput = (isSame(m_request.input) && path != m_request.savedDesign) ||
                                   isSame(m_request.design) || isSame(m_request.start) ||
                                   (m_report.imported && isSame(m_report.imported->gradientFile));
        if (replacesInput || std::any_of(m_report.files.begin(), m_report.files.end(), isSame))
            throw InputError(displayName(path), fmt::format("is also {} of this command; choose another name",
                                                            replacesInput ? "an input" : "another output"));
    }

    const Request& m_request;
    std::stop_token m_stop;
    Design m_design;
    Report m_report;
    std::vector<OutputFile> m_files;
};

} // namespace

ExitStatus runCommand(const Request& request, const std::stop_token& stop)
{
    checkPlotRequest(request);
    Run run(request, stop);
    if (request.command == Request::Command::Design)
        run.design();
    else if (request.command == Request::Command::Simulate)
        run.simulate();
    else
        run.convert();
    return run.finish();
}

} // namespace spinsketch::app
