#include <spinsketch/synthesis/detail/ladder.h>

#include <spinsketch/synthesis/detail/first_guess.h>

namespace spinsketch::optimal {
namespace {

/// Rungs lie at the durations that people type, 7 to 14 % apart. Rung 0 is at 1 ns.
constexpr std::array roundDigits{1.0,  1.1, 1.2,  1.3, 1.4, 1.5, 1.6, 1.8, 2.0, 2.2, 2.5, 2.75, 3.0,
                                 3.25, 3.5, 3.75, 4.0, 4.5, 5.0, 5.5, 6.0, 6.5, 7.0, 8.0, 9.0,  10.0};
constexpr int rungsPerDoubling = 8;

// In tournaments. The least is played whatever the scores, which takes an easy job all the way down.
constexpr double rungWork = 0.8;
constexpr double leastWork = 1.2;
constexpr double descendingWork = 1.8;
constexpr double mostClimbingWork = 3;
constexpr double mostWork = 3.8;
constexpr double carryWork = 0.15;
constexpr double turnWork = 0.3;

} // namespace

Ladder::Ladder(Trials& trials, double goodEnough)
    : m_trials(trials),
      m_goodEnough(goodEnough),
      m_hasManyMinima(trials.job().isRobustBand()),
      m_farBehind(m_hasManyMinima ? 1.8 : 1.4),
      m_withinCarry(m_hasManyMinima ? 1.25 : 1.4),
      m_lowest(rungWithin(
          std::max(0.2 * trials.job().likelyDurationUs, 20 * trials.job().design.hardware.rfRasterUs))),
      m_ample(ampleRung())
{
}

int Ladder::ampleRung() const
{
    const Job& job = m_trials.job();
    const int highest = std::max(m_lowest, rungWithin(2 * ampleDurationUs(job)));
    if (!m_hasManyMinima)
        return highest;
    // Among many minima a tournament needs many heats, and the longer the pulse, the fewer it gets.
    constexpr double leastSteps = 4000;
    int rung = std::clamp(rungWithin(0.7 * job.likelyDurationUs), m_lowest, highest);
    while (rung < highest && m_trials.stepsIn(durationUsOf(rung + 1)) >= leastSteps)
        ++rung;
    return rung;
}

bool Ladder::sufficesFor(double durationUs) const
{
    const int rung = rungWithin(durationUs);
    return rung >= m_lowest && (rung >= rungAbove(m_ample) ||
                                (rung <= m_ample && durationUsOf(rung) == m_trials.onRasterUs(durationUs)));
}

Trial Ladder::within(double durationUs, double scoreToBeat, Means means)
{
    const int top = rungWithin(durationUs);
    if (top < m_lowest)
        return {};
    const std::vector<int> rungs = visit(top, scoreToBeat, means);
    Trial best;
    for (const int rung : rungs)
        best = betterOf(best, trialAt(rung));
    for (const int rung : rungs)
        if (rung == rungs.front() || rung >= m_ample ||
            (scoreAt(rung) < m_withinCarry * std::min(best.attempt.score, scoreToBeat) &&
             m_trials.spent() < means.mostSpent))
            best = betterOf(best, carriedUp(rung, m_trials.onRasterUs(durationUs)));

    const double end = m_carrying + std::min(turnWork, means.mostSpent - m_trials.spent());
    const int highest = std::min(top, m_ample);
    for (int rung = highest; rung > rungs.back(); --rung)
        if (scoreAt(rung) < std::min(scoreAt(rung - 1), m_farBehind * best.attempt.score) &&
            (rung == highest || scoreAt(rung) < scoreAt(rung + 1)))
            best = betterOf(best, bestAround(rung, highest, end));
    return best;
}

/// To the next rung by way of the middle of the gap, or as far as is allowed. So longer allowances have the
/// pulses of shorter ones, but for a last short stretch.
Trial Ladder::carriedUp(int rung, double mostUs)
{
    const int next = rungAbove(rung);
    const double middleUs = durationUsOf((rung + next) / 2.0);
    // Among many minima, a long stretch could find by luck what no longer allowance does.
    const bool keepsToMiddle = next > m_ample && (m_hasManyMinima || mostUs >= durationUsOf(next));
    if (keepsToMiddle)
        return mostUs < middleUs ? trialAt(rung) : carried(trialAt(rung), middleUs);
    const Trial middle = carried(trialAt(rung), std::min(mostUs, middleUs));
    return mostUs <= middleUs ? middle : carried(middle, std::min(mostUs, durationUsOf(next)));
}

/// A rung that beats its neighbours may hide a lower error between them, often where their minima cross.
Trial Ladder::bestAround(int rung, int highest, double mostCarrying)
{
    Trial best = trialAt(rung);
    double bestPlace = rung;
    const auto tryCarry = [&](const Trial& from, double place) {
        if (place < highest && m_carrying < mostCarrying)
            if (Trial trial = carried(from, durationUsOf(place)); trial.attempt.score < best.attempt.score)
                std::tie(best, bestPlace) = std::pair(std::move(trial), place);
    };
    for (const auto& [from, side] : {std::pair(-1, -0.5), {0, -0.5}, {0, 0.5}, {1, 0.5}})
        tryCarry(trialAt(std::min(rung + from, highest)), rung + side);
    const auto [middle, middlePlace] = std::pair(best, bestPlace);
    for (const double side : {-0.25, 0.25})
        tryCarry(middle, middlePlace + side);
    return best;
}

std::vector<int> Ladder::visit(int top, double scoreToBeat, Means means)
{
    const int first = std::min(top, m_ample);
    std::vector<int> rungs;
    double best = INFINITY;
    double work = means.before;
    const auto play = [&](int rung) {
        work += m_trials.workOf(trialAt(rung)) + (rung > m_ample ? carryWork : 0);
        best = std::min(best, scoreAt(rung));
        rungs.push_back(rung);
    };
    const auto goesOn = [&] {
        return best > m_goodEnough && !m_trials.isStopped() && m_trials.spent() < means.mostSpent;
    };
    play(first);
    // Upward, until two in a row gain nothing. Work is left for the rungs below while luck can make them win.
    const auto mayClimb = [&] {
        const bool mayBeBeaten = m_hasManyMinima && scoreAt(first) <= m_farBehind * best;
        return work < (mayBeBeaten ? mostWork - descendingWork : mostClimbingWork);
    };
    for (int rung = rungAbove(m_ample), stalls = 0; rung <= top && stalls < 2 && mayClimb() && goesOn();
         rung = rungAbove(rung)) {
        stalls = scoreAt(rung) < (m_hasManyMinima ? 0.95 : 1) * best ? 0 : stalls + 1;
        play(rung);
    }
    const double end = std::min(work + descendingWork, mostWork);
    for (int rung = first - 1; rung >= m_lowest && work < end && goesOn(); --rung) {
        if (work > leastWork && scoreAt(rung + 1) > m_farBehind * std::min(best, scoreToBeat))
            break;
        play(rung);
    }
    std::sort(rungs.rbegin(), rungs.rend());
    return rungs;
}

int Ladder::rungAbove(int rung) const
{
    if (rung < m_ample)
        return rung + 1;
    return rung +
           (m_hasManyMinima ? std::clamp(2 * (rung - m_ample) / 3, 3, rungsPerDoubling) : rungsPerDoubling);
}

double Ladder::durationUsOf(double rung) const
{
    const auto [decade, place] = std::div(static_cast<int>(rung), static_cast<int>(roundDigits.size()) - 1);
    const auto below = static_cast<std::size_t>(place);
    const double digits =
        std::lerp(roundDigits.at(below), roundDigits.at(below + 1), rung - std::floor(rung));
    return m_trials.onRasterUs(digits * std::pow(10, decade - 3));
}

int Ladder::rungWithin(double durationUs) const
{
    constexpr int highest = 400; // Months.
    int rung = 0;
    while (rung < highest && durationUsOf(rung + 1) <= durationUs)
        ++rung;
    return rung;
}

const Trial& Ladder::trialAt(int rung)
{
    if (const auto played = m_played.find(rung); played != m_played.end())
        return played->second;
    Entry entry{.draw = static_cast<std::size_t>(rung)};
    if (rung > m_ample)
        entry.given = carriedUp(std::prev(m_played.lower_bound(rung))->first, INFINITY).attempt.origin;
    const Allowance allowance{durationUsOf(rung), m_trials.job().mostEnergyHz2Us};
    const double shareFromGiven = m_hasManyMinima ? 0.75 : 0.5;
    return m_played[rung] =
               m_trials.play(allowance, (entry.given ? shareFromGiven : 1) * rungWork, m_goodEnough, entry);
}

Trial Ladder::carried(const Trial& from, double durationUs)
{
    if (durationUs == from.allowance.durationUs || from.attempt.score <= m_goodEnough || m_trials.isStopped())
        return from;
    const std::array key{from.allowance.durationUs, from.attempt.score, durationUs};
    if (!m_carried.contains(key))
        m_carried[key] = m_trials.carry(from, {durationUs, m_trials.job().mostEnergyHz2Us}, m_goodEnough);
    m_carrying += m_trials.workOf(m_carried[key]);
    return betterOf(from, m_carried[key]);
}

} // namespace spinsketch::optimal
