#include <spinsketch/synthesis/detail/tournament.h>

#include <spinsketch/simulation/worst_error.h>
#include <spinsketch/support/parallel.h>
#include <spinsketch/synthesis/detail/starts.h>

#include <mutex>
#include <utility>

namespace spinsketch::optimal {
namespace {

using Freedom = Descent::Freedom;
using Entries = std::vector<std::optional<Entry>>;

/// The work of a full effort, summed over threads, and the most steps that even a small problem gets.
constexpr double fullWork = 10;
constexpr double fullSteps = 6000;

// How that is shared out. The brief polishes of the heats take about the rest.
constexpr double heatShare = 0.35;
constexpr double semifinalShare = 0.2;
constexpr double finalShare = 0.32;

constexpr std::array briefPowers{6.0, 16.0, 32.0};
constexpr std::array finalPowers{4.0, 8.0, 8.0, 16.0, 16.0, 32.0, 64.0, 64.0};

class Contest {
public:
    Contest(const Tournament& rules, const Design& design)
        : m_rules(rules), m_design(design), m_starts(design, rules.durationUs)
    {
    }

    Attempt run()
    {
        std::optional<Entry> given;
        if (m_rules.start)
            given = followGivenStart();
        if (!isSettled() || !given)
            runRounds(std::move(given));
        if (m_rules.stop.stop_requested() && m_leader.worstErrorDeg < m_winner.worstErrorDeg)
            return m_leader;
        return m_winner;
    }

private:
    /// Runs before all else and takes its first steps even if stopped, so that the pulse keeps up with a
    /// moving hand.
    Entry followGivenStart()
    {
        Entry entry = m_starts.from(*m_rules.start);
        Descent::Workspace workspace;
        constexpr double firstWork = 0.01;
        for (int step = 0; step < 20 && (step == 0 || entry.descent.work() < firstWork); ++step)
            entry.descent.step(4, entry.freedom, workspace);
        announce(entry.descent);
        const double work =
            m_rules.effort * std::min(0.03 * fullWork, 100 * entry.descent.workPerStep(entry.freedom));
        descend(entry, 4, work);
        Entry copy = entry;
        m_winner = polish(copy, briefPowers, work);
        return entry;
    }

    void runRounds(std::optional<Entry> given)
    {
        const Entry first = m_starts.fresh(0);
        const double stepWork = first.descent.workPerStep(first.freedom);
        m_budget = m_rules.effort * std::min(fullWork, fullSteps * stepWork);
        const double heatWork = m_starts.stepsToJudge() * stepWork;
        const auto pairs =
            static_cast<std::size_t>(std::clamp(heatShare * m_budget / heatWork / 2, 1.0, 16.0));

        Entries entries(2 * pairs);
        runHeats(entries);
        entries.push_back(std::move(given));
        if (isSettled())
            return;

        keepBest(entries, std::max<std::size_t>(2, pairs / 3 * 2));
        parallelFor(entries.size(), [&](std::size_t index) {
            entries[index]->freedom = Freedom::PhaseAndAmplitude;
            descend(*entries[index], 3, semifinalShare * m_budget / static_cast<double>(entries.size()));
        });

        keepBest(entries, 2);
        std::vector<Attempt> finals(entries.size());
        parallelFor(entries.size(), [&](std::size_t index) {
            finals[index] = polish(*entries[index], finalPowers, finalShare * m_budget / 2);
        });
        crown(finals);
    }

    /// Starts come in waves that double. One that beats all of the earlier waves is polished briefly at once,
    /// so there is a good pulse long before the end. Only earlier waves count, so that threads cannot change
    /// which.
    void runHeats(Entries& entries)
    {
        const double work = heatShare * m_budget / static_cast<double>(entries.size());
        double record = INFINITY;
        for (std::size_t begin = 0, size = 2; begin < entries.size() && (begin == 0 || !isSettled());
             begin += size, size = begin) {
            size = std::min(size, entries.size() - begin);
            std::vector<double> scores(size, INFINITY);
            std::vector<Attempt> attempts(size);
            parallelFor(size, [&](std::size_t index) {
                if (begin + index > 0 && m_rules.stop.stop_requested())
                    return;
                Entry& entry = entries[begin + index].emplace(m_starts.fresh(begin + index));
                raiseAim(entry);
                announce(entry.descent);
                descend(entry, 2, work - entry.descent.work());
                scores[index] = entry.descent.evaluation().norm(4);
                if (scores[index] < record) {
                    Entry copy = entry;
                    attempts[index] = polish(copy, briefPowers, std::min(work, 0.04 * m_budget));
                }
            });
            record = std::min(record, *std::min_element(scores.begin(), scores.end()));
            crown(attempts);
        }
    }

