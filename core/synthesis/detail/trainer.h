#pragma once

#include <spinsketch/synthesis/detail/starts.h>

#include <stop_token>

namespace spinsketch::optimal {

/// A pulse with its score on the dense grid.
struct Attempt {
    Origin origin;
    double score = INFINITY;
    double errorDeg = INFINITY;
    double work = 0; ///< What it took to find.
};

/// An attempt, and what it was allowed.
struct Trial {
    Allowance allowance;
    Attempt attempt;

    /// Whether it is within the tolerances, with room for the rounding of a file.
    bool meets() const { return attempt.score <= metScore; }

    static constexpr double metScore = 0.997;
};

inline double scoreOf(const Attempt& attempt)
{
    return attempt.score;
}

inline double scoreOf(const Trial& trial)
{
    return trial.attempt.score;
}

/// The first, unless the second has a lower score.
template <typename Scored>
Scored betterOf(Scored first, Scored second)
{
    return scoreOf(second) < scoreOf(first) ? std::move(second) : std::move(first);
}

/// Takes one descent through the stages from least squares to the least worst error.
struct Trainer {
    const Job& job;
    double goodEnough = 0; ///< Work ends early at this score.
    std::stop_token stop;
    /// Called after each step with the work that it took, from any thread.
    std::function<void(const Descent&, double work)> watch;

    /// A few steps on each of these in turn. Nobody watches them, since their errors are not the job's.
    void warmUp(Descent& descent, const std::vector<Easing>& stages) const;
    /// Steps until the work is spent, or the last few steps have gained less than `leastGain` each.
    void descend(Descent& descent, int power, double leastGain, double work) const;
    /// The norm that a descent gets to with some work, on the spins for that power.
    double settle(Descent& descent, int power, double work) const;
    /// Raises the power to `mostPower`. Before each rise the spins are spread anew, and any peak of the dense
    /// grid that has grown between them joins them.
    Attempt polish(Descent descent, int mostPower, double leastGain, double work) const;
    Attempt judged(const Descent& descent) const;
};

} // namespace spinsketch::optimal
