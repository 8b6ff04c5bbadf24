#include <spinsketch/synthesis/detail/tournament.h>

#include <spinsketch/support/parallel.h>

#include <utility>

namespace spinsketch::optimal {
namespace {

constexpr double finalShare = 0.35;
constexpr double mostHeats = 4000;

/// A start that has run its heat.
struct Finisher {
    Descent descent;
    std::optional<std::size_t> family; ///< None for the given pulse and for shaken ones.
    double norm = INFINITY;
    double work = 0;
    Attempt polished;
};

class Tournament {
public:
    Tournament(const Trainer& trainer, Allowance allowance, double work)
        : m_trainer(trainer),
          m_starts(trainer.job, allowance),
          m_budget(work),
          m_entered(m_starts.families().size())
    {
    }

    Attempt run(const std::optional<Origin>& given)
    {
        if (given)
            followGiven(*given);
        while (m_finishers.empty() ||
               (!isSettled() && m_spent < (1 - finalShare) * m_budget && !hasSeenEnough()))
            runWave();
        if (!isSettled())
            runFinal();
        m_winner.work = m_spent;
        return m_winner;
    }

private:
    struct Heat {
        std::optional<std::size_t> family;
        std::size_t index;
        const Finisher* parent = nullptr;
    };

    /// Runs before all else and takes its first steps even if stopped, so that the pulse keeps up with a
    /// moving hand.
    void followGiven(const Origin& given)
    {
        Descent descent = m_starts.from(given);
        Descent::Workspace workspace;
        constexpr double firstWork = 0.008;
        for (int step = 0; step < 20 && (step == 0 || descent.work() < firstWork); ++step)
            descent.step(4, workspace);
        if (m_trainer.watch)
            m_trainer.watch(descent, descent.work());
        m_trainer.descend(descent, 4, 2e-3, 0.04 * m_budget);
        m_winner = m_trainer.polish(descent, 32, 2e-3, 0.08 * m_budget);
        m_spent += descent.work() + m_winner.work;
        m_finishers.push_back({descent, std::nullopt, descent.evaluation().norm(4)});
    }

    /// Each family has a turn first. After that half of the heats go to the families of the leaders, a third
    /// shake a leader, and the rest go round.
    Heat nextHeat()
    {
        const std::size_t number = m_heats++;
        const std::size_t families = m_entered.size();
        std::size_t family = number % families;
        if (number >= families && !m_finishers.empty()) {
            const Finisher& leader =
                m_finishers[number / 6 % (1 + std::min<std::size_t>(m_finishers.size() / 8, 5))];
            const bool shakes = !m_trainer.job.needsGradient() || m_trainer.job.movesGradient();
            if (number % 3 == 2 && shakes && number >= 2 * families)
                return {std::nullopt, number, &leader};
            family = number % 3 == 0 || !leader.family ? m_round++ % families : *leader.family;
        }
        return {family, m_entered[family]++};
    }

    Finisher runHeat(const Heat& heat, double record) const
    {
        Descent descent = heat.family ? m_starts.fresh(m_starts.families()[*heat.family], heat.index)
                                      : m_starts.shaken(Origin::of(heat.parent->descent), heat.index);
        const double work = std::min(0.08 * m_budget, 150 * descent.workPerStep());
        if (heat.family) {
            const std::vector<double> aims = m_starts.firstAims(m_starts.families()[*heat.family]);
            Trainer unwatched{m_trainer.job, 0, m_trainer.stop};
            for (const double share : aims) {
                descent.alter([share](Fit& fit) { fit.aimAtShare(share); });
                unwatched.descend(descent, 2, 0.1, 4 * descent.workPerStep());
            }
            if (!aims.empty())
                descent.alter([](Fit& fit) { fit.aimAtShare(1); });
        }
        // In stretches, so that one that falls far behind the record can be given up.
        for (const double lead : {4.0, 2.0, 1.0}) {
            m_trainer.descend(descent, 2, 6e-3,
                              std::max(work * (lead > 1 ? 0.2 : 0.3), descent.workPerStep()));
            if (descent.evaluation().norm(4) > lead * record)
                break;
        }
        if (descent.evaluation().norm(4) < 1.6 * record) {
            descent.freeAmplitudes();
            descent.alter([pulse = descent.pulse()](Fit& fit) { fit.spreadSpins(pulse, 4); });
            m_trainer.descend(descent, 4, 3e-3, 0.3 * work);
        }
        Finisher finisher{descent, heat.family, descent.evaluation().norm(4), descent.work() + 1e-4};
        if (finisher.norm < 0.97 * record) {
            finisher.polished =
                descent.evaluation().worst < m_trainer.goodEnough || m_trainer.stop.stop_requested()
                    ? m_trainer.judged(descent)
                    : Attempt();
            if (finisher.polished.score > m_trainer.goodEnough && !m_trainer.stop.stop_requested())
                finisher.polished = m_trainer.polish(m_starts.refined(descent, 120, 0.01 * m_budget), 64,
                                                     4e-3, std::min(2 * work, 0.05 * m_budget));
            finisher.work += finisher.polished.work;
        }
        return finisher;
    }

