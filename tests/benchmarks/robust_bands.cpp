// Searches for made-up bands over a range of ε, which are the hardest jobs.

#include "benchmarks/marks.h"
#include "benchmarks/random_bands.h"

#include <spinsketch/synthesis/detail/search.h>

namespace spinsketch::test {
namespace {

/// Over ±5 to ±20 % of rf.
Design randomRobustBand(int kind, Random& random, Range halfWidths, double angleShare = 1)
{
    Design design = randomBands(kind, random, halfWidths, angleShare);
    const double spread = 0.05 * (1 + random.below(4));
    design.ensemble.ranges[Axis::B1Scale] = Range{1 - spread, 1 + spread};
    return design;
}

void sweepDurations(const char* title, int trials, Range halfWidths, Random random)
{
    beginTable(title,
               "Goal | ε | Smooth | Shortest, µs | Its ratio | Seconds | Least ratio in 85 to 95 % of that | "
               "Most rise with under 10 % more time | With more");
    for (int trial = 0; trial < trials; ++trial) {
        Design design = randomRobustBand(trial % 4, random, halfWidths);
        Pulse pulse;
        const double seconds = secondsOf([&] { pulse = synthesize(design).pulse; });
        methodOf(design).minimize = Aim::Error;
        const optimal::Job job(design);
        const SynthesisOptions options;
        optimal::Search search(job, options);
        std::map<double, double> ratios;
        for (const double share : {0.85, 0.9, 0.95, 1.0, 1.04, 1.08, 1.12, 1.25, 1.5, 2.0})
            ratios[share] = search.leastError(std::round(share * pulse.durationUs())).score;
        double near = 0;
        double far = 0;
        for (const auto& [shorter, before] : ratios)
            for (const auto& [longer, after] : ratios)
                if (double& most = longer < 1.1 * shorter ? near : far; longer > shorter)
                    most = std::max(most, after / before);
        fmt::print("| {} | ±{:.0f} % | {} | {:.0f} | {:.2f} | {:.1f} | {:.2f} | {:.2f} | {:.2f} |\n",
                   goalRules[trial % 4].name, 50 * design.ensemble.extent(Axis::B1Scale).width(),
                   methodOf(design).smooth ? "yes" : "no", pulse.durationUs(),
                   worstRatio(measureError(pulse, design).zones).value(), seconds,
                   std::min({ratios[0.85], ratios[0.9], ratios[0.95]}), near, far);
    }
}

} // namespace

void benchmarkMinima()
{
    sweepDurations("Made-up bands over a range of ε, which have many minima", 12, wideBands, Random(5));
}

void benchmarkNarrow()
{
    sweepDurations("Made-up narrow bands over a range of ε", 8, narrowBands, Random(6));
}

void benchmarkFirstPulses()
{
    beginTable("Seconds to a first pulse for made-up bands over a range of ε; 16 of each kind",
               "Goal | Angle | Median | Most | Within 2 s | None found");
    Random random(7);
    for (int kind = 0; kind < 4; ++kind) {
        for (const double angleShare : {1.0, 0.5}) {
            std::vector<double> seconds;
            double angleDeg = 0;
            for (int trial = 0; trial < 16; ++trial) {
                const Design design =
                    randomRobustBand(kind, random, trial % 2 == 0 ? wideBands : narrowBands, angleShare);
                angleDeg = optimal::Job(design).selection.value().angleDeg;
                seconds.push_back(secondsToMark(design, 1e300));
            }
            const auto failures = std::erase(seconds, INFINITY);
            fmt::print("| {} | {:.0f}° | {:.2f} | {:.2f} | {} | {} |\n", goalRules[kind].name, angleDeg,
                       quantile(seconds, 0.5), quantile(seconds, 1),
                       std::ranges::count_if(seconds, [](double each) { return each <= 2; }), failures);
        }
    }
}

} // namespace spinsketch::test
