#pragma once

#include <spinsketch/synthesis/detail/trainer.h>

namespace spinsketch::optimal {

/// Looks for any pulse within the tolerances for a band of offsets, with little regard for its length.
/// Where a tournament would polish at each duration, it strides on until a rough fit looks good enough.
/// Returns the best pulse that it polished, or a trial without one.
/// Of `work` in all, the starts at each duration get about `workForEach`.
Trial scout(const Trainer& trainer, double longestUs, double workForEach, double work);

} // namespace spinsketch::optimal
