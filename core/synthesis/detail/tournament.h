#pragma once

#include <spinsketch/synthesis/detail/trainer.h>

namespace spinsketch::optimal {

/// Where a tournament's starts come from.
struct Entry {
    std::optional<Origin> given; ///< Is improved first, and then competes with the fresh starts.
    std::size_t draw = 0;        ///< Another one gives other random starts.
};

/// The best pulse found within an allowance. Starts descend side by side in waves, the leaders are varied,
/// and the best few are pressed toward the least worst error. `work` is for all threads together; a small job
/// takes less.
Attempt playTournament(const Trainer& trainer, Allowance allowance, double work, const Entry& entry);

} // namespace spinsketch::optimal
