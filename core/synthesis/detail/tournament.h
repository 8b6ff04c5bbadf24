#pragma once

#include <spinsketch/model/design.h>

#include <stop_token>

namespace spinsketch::optimal {

struct Attempt {
    Pulse pulse;
    double worstErrorDeg = INFINITY;
};

struct Tournament {
    double durationUs = 0;
    double effort = 1;           ///< Scales the work; 1 is some seconds for a hard problem.
    double goodEnoughDeg = 1e-3; ///< Work ends early at this error.
    std::optional<Pulse> start;  ///< Improved first, and then entered among the fresh starts.
    std::stop_token stop;        ///< Ends the work with the best pulse so far.
    /// Called after each step, one call at a time but from any thread. `leader` is null unless the error on
    /// the optimiser's own spins has fallen.
    std::function<void(const Attempt* leader, double fraction)> report;
};

/// The most accurate pulse found within the duration. Several starts descend side by side, the worse ones
/// drop out round by round, and the last two are pressed toward the least worst error.
Attempt play(const Tournament& tournament, const Design& design);

} // namespace spinsketch::optimal
