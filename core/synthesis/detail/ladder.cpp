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
constexpr double mostWork = 2.4;
constexpr double turnWork = 0.3;

/// Luck seldom makes up for more than this factor in the score.
constexpr double farBehind = 1.4;

} // namespace

Ladder::Ladder(Trials& trials, double goodEnough)
    : m_trials(trials),
      m_goodEnough(goodEnough),
      m_lowest(rungWithin(
          std::max(0.2 * trials.job().likelyDurationUs, 20 * trials.job().design.hardware.rfRasterUs))),
      m_ample(std::max(m_lowest, rungWithin(2 * ampleDurationUs(trials.job()))))
{
}

bool Ladder::sufficesFor(double durationUs) const
{
    const int rung = rungWithin(durationUs);
    return rung >= m_lowest && (rung >= m_ample + rungsPerDoubling ||
                                (rung <= m_ample && durationUsOf(rung) == m_trials.onRasterUs(durationUs)));
}

Trial Ladder::within(double durationUs, double scoreToBeat, double mostSpent)
{
    const int top = rungWithin(durationUs);
    if (top < m_lowest)
        return {};
    const Visit visit = visitDownFrom(top, scoreToBeat, mostSpent);
    Trial best = trialAt(visit.best);
    // By way of the middle of the next gap, so that all longer allowances have that pulse too.
    if (durationUsOf(visit.best + 0.5) <= durationUs)
        best = carried(best, durationUsOf(visit.best + 0.5));
    if (visit.best >= std::min(top, m_ample) && visit.best + rungsPerDoubling > top)
        best = carried(best, m_trials.onRasterUs(durationUs));

    const double end = std::min(mostSpent, m_trials.spent() + turnWork);
    const int highest = std::min(top, m_ample);
    for (int rung = highest; rung > visit.lowest; --rung)
        if (scoreAt(rung) < std::min(scoreAt(rung - 1), farBehind * best.attempt.score) &&
            (rung == highest || scoreAt(rung) < scoreAt(rung + 1)))
            best = betterOf(best, bestAround(rung, highest, end));
    return best;
}

/// A rung that beats its neighbours may hide a lower error between them, often where their minima cross.
Trial Ladder::bestAround(int rung, int highest, double mostSpent)
{
    Trial best = trialAt(rung);
    double bestPlace = rung;
    const auto tryCarry = [&](const Trial& from, double place) {
        if (place < highest && m_trials.spent() < mostSpent)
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

Ladder::Visit Ladder::visitDownFrom(int top, double scoreToBeat, double mostSpent)
{
    const int first = std::min(top, m_ample);
    int best = first;
    double work = 0;
    int lowest = first;
    const auto visit = [&](int rung) {
        work += m_trials.workOf(trialAt(rung));
        best = scoreAt(rung) < scoreAt(best) ? rung : best;
    };
    const auto goesOn = [&] {
        return scoreAt(best) > m_goodEnough && !m_trials.isStopped() && m_trials.spent() < mostSpent;
    };
    // With far more time than the job needs a tournament is slow and can lose its way, so those work upward,
    // until two in a row gain nothing.
    visit(first);
    for (int rung = m_ample + rungsPerDoubling;
         rung <= top && best >= rung - 2 * rungsPerDoubling && work < mostWork && goesOn();
         rung += rungsPerDoubling)
        visit(rung);
    for (int rung = first - 1; rung >= m_lowest && work < mostWork && goesOn(); --rung) {
        visit(rung);
        lowest = rung;
        if (work > leastWork && scoreAt(rung) > farBehind * std::min(scoreAt(best), scoreToBeat))
            break;
    }
    return {best, lowest};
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
        entry.given = m_played.at(rung - rungsPerDoubling).attempt.origin;
    const Allowance allowance{durationUsOf(rung), m_trials.job().mostEnergyHz2Us};
    return m_played[rung] =
               m_trials.play(allowance, entry.given ? rungWork / 2 : rungWork, m_goodEnough, entry);
}

Trial Ladder::carried(const Trial& from, double durationUs)
{
    if (durationUs == from.allowance.durationUs || from.attempt.score <= m_goodEnough || m_trials.isStopped())
        return from;
    return betterOf(from, m_trials.carry(from, {durationUs, m_trials.job().mostEnergyHz2Us}, m_goodEnough));
}

} // namespace spinsketch::optimal
