#pragma once

#include <spinsketch/synthesis/synthesize.h>

namespace spinsketch {

/// Minimises the worst error on the exact propagator or, given a tolerance, the duration that meets it.
/// The design must be valid and its method optimal. docs/methods.md describes the search.
Pulse optimalPulse(const Design& design, const SynthesisOptions& options = {});

/// A duration at which the optimal method usually serves this design well, as a first offer to the user.
double suggestedDurationUs(const Design& design);

struct TradeOffPoint {
    double durationUs = 0; ///< The time allowed, which the pulse may not quite fill.
    double worstErrorDeg = 0;
    Pulse pulse;
};

/// Optimises briefly at a rising series of durations, and calls `found` for each that beats the shorter ones.
/// It keeps the options of an optimal method, and takes the defaults for any other. It returns early on
/// `stop`.
void traceTradeOff(const Design& design, const std::function<void(const TradeOffPoint&)>& found,
                   const std::stop_token& stop = {});

} // namespace spinsketch
