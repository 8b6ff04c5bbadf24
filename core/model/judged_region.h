#pragma once

#include <spinsketch/model/spin_grid.h>
#include <spinsketch/model/target.h>

namespace spinsketch {

/// What the ignored bands, and the gaps between bands, leave of the ensemble along one axis, in rising order.
/// A piece may be one point, and the pieces of two zones may touch.
std::vector<Range> judgedRanges(const Target& target, const Ensemble& ensemble, Axis axis);

/// How the points of a judged grid lie within each piece.
enum class Spacing {
    Even,
    /// Closer toward the ends, where a fit strays furthest between its points.
    DenseAtEnds
};

/// A grid on the judged pieces, their edges included, about as dense as `counts` points over the whole range.
SpinGrid judgedGrid(const Target& target, const Ensemble& ensemble, const PerAxis<std::size_t>& counts,
                    Spacing spacing = Spacing::Even);

/// Rounds wished point counts, first thinning all spanned axes alike until the grid has at most `mostSpins`.
PerAxis<std::size_t> countsWithin(const Ensemble& ensemble, const PerAxis<double>& wished, double mostSpins);

} // namespace spinsketch
