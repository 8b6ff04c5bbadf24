#pragma once

#include <spinsketch/synthesis/detail/job.h>

namespace spinsketch::optimal {

/// A time in which the error usually falls to a degree or so.
double ampleDurationUs(const Job& job);

/// A time that usually just suffices for the job's tolerances.
double guessDurationUs(const Job& job);

} // namespace spinsketch::optimal
