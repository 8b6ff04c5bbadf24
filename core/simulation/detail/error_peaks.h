#pragma once

#include <spinsketch/simulation/worst_error.h>

namespace spinsketch {

/// The part of a grid over all zones that lies in one.
SpinGrid partIn(const Zone& zone, SpinGrid grid, const Target& whole);

struct ZoneSurvey {
    std::vector<double> errorsDeg; ///< At each spin of the grid.
    std::vector<ErrorPeak> peaks;  ///< The highest ones; under full scrutiny, climbed to their tops.
};
ZoneSurvey surveyZone(const SpinGrid& grid, const Simulator& simulator, const Judge& judge, std::size_t zone,
                      Scrutiny scrutiny);

/// The peaks of measureError(), zone by zone, and how many spins it took to find them.
struct PeakSurvey {
    std::vector<ErrorPeak> peaks;
    std::size_t spins = 0;
};

/// For a pulse that barely tips the spins outside `nearHz`. Their error grows with ε, so only the top of its
/// range is surveyed there.
PeakSurvey surveyPeaks(const Pulse& pulse, const Design& design, Range nearHz);

} // namespace spinsketch