    void crown(std::vector<Attempt>& attempts)
    {
        for (Attempt& attempt : attempts)
            if (attempt.worstErrorDeg < m_winner.worstErrorDeg)
                m_winner = std::move(attempt);
    }

    bool isSettled() const
    {
        return m_rules.stop.stop_requested() || m_winner.worstErrorDeg <= m_rules.goodEnoughDeg;
    }

    static void keepBest(Entries& entries, std::size_t count)
    {
        std::erase_if(entries, [](const auto& entry) { return !entry; });
        std::stable_sort(entries.begin(), entries.end(), [](const auto& a, const auto& b) {
            return a->descent.evaluation().norm(4) < b->descent.evaluation().norm(4);
        });
        entries.resize(std::min(entries.size(), count));
    }

    void raiseAim(Entry& entry) const
    {
        Descent::Workspace workspace;
        for (const double share : entry.firstAims) {
            entry.descent.alter([share](Fit& fit) { fit.aimAtShare(share); });
            for (int step = 0; step < 4 && !m_rules.stop.stop_requested(); ++step)
                entry.descent.step(2, entry.freedom, workspace);
        }
        entry.descent.alter([](Fit& fit) { fit.aimAtShare(1); });
    }

    /// Steps until the work is spent or the gain has become negligible.
    void descend(Entry& entry, double power, double work)
    {
        constexpr int stepsPerCheck = 15;
        Descent& descent = entry.descent;
        Descent::Workspace workspace;
        const double end = descent.work() + work;
        double earlier = descent.evaluation().norm(power);
        for (int step = 1; descent.work() < end && !m_rules.stop.stop_requested(); ++step) {
            const double before = descent.work();
            if (descent.evaluation().worstDeg() < 0.7 * m_rules.goodEnoughDeg ||
                !descent.step(power, entry.freedom, workspace))
                return;
            announce(descent, descent.work() - before);
            if (step % stepsPerCheck == 0) {
                const double now = descent.evaluation().norm(power);
                if (now > 0.998 * std::exchange(earlier, now))
                    return;
            }
        }
    }

    /// Raises the power toward minimax. Before each rise the dense grid is searched, and any peak that has
    /// grown between the fit's spins becomes one of them.
    Attempt polish(Entry& entry, std::span<const double> powers, double work)
    {
        entry.freedom = Freedom::PhaseAndAmplitude;
        const double end = entry.descent.work() + work;
        Attempt best;
        for (std::size_t stage = 0; !m_rules.stop.stop_requested(); ++stage) {
            Pulse pulse = entry.descent.pulse();
            const ErrorSummary dense = measureError(pulse, m_design);
            // Where one spot cannot be helped, such as a step in the target, a high power would give up the
            // accuracy everywhere else for next to nothing.
            const bool isWorthIt = dense.worstDeg < 0.97 * best.worstErrorDeg;
            if (isWorthIt || (dense.worstDeg < best.worstErrorDeg && dense.worstDeg < 10))
                best = {std::move(pulse), dense.worstDeg};
            if (stage == powers.size() || best.worstErrorDeg <= m_rules.goodEnoughDeg)
                break;
            const double fittedDeg = entry.descent.evaluation().worstDeg();
            entry.descent.alter([&](Fit& fit) {
                for (const ErrorPeak& peak : dense.peaks)
                    if (peak.errorDeg > 0.9 * fittedDeg)
                        fit.addSpin(peak.spin);
            });
            descend(entry, powers[stage],
                    (end - entry.descent.work()) / static_cast<double>(powers.size() - stage));
        }
        return best;
    }

    void announce(const Descent& descent, double workDone = 0)
    {
        const double errorDeg = descent.evaluation().worstDeg();
        const std::scoped_lock lock(m_mutex);
        m_fraction = std::min(1.0, m_fraction + workDone / m_budget);
        const bool leads = errorDeg < m_leader.worstErrorDeg;
        if (leads)
            m_leader = {descent.pulse(), errorDeg};
        if (m_rules.report)
            m_rules.report(leads ? &m_leader : nullptr, m_fraction);
    }

    const Tournament& m_rules;
    const Design& m_design;
    Starts m_starts;
    double m_budget = fullWork;
    double m_fraction = 0;
    std::mutex m_mutex;
    Attempt
        m_leader; ///< The best on its own spins. It depends on timing, so it is a result only after a stop.
    Attempt m_winner;
};

} // namespace

Attempt play(const Tournament& tournament, const Design& design)
{
    return Contest(tournament, design).run();
}

} // namespace spinsketch::optimal