    /// A start that beats all of the earlier waves is polished briefly at once, so there is a good pulse long
    /// before the end. Only earlier waves count, so that threads cannot change which.
    void runWave()
    {
        const double workPerHeat = m_spent / static_cast<double>(m_heats + 1);
        const double room =
            m_heats < 4 ? 2 : std::min(4 + static_cast<double>(m_heats) / 4, 0.25 * m_budget / workPerHeat);
        std::vector<Heat> heats(2 * static_cast<std::size_t>(std::clamp(room / 2, 1.0, 8.0)));
        std::generate(heats.begin(), heats.end(), [&] { return nextHeat(); });
        const double record = m_finishers.empty() ? INFINITY : m_finishers.front().norm;
        std::vector<std::optional<Finisher>> wave(heats.size());
        parallelFor(heats.size(), [&](std::size_t index) {
            if (!m_trainer.stop.stop_requested() || (index == 0 && m_finishers.empty()))
                wave[index] = runHeat(heats[index], record);
        });
        for (std::optional<Finisher>& finisher : wave) {
            if (!finisher)
                continue;
            m_spent += finisher->work;
            crown(std::exchange(finisher->polished, {}));
            enter(std::move(*finisher));
        }
    }

    /// Finishers that end level have found the same minimum, and only one of them stays.
    void enter(Finisher finisher)
    {
        const auto twin = std::find_if(m_finishers.begin(), m_finishers.end(), [&](const Finisher& other) {
            return std::abs(std::log(other.norm / finisher.norm)) < 0.005;
        });
        if (m_finishers.empty() || finisher.norm < 0.98 * m_finishers.front().norm) {
            m_lastRecord = m_heats;
            m_repeats = 0;
        } else if (finisher.family && finisher.norm < 1.02 * m_finishers.front().norm) {
            ++m_repeats;
        }
        if (twin == m_finishers.end())
            m_finishers.push_back(std::move(finisher));
        else if (finisher.norm < twin->norm)
            *twin =
                Finisher{finisher.descent, finisher.family ? finisher.family : twin->family, finisher.norm};
        std::stable_sort(m_finishers.begin(), m_finishers.end(),
                         [](const Finisher& a, const Finisher& b) { return a.norm < b.norm; });
        if (m_finishers.size() > 48)
            m_finishers.pop_back();
    }

    /// Once fresh starts keep finding the leader's minimum again, more are unlikely to find a better one.
    bool hasSeenEnough() const
    {
        return m_heats >= mostHeats ||
               (m_repeats >= 8 && m_heats >= std::max(12 * m_entered.size(), 3 * m_lastRecord));
    }

    void runFinal()
    {
        const double work = std::max(finalShare * m_budget, m_budget - m_spent);
        const double stepWork = m_finishers.front().descent.workPerStep();
        const auto count = std::min(
            m_finishers.size(), 2 * static_cast<std::size_t>(std::clamp(work / stepWork / 2000, 1.0, 3.0)));
        std::vector<Attempt> finals(count);
        parallelFor(count, [&](std::size_t index) {
            const double own = work / static_cast<double>(count);
            finals[index] =
                m_trainer.polish(m_starts.refined(m_finishers[index].descent, 240, own), 256, 3e-4, own);
        });
        for (Attempt& attempt : finals) {
            m_spent += attempt.work;
            crown(std::move(attempt));
        }
    }

    void crown(Attempt attempt)
    {
        if (attempt.score < m_winner.score)
            m_winner = std::move(attempt);
    }

    bool isSettled() const
    {
        return m_trainer.stop.stop_requested() || m_winner.score <= m_trainer.goodEnough;
    }

    const Trainer& m_trainer;
    Starts m_starts;
    double m_budget;
    double m_spent = 0;
    std::vector<std::size_t> m_entered; ///< How many heats each family has had.
    std::size_t m_heats = 0;
    std::size_t m_round = 0;
    std::size_t m_lastRecord = 0;
    std::size_t m_repeats = 0;
    std::vector<Finisher> m_finishers; ///< Best first.
    Attempt m_winner;
};

} // namespace

Attempt playTournament(const Trainer& trainer, Allowance allowance, double work,
                       const std::optional<Origin>& given)
{
    return Tournament(trainer, allowance, work).run(given);
}

} // namespace spinsketch::optimal
