#pragma once

#include <spinsketch/synthesis/detail/ladder.h>

namespace spinsketch::optimal {

/// The searches for each aim, as trials at several allowances.
class Search {
public:
    /// Both must outlive it.
    Search(const Job& job, const SynthesisOptions& options);

    /// May be asked again for another duration, and answers as a new search would, but sooner.
    Attempt leastError(double durationUs);
    Attempt leastDuration(double longestUs);
    Attempt leastEnergy(double durationUs);

private:
    /// The part of the allowance that is being made least.
    using Resource = double Allowance::*;

    Trial playDoubling(double durationUs);
    Trial orInGivenTime(Trial best, double durationUs);
    Trial meetTolerances(double longestUs);
    Trial lengthenUntilMet(Trial best, double longestUs);
    double lengtheningWork() const { return m_ladder ? 0.12 : 0.25; }
    Trial insist(Trial best, double longestUs);
    Trial shortenInStrides(Trial best);
    Trial undercutByLadder(Trial best, Ladder& ladder);
    Trial undercutByTournaments(Trial best, Resource resource);
    Trial closeIn(Trial near, Resource resource, Trial best);
    double onRaster(double amount, Resource resource) const;

    const Job& m_job;
    std::optional<Origin> m_given;
    double m_budget; ///< In tournaments.
    Trials m_trials;
    std::optional<Ladder> m_ladder;
};

} // namespace spinsketch::optimal
