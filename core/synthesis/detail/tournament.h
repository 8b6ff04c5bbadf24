#pragma once

#include <spinsketch/synthesis/detail/trainer.h>

namespace spinsketch::optimal {

/// The best pulse found within an allowance. Starts descend side by side in waves, the kinds that do well get
/// more of them, and the best two are pressed toward the least worst error. `given` is improved first, and
/// then competes with them. `work` is for all threads together; a small job takes less.
Attempt playTournament(const Trainer& trainer, Allowance allowance, double work,
                       const std::optional<Origin>& given);

} // namespace spinsketch::optimal
