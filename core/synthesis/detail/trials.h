#pragma once

#include <spinsketch/synthesis/detail/tournament.h>
#include <spinsketch/synthesis/synthesize.h>

#include <mutex>

namespace spinsketch::optimal {

/// The moves that searches are made of: a tournament, a carry and a scout. It counts their work, and tells
/// the caller of their progress. Work is in units of one whole tournament.
class Trials {
public:
    /// Both must outlive it. Progress is reported as a share of `expectedWork`.
    Trials(const Job& job, const SynthesisOptions& options, double expectedWork);

    const Job& job() const { return m_job; }
    double spent() const { return m_spent; }
    /// What it took.
    double workOf(const Trial& trial) const { return trial.attempt.work / m_unit; }
    /// About how many steps the heats of a tournament can take at this duration.
    double stepsIn(double durationUs) const;
    bool isStopped() const { return m_options.stop.stop_requested(); }

    double onRasterUs(double durationUs) const { return jobAt(durationUs).onRasterUs(durationUs); }

    /// Either ends early at the score `goodEnough`.
    Trial play(Allowance allowance, double work, double goodEnough, const Entry& entry = {});
    /// Follows the minimum of a trial to another allowance.
    Trial carry(const Trial& from, Allowance allowance, double goodEnough);

    /// Any pulse within the tolerances for a band of offsets, soon and with little regard for its length.
    Trial scout(double longestUs);

    /// From the first call on, the caller sees only what is shown here.
    void show(const Trial& trial);
    /// The result, or after a stop a better pulse that the caller has seen.
    Attempt finish(const Attempt& result) const;

private:
    const Job& jobAt(double durationUs) const;
    Trainer trainer(const Job& job, double goodEnough);
    void watch(const Descent& descent, double work);
    void report(bool hasNewLeader) const;

    const Job& m_job;
    std::optional<Job> m_focused; ///< The same with a focus, if it can have one and does without.
    const SynthesisOptions& m_options;
    double m_unit; ///< The work of a tournament as descents count it, for all threads together.
    double m_expectedWork;
    double m_spent = 0;

    std::mutex m_mutex;
    double m_watched = 0;
    bool m_showsDescents = true;
    /// The best on its own spins. It depends on timing, so it is a result only after a stop.
    Attempt m_leader;
};

} // namespace spinsketch::optimal
