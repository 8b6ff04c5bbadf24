#pragma once

#include <spinsketch/synthesis/detail/tournament.h>
#include <spinsketch/synthesis/synthesize.h>

#include <mutex>

namespace spinsketch::optimal {

/// The searches for each aim, as tournaments and polishes at several allowances.
class Search {
public:
    /// Both must outlive it.
    Search(const Job& job, const SynthesisOptions& options);

    Attempt leastError(double durationUs);
    Attempt leastDuration(double longestUs);
    Attempt leastEnergy(double durationUs);

private:
    /// The part of the allowance that is being made least.
    using Resource = double Allowance::*;

    /// An attempt, and what it was allowed.
    struct Point {
        Allowance allowance;
        Attempt attempt;

        bool meets() const;
    };

    Trainer trainer(double goodEnough);
    Point play(Allowance allowance, double share, double goodEnough, const std::optional<Origin>& given);
    Point carry(const Point& from, Allowance allowance);
    Point closeIn(Point near, Resource resource, double most, std::optional<Point> best);
    Attempt economize(const Point& first, Resource resource, double most);
    double onRaster(double amount, Resource resource) const;

    void watch(const Descent& descent, double work);
    void show(const Point& point);
    bool isStopped() const { return m_options.stop.stop_requested(); }
    Attempt finish(const Attempt& result) const;

    const Job& m_job;
    const SynthesisOptions& m_options;
    std::optional<Origin> m_given;
    double m_tournament; ///< The work of one, for all threads together;
    double m_budget;     ///< and that of the whole search.
    double m_spent = 0;

    std::mutex m_mutex;
    double m_watched = 0;
    bool m_showsOnlyMet = false; ///< Once a pulse meets the tolerances, another is news only if it does too.
    /// The best on its own spins. It depends on timing, so it is a result only after a stop.
    Attempt m_leader;
};

} // namespace spinsketch::optimal
