#pragma once

#include <spinsketch/synthesis/detail/trials.h>

#include <map>

namespace spinsketch::optimal {

/// Tournaments at fixed durations, which all searches of a job without a gradient share.
///
/// Tournaments at two durations need not agree: which of many minima one finds is luck, and a rotation across
/// a band can truly be harder in more time. But a rung is the same whichever search asks for it. So a longer
/// allowance has the pulses of a shorter one, and so has the search for the shortest pulse, as far down as
/// the work reaches.
class Ladder {
public:
    /// What a search has left for it, in tournaments.
    struct Means {
        double before = 0;           ///< Done elsewhere, and taken from the work for the rungs.
        double mostSpent = INFINITY; ///< By the trials in all.
    };

    /// The trials must outlive it. All work ends early at `goodEnough`.
    Ladder(Trials& trials, double goodEnough);

    /// Whether its first tournament has all of this time, or all that a first tournament can use.
    bool sufficesFor(double durationUs) const;
    /// The best pulse of the rungs within a duration, each carried toward the next. They are played from
    /// the top down, until one is far behind the best or `scoreToBeat`, or the means are used up.
    /// Below the lowest rung there is no pulse, and the score is infinite.
    Trial within(double durationUs, double scoreToBeat, Means means);

private:
    /// Of a rung, or of a place between two.
    double durationUsOf(double rung) const;
    /// The highest rung within a duration.
    int rungWithin(double durationUs) const;
    /// The highest at which fresh starts alone do well.
    int ampleRung() const;
    /// The next one that is played.
    int rungAbove(int rung) const;
    /// Those that a search plays, highest first.
    std::vector<int> visit(int top, double scoreToBeat, Means means);
    Trial carriedUp(int rung, double mostUs);
    Trial bestAround(int rung, int highest, double mostCarrying);
    const Trial& trialAt(int rung);
    double scoreAt(int rung) { return trialAt(rung).attempt.score; }
    /// Or as it was, if that is better.
    Trial carried(const Trial& from, double durationUs);

    Trials& m_trials;
    double m_goodEnough;
    bool m_hasManyMinima;
    double m_farBehind;   ///< Luck and a carry seldom make up for more than this factor in the score.
    double m_withinCarry; ///< Nor a carry alone for more than this.
    int m_lowest;
    int m_ample; ///< Above it few rungs are played, each from the pulse of the last.
    std::map<int, Trial> m_played;
    /// By the old duration and score, and the new duration.
    std::map<std::array<double, 3>, Trial> m_carried;
    double m_carrying = 0; ///< The work of all carries that were asked for, known ones too.
};

} // namespace spinsketch::optimal
