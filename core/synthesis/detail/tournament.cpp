#include <spinsketch/synthesis/detail/tournament.h>

#include <spinsketch/support/parallel.h>
#include <spinsketch/synthesis/detail/standings.h>

#include <numeric>

namespace spinsketch::optimal {
namespace {

// The shares of the work before the leaders are tried on a finer grid, for that trial, and for the final.
constexpr double coarseShare = 0.3;
constexpr double promotionShare = 0.1;
constexpr double finalShare = 0.35;
constexpr std::size_t mostHeats = 4000;

class Tournament {
public:
    Tournament(const Trainer& trainer, Allowance allowance, double work, std::size_t draw)
        : m_trainer(trainer),
          m_starts(trainer.job, allowance, draw),
          m_budget(work),
          m_stint(std::clamp(0.1, 0.08 * work, 0.3 * work)),
          m_entered(m_starts.families().size())
    {
    }

    Attempt run(const std::optional<Origin>& given)
    {
        if (given)
            followGiven(*given);
        runWavesUntil(coarseShare);
        const Job& job = m_trainer.job;
        if (wantsMoreHeats() && job.design.ensemble.spans(Axis::Offset) && !job.needsGradient() &&
            !job.usesSpline())
            promote();
        runWavesUntil(1 - finalShare);
        if (!isSettled())
            runFinal();
        m_winner.work = m_spent;
        return m_winner;
    }

private:
    /// A fresh start of a family, or a variation of a leader.
    struct Heat {
        std::optional<std::size_t> family;
        std::size_t index;
        const Finisher* parent = nullptr;
        const Finisher* mate = nullptr;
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
        if (std::optional<Descent> whole =
                isSettled() ? std::nullopt : m_starts.inFullDetail(given, 0.08 * m_budget)) {
            m_trainer.descend(*whole, 4, 2e-3, 0.04 * m_budget);
            if (whole->evaluation().norm(4) < descent.evaluation().norm(4))
                std::swap(*whole, descent);
            m_spent += whole->work();
        }
        m_winner = m_trainer.polish(descent, 32, 2e-3, 0.08 * m_budget);
        m_spent += descent.work() + m_winner.work;
        m_standings.enter({descent, std::nullopt, descent.evaluation().norm(4)});
    }

    /// Each family has a turn first. After that a third of the heats go round the families and the rest vary
    /// a leader; under a gradient half of those go to a leader's family. Fresh starts are coarse, so they end
    /// where the leaders go on to the fine grid.
    Heat nextHeat()
    {
        const std::size_t number = m_heats++;
        const std::size_t families = m_entered.size();
        std::size_t family = number % families;
        if (number >= families && !m_standings.empty()) {
            const Finisher& leader =
                m_standings[number / 6 % (1 + std::min<std::size_t>(m_standings.size() / 8, 5))];
            const Job& job = m_trainer.job;
            const bool varies =
                job.needsGradient() ? job.movesGradient() && number % 3 == 2 : number % 3 != 0;
            if (m_grain == Grain::Fine || (varies && number >= 2 * families))
                return {std::nullopt, m_variations++, &leader,
                        &m_standings[number % std::min<std::size_t>(m_standings.size(), 11)]};
            family = number % 3 == 0 || !leader.family ? nextInRound() : *leader.family;
        }
        return {family, m_entered[family]++};
    }

    /// Passes over the families that have shown all that they can.
    std::size_t nextInRound()
    {
        for (;;) {
            const std::size_t family = m_round++ % m_entered.size();
            if (m_entered[family] < 2 || m_starts.keepsVarying(m_starts.families()[family]))
                return family;
        }
    }

    Finisher runHeat(const Heat& heat, double record) const
    {
        Descent descent =
            heat.family ? m_starts.fresh(m_starts.families()[*heat.family], heat.index)
                        : m_starts.varied(heat.parent->descent, heat.mate->descent, m_grain, heat.index);
        const double work = std::min(m_stint, 150 * descent.workPerStep());
        if (heat.family)
            m_trainer.warmUp(descent, m_starts.warmUps(m_starts.families()[*heat.family]));
        // In stretches, so that one that falls far behind the record can be given up.
        for (const double lead : {4.0, 2.0, 1.0}) {
            m_trainer.descend(descent, 2, 6e-3,
                              std::max(work * (lead > 1 ? 0.2 : 0.3), descent.workPerStep()));
            if (descent.evaluation().norm(4) > lead * record)
                break;
        }
        double norm = descent.evaluation().norm(4);
        if (norm < 1.6 * record)
            norm = m_trainer.settle(descent, 4, 0.3 * work);
        return {descent, heat.family, norm};
    }

    Attempt polishBriefly(const Descent& descent) const
    {
        const bool isStopped = m_trainer.stop.stop_requested();
        if (isStopped || descent.evaluation().worst < m_trainer.goodEnough)
            if (Attempt asItIs = m_trainer.judged(descent); isStopped || asItIs.score <= m_trainer.goodEnough)
                return asItIs;
        return m_trainer.polish(
            m_starts.refined(descent, 120, std::clamp(0.05, 0.01 * m_budget, m_budget / 8)), 64, 4e-3,
            std::min(300 * descent.workPerStep(), 0.625 * m_stint));
    }

