#include "unused_flags.h"

#include <spinsketch/formats/text.h>

#include <fmt/format.h>

#include <set>

namespace spinsketch::app {

std::vector<std::string> notesOnUnusedFlags(const Request& request, const Report& report)
{
    using enum WaveformFormat;
    const auto reads = [&](WaveformFormat format) {
        return report.imported && report.imported->format == format;
    };
    const auto writes = [&](WaveformFormat format) {
        return report.exported && report.exported->format == format;
    };
    struct Need {
        std::string_view flags;
        bool isMet;
        std::string_view otherwise;
    };
    const bool isSimulation = request.command == Request::Command::Simulate;
    const std::vector<Need> needs{
        {"--duration-us --peak-rf-hz --flip-deg --peak-gradient-mt-per-m --gradient --columns --variables "
         "--field-t --blocks --gradient-axis",
         report.imported.has_value(), "no waveform is read"},
        {"--format --name --dwell-us --pulseq-version --rephaser --role --reference-90-us --reference-watts",
         report.exported.has_value(), "no waveform is written"},
        {"--negate-phase", isSimulation || report.exported, "no waveform is written"},
        {"--columns", report.imported && !report.imported->columns.empty(), "the file is no table"},
        {"--variables", reads(Matlab), "the file is not MATLAB's"},
        {"--blocks --gradient-axis --field-t", reads(Pulseq), "the file is not Pulseq's"},
        {"--dwell-us", !writes(SegmentCsv), "a segment CSV has no even samples; an .xy.csv has"},
        {"--pulseq-version", writes(Pulseq), "the output is not Pulseq's"},
        {"--role", writes(Pulseq) || writes(Bruker), "only Pulseq and Bruker files state one"},
        {"--name", !writes(Simpson) && !writes(Numpy) && !writes(Matlab) && !writes(Ge),
         "the format has no place for one"},
        {"--plot-panels --plot-quantity --plot-axes", !request.plot.empty(), "there is no --plot"},
        {"--points", !request.output.empty(), "no profile is written"}};

    std::vector<std::string> notes;
    for (const std::string& flag : std::set(request.flags.begin(), request.flags.end())) {
        const auto unmet = std::find_if(needs.begin(), needs.end(), [&](const Need& need) {
            const std::vector<std::string_view> flags = splitWords(need.flags);
            return !need.isMet && std::find(flags.begin(), flags.end(), flag) != flags.end();
        });
        if (unmet != needs.end())
            notes.push_back(fmt::format("{} was not used: {}.", flag, unmet->otherwise));
    }
    return notes;
}

} // namespace spinsketch::app
