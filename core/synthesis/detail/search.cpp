#include <spinsketch/synthesis/detail/search.h>

#include <spinsketch/synthesis/detail/first_guess.h>

#include <numeric>

namespace spinsketch::optimal {
namespace {

/// A carry need not go on to the bottom of a minimum that is this far within the tolerances.
constexpr double ampleScore = 0.7;
/// A search for the least of something is to be within 5 % of it, so it tries this share of its result.
constexpr double undercut = 0.955;

/// A given pulse already holds what earlier searches found, and the rungs of a slice would cost too much.
bool usesLadder(const Job& job, const SynthesisOptions& options)
{
    return !options.start && !job.needsGradient() && job.method.aim() != Aim::Energy;
}

double budgetOf(const Job& job, const SynthesisOptions& options)
{
    if (job.method.aim() == Aim::Error)
        return usesLadder(job, options) ? 3 : 1;
    // With a gradient or a range of ε, the last moves run further past the budget.
    return job.needsGradient() ? 3.6 : job.isRobustBand() ? 3.8 : 4.2;
}

} // namespace

Search::Search(const Job& job, const SynthesisOptions& options)
    : m_job(job),
      m_given(options.start ? std::optional(Origin::of(*options.start, job)) : std::nullopt),
      m_budget(budgetOf(job, options)),
      m_trials(job, options, m_budget)
{
    if (usesLadder(job, options))
        m_ladder.emplace(m_trials, job.method.aim() == Aim::Error ? job.negligibleScore() : Trial::metScore);
}

Attempt Search::leastError(double durationUs)
{
    if (!m_ladder)
        return m_trials.finish(orInGivenTime(playDoubling(durationUs), durationUs).attempt);
    const auto goesOn = [&](const Trial& best) {
        return best.attempt.score > m_job.negligibleScore() && !m_trials.isStopped();
    };
    // Over a range of ε, the ladder can run out of work before it has climbed to where the tolerances are
    // met.
    Trial best = m_job.isRobustBand() ? m_trials.scout(durationUs) : Trial();
    const double scouting = m_trials.workOf(best);
    // Between rungs a few starts with all of the time come first, so that there is a good pulse at once.
    if (!m_ladder->sufficesFor(durationUs))
        best =
            betterOf(best, m_trials.play({durationUs, m_job.mostEnergyHz2Us}, 0.08, m_job.negligibleScore()));
    if (std::isinf(best.attempt.score) || goesOn(best)) {
        const Trial fromLadder = m_ladder->within(durationUs, best.attempt.score, {.before = scouting});
        best =
            betterOf(best, std::isfinite(fromLadder.attempt.score) ? fromLadder : playDoubling(durationUs));
    }
    return m_trials.finish(best.attempt);
}

Attempt Search::leastDuration(double longestUs)
{
    Trial best = meetTolerances(longestUs);
    if (!best.meets())
        return m_trials.finish(best.attempt);
    if (m_ladder || m_job.design.ensemble.spans(Axis::B1Scale))
        best = shortenInStrides(best);
    best = m_ladder ? undercutByLadder(best, *m_ladder) : closeIn(best, &Allowance::durationUs, best);
    return undercutByTournaments(best, &Allowance::durationUs).attempt;
}

Attempt Search::leastEnergy(double durationUs)
{
    Trial best = m_trials.play({durationUs, m_job.mostEnergyHz2Us}, 1, Trial::metScore, {m_given});
    if (!best.meets())
        return m_trials.finish(best.attempt);
    best.allowance.energyHz2Us = std::max(best.attempt.origin.pulse.energyHz2Us(), 1e-30);
    return undercutByTournaments(closeIn(best, &Allowance::energyHz2Us, best), &Allowance::energyHz2Us)
        .attempt;
}

/// With far more time than the job needs, a tournament is slow and can lose its way. So shorter times come
/// first, doubling, and each starts from the best so far.
Trial Search::playDoubling(double durationUs)
{
    const double goodEnough = m_job.negligibleScore();
    const double before = m_trials.spent();
    Entry entry{m_given};
    Trial best;
    const auto goesOn = [&] {
        return std::isinf(best.attempt.score) || (best.attempt.score > goodEnough && !m_trials.isStopped());
    };
    for (double shorterUs = 2 * ampleDurationUs(m_job); 1.5 * shorterUs <= durationUs && goesOn();
         shorterUs *= 2) {
        const double work = std::max(0.1, 0.6 * (1 + before - m_trials.spent()));
        best = betterOf(best, m_trials.play({shorterUs, m_job.mostEnergyHz2Us}, work, goodEnough, entry));
        entry.given = best.attempt.origin;
    }
    if (!goesOn())
        return best;
    const double work = std::isinf(best.attempt.score) ? 1 : 0.7;
    return betterOf(best, m_trials.play({durationUs, m_job.mostEnergyHz2Us}, work, goodEnough, entry));
}

/// More time can do harm, so a given pulse is also improved in the time that it has.
Trial Search::orInGivenTime(Trial best, double durationUs)
{
    const double givenUs = m_given ? m_trials.onRasterUs(m_given->pulse.durationUs()) : 0;
    if (givenUs <= 0 || givenUs > 0.98 * durationUs || best.attempt.score <= m_job.negligibleScore() ||
        m_trials.isStopped())
        return best;
    return betterOf(std::move(best),
                    m_trials.play({givenUs, m_job.mostEnergyHz2Us}, 0.2, m_job.negligibleScore(), {m_given}));
}

/// Or comes as near as it can.
Trial Search::meetTolerances(double longestUs)
{
    const double firstUs = std::clamp(m_given ? m_given->pulse.durationUs() : m_job.likelyDurationUs,
                                      m_job.design.hardware.rfRasterUs, longestUs);
    Trial best =
        m_trials.play({firstUs, m_job.mostEnergyHz2Us}, lengtheningWork(), Trial::metScore, {m_given});
    if (best.attempt.score < 1.3) // One more stride will mostly do.
        best = lengthenUntilMet(std::move(best), m_trials.onRasterUs(std::min(longestUs, 1.25 * firstUs)));
    if (best.meets())
        return best;

    // A scout's pulse is there soon, but can be far longer than need be.
    const Trial scouted = m_trials.scout(longestUs);
    if (scouted.meets()) {
        m_trials.show(scouted);
        longestUs = m_trials.onRasterUs(0.8 * scouted.allowance.durationUs);
    }
    best = lengthenUntilMet(std::move(best), longestUs);
    // Where a scout does better in a focus or after much work, tournaments have too few steps to catch up.
    const bool isOutdone =
        scouted.attempt.score < best.attempt.score && (m_job.focus || m_trials.workOf(scouted) > 1);
    if (!best.meets() && !isOutdone)
        best = insist(std::move(best), longestUs);
    if (best.meets() && scouted.meets())
        return best.allowance.durationUs < scouted.allowance.durationUs ? best : scouted;
    return betterOf(best, scouted);
}

/// Or until more time no longer helps.
Trial Search::lengthenUntilMet(Trial best, double longestUs)
{
    Allowance allowance = best.allowance;
    for (int stalls = 0; !best.meets() && allowance.durationUs < longestUs && stalls < 3 &&
                         m_trials.spent() < 0.6 * m_budget && !m_trials.isStopped();) {
        const double longerUs = allowance.durationUs * std::clamp(std::sqrt(best.attempt.score), 1.25, 2.0);
        allowance.durationUs = std::min(longestUs, m_job.focus ? m_trials.onRasterUs(longerUs) : longerUs);
        Trial next = m_trials.play(allowance, lengtheningWork(), Trial::metScore, {best.attempt.origin});
        stalls = next.attempt.score < 0.9 * best.attempt.score ? 0 : stalls + 1;
        if (next.meets() || next.attempt.score < 0.97 * best.attempt.score)
            best = std::move(next);
        else if (m_job.isRobustBand()) // Its steps have become too few, and a scout goes further.
            break;
    }
    return best;
}

/// Lengthening follows one minimum, and can stall where whole tournaments would find another.
Trial Search::insist(Trial best, double longestUs)
{
    if (!m_trials.isStopped())
        best = betterOf(best, m_trials.play(best.allowance, 1, Trial::metScore, {best.attempt.origin}));
    if (best.meets() || !m_ladder || m_trials.isStopped())
        return best;
    const Allowance longer{m_trials.onRasterUs(1.4 * best.allowance.durationUs), m_job.mostEnergyHz2Us};
    if (longer.durationUs > longestUs || !m_job.isRobustBand())
        return betterOf(best, m_ladder->within(best.allowance.durationUs, 1, {.mostSpent = 0.9 * m_budget}));
    Trial trial = m_trials.play(longer, 1, Trial::metScore, {best.attempt.origin, 1});
    return trial.meets() || trial.attempt.score < 0.97 * best.attempt.score ? trial : best;
}

/// A long pulse that is squeezed finds minima that no start leads to. This gets near them for little work.
Trial Search::shortenInStrides(Trial best)
{
    m_trials.show(best);
    const double end = m_trials.spent() + 0.6;
    for (double share = 0.85; share < 0.95 && m_trials.spent() < end && !m_trials.isStopped();) {
        const Allowance allowance{m_trials.onRasterUs(share * best.allowance.durationUs),
                                  m_job.mostEnergyHz2Us};
        if (allowance.durationUs <= 0)
            break;
        if (Trial trial = m_trials.carry(best, allowance, ampleScore); trial.meets()) {
            best = std::move(trial);
            m_trials.show(best);
        } else {
            share = std::sqrt(share);
        }
    }
    return best;
}

/// Takes what a search at a fixed duration would find a little below the best, and follows it down.
Trial Search::undercutByLadder(Trial best, Ladder& ladder)
{
    const double mostSpent = 0.85 * m_budget;
    const double firstUs = best.allowance.durationUs;
    for (double beforeUs = INFINITY; best.allowance.durationUs < 0.99 * beforeUs &&
                                     m_trials.spent() < mostSpent && !m_trials.isStopped();) {
        beforeUs = best.allowance.durationUs;
        if (const Trial rival = ladder.within(undercut * beforeUs, 1, {.mostSpent = mostSpent});
            std::isfinite(rival.attempt.score))
            best = closeIn(rival, &Allowance::durationUs, best);
        if (best.allowance.durationUs == firstUs)
            best = closeIn(best, &Allowance::durationUs, best);
    }
    return best;
}

/// Fresh starts try a little below the best, and any better minimum that they find is followed down. The last
/// tournament starts from the best.
Trial Search::undercutByTournaments(Trial best, Resource resource)
{
    const std::vector<double> shares =
        m_job.needsGradient() ? std::vector{undercut, 0.985} : std::vector{undercut, 0.92, 0.985};
    for (std::size_t failures = 0;
         failures < shares.size() && m_trials.spent() < 0.8 * m_budget && !m_trials.isStopped();) {
        const double before = best.allowance.*resource;
        Allowance allowance = best.allowance;
        allowance.*resource = onRaster(shares[failures] * before, resource);
        if (allowance.*resource <= 0)
            break;
        // Without the ladder, the first is the very tournament that a user would get with that much less.
        const Trial rival = failures + 1 < shares.size()
                                ? m_trials.play(allowance, m_ladder ? 0.6 : 1, 0.8)
                                : m_trials.play(allowance, 0.4, 0.8, {best.attempt.origin});
        best = closeIn(rival, resource, best);
        failures = best.allowance.*resource < 0.98 * before ? 0 : failures + 1;
    }
    return best;
}

/// Follows the minimum of `near` to where it just meets the tolerances, if that takes less than `best`: the
/// secant method on log score against log resource.
Trial Search::closeIn(Trial near, Resource resource, Trial best)
{
    double steepness = 6;
    double tooLittle = 0;
    bool hasMet = false;
    for (int round = 0;; ++round) {
        const double amount = near.allowance.*resource;
        if (near.meets() && amount <= best.allowance.*resource) {
            best = near;
            hasMet = true;
            m_trials.show(best);
        } else if (!near.meets()) {
            tooLittle = std::max(tooLittle, amount);
        }
        const double enough = best.allowance.*resource;
        // A step that failed by far may have left the minimum, and then says nothing of its slope.
        const bool isAstray = hasMet && near.attempt.score > 1.1;
        const double aimed = isAstray ? std::midpoint(tooLittle, enough)
                                      : amount * std::clamp(std::pow(near.attempt.score / 0.985,
                                                                     1 / std::clamp(steepness, 1.0, 16.0)),
                                                            0.8, 1.2);
        // Nor does a pulse that stopped early, well within the tolerances.
        const double next = onRaster(
            near.attempt.score < ampleScore
                ? std::max(0.8 * amount, std::midpoint(tooLittle, amount))
                : std::clamp(aimed, std::lerp(tooLittle, enough, 0.15), std::lerp(tooLittle, enough, 0.995)),
            resource);
        const bool isClose = tooLittle > 0.992 * enough || aimed > (near.meets() ? 0.997 : 1.01) * enough;
        if (isClose || next <= tooLittle || next >= enough || round == 40 ||
            m_trials.spent() > 1.1 * m_budget || m_trials.isStopped())
            return best;
        Allowance allowance = near.allowance;
        allowance.*resource = next;
        if (isAstray)
            near = best;
        Trial trial = m_trials.carry(near, allowance, ampleScore);
        if (std::min(near.attempt.score, trial.attempt.score) > ampleScore)
            steepness = std::clamp(std::log(trial.attempt.score / near.attempt.score) /
                                       std::log(near.allowance.*resource / next),
                                   steepness / 3, 3 * steepness);
        near = std::move(trial);
    }
}

double Search::onRaster(double amount, Resource resource) const
{
    return resource == &Allowance::durationUs ? m_trials.onRasterUs(amount) : amount;
}

} // namespace spinsketch::optimal