    /// In pairs, to keep two cores busy; but the first start runs alone, since it is the likeliest.
    std::size_t nextWaveSize() const
    {
        if (m_heats < 5)
            return m_heats == 0 ? 1 : 2;
        const auto heats = static_cast<double>(m_heats);
        const double room = std::min(4 + heats / 4, 0.25 * m_budget * (heats + 1) / m_spent);
        return 2 * static_cast<std::size_t>(std::clamp(room / 2, 1.0, m_grain == Grain::Fine ? 2.0 : 8.0));
    }

    /// A new leader is polished briefly at once, so there is a good pulse long before the end. A heat knows
    /// only the record of earlier waves, so that threads cannot change the result.
    void runWave()
    {
        std::vector<Heat> heats(nextWaveSize());
        std::generate(heats.begin(), heats.end(), [&] { return nextHeat(); });
        const double record = m_standings.record();
        std::vector<std::optional<Finisher>> wave(heats.size());
        parallelFor(heats.size(), [&](std::size_t index) {
            if (!m_trainer.stop.stop_requested() || (index == 0 && m_standings.empty()))
                wave[index] = runHeat(heats[index], record);
        });
        for (std::optional<Finisher>& finisher : wave) {
            if (!finisher)
                continue;
            m_spent += finisher->descent.work() + 1e-4;
            m_standings.enter(std::move(*finisher));
        }
        if (m_standings.record() < 0.97 * record) {
            Attempt polished = polishBriefly(m_standings[0].descent);
            m_spent += polished.work;
            m_winner = betterOf(std::move(m_winner), std::move(polished));
        }
    }

    void runWavesUntil(double share)
    {
        while (m_standings.empty() || (m_spent < share * m_budget && wantsMoreHeats()))
            runWave();
    }

    /// Finer steps reach frequencies beyond the spins, whose shifts can halve the error. Where they gain that
    /// much the coarse standings say little, and the heats go on among the refined leaders.
    void promote()
    {
        const double work = promotionShare * m_budget;
        const std::size_t count = leadersWithin(work / 60, 6);
        std::vector<std::optional<Finisher>> promoted(count);
        std::vector<double> works(count);
        parallelFor(count, [&](std::size_t place) {
            Descent descent = m_starts.refined(m_standings[place].descent, 120, m_budget);
            const double before = descent.work();
            const double norm = m_trainer.settle(descent, 4, 2 * work / static_cast<double>(count));
            works[place] = descent.work() - before;
            promoted[place] = Finisher{std::move(descent), std::nullopt, norm};
        });
        m_spent = std::accumulate(works.begin(), works.end(), m_spent);
        Standings finer;
        for (std::optional<Finisher>& finisher : promoted)
            finer.enter(std::move(finisher.value()));
        if (finer.record() < 0.9 * m_standings.record()) {
            m_standings = std::move(finer);
            m_grain = Grain::Fine;
        }
    }

    void runFinal()
    {
        const double work = std::max(finalShare * m_budget, m_budget - m_spent);
        // A focused spline gains few unknowns when it is refined, so more leaders fit into the work.
        std::vector<Attempt> finals(leadersWithin(work / (m_trainer.job.focus ? 300 : 1000), 3));
        parallelFor(finals.size(), [&](std::size_t place) {
            const double own = work / static_cast<double>(finals.size());
            finals[place] =
                m_trainer.polish(m_starts.refined(m_standings[place].descent, 240, own), 256, 3e-4, own);
        });
        for (Attempt& attempt : finals) {
            m_spent += attempt.work;
            m_winner = betterOf(std::move(m_winner), std::move(attempt));
        }
    }

    /// How many of the leaders can each take a step within this work; in pairs, to keep two cores busy.
    std::size_t leadersWithin(double work, double mostPairs) const
    {
        const double pairs = std::clamp(work / m_standings[0].descent.workPerStep() / 2, 1.0, mostPairs);
        return std::min(m_standings.size(), 2 * static_cast<std::size_t>(pairs));
    }

    bool wantsMoreHeats() const
    {
        // Over a range of ε, most starts end in the one minimum that does nothing about it.
        const std::size_t leastRounds = m_trainer.job.isRobustBand() ? 60 : 12;
        return !isSettled() && m_heats < mostHeats &&
               (m_heats < leastRounds * m_entered.size() || !m_standings.isConclusive());
    }

    bool isSettled() const
    {
        return m_trainer.stop.stop_requested() || m_winner.score <= m_trainer.goodEnough;
    }

    const Trainer& m_trainer;
    Starts m_starts;
    double m_budget;
    double m_stint; ///< The most work of one heat.
    double m_spent = 0;
    std::vector<std::size_t> m_entered; ///< How many heats each family has had.
    std::size_t m_heats = 0;
    std::size_t m_round = 0;
    std::size_t m_variations = 0;
    Grain m_grain = Grain::Coarse; ///< Of the standings.
    Standings m_standings;
    Attempt m_winner;
};

} // namespace

Attempt playTournament(const Trainer& trainer, Allowance allowance, double work, const Entry& entry)
{
    return Tournament(trainer, allowance, work, entry.draw).run(entry.given);
}

} // namespace spinsketch::optimal
