#pragma once

// What shape a target has along one axis.

#include <spinsketch/model/target.h>

namespace spinsketch {

/// The distance along `axis` over which the target would make its whole change at its steepest, counting an
/// ignored band as room for the change across it. Infinite if the target does not change.
double sharpestFeature(const Target& target, const Ensemble& ensemble, Axis axis);

/// The widest stretch along `axis`, through the middle of the ensemble, where the wanted rotation is more
/// than half its largest. None unless the target also falls to about zero somewhere, as a slice or a band
/// does.
std::optional<Range> wantedBand(const Target& target, const Ensemble& ensemble, Axis axis);

} // namespace spinsketch
