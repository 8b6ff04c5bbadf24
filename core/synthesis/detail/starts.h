#pragma once

#include <spinsketch/synthesis/detail/descent.h>

namespace spinsketch::optimal {

/// One competitor in a tournament.
struct Entry {
    Descent descent;
    Descent::Freedom freedom;
    /// Shares of the wanted angle to aim at in turn, on the way to the whole of it.
    std::vector<double> firstAims;
};

/// Where descents begin, for a design that must outlive this.
class Starts {
public:
    Starts(const Design& design, double durationUs);

    /// Depends only on the design, its seed and the index.
    Entry fresh(std::size_t index) const;
    /// Carries an existing pulse over to this duration and these limits.
    Entry from(const Pulse& pulse) const;
    /// About how many steps it takes to tell a good start from a bad one.
    double stepsToJudge() const { return m_plans.empty() ? 80 : 12; }

private:
    Entry withoutGradient(std::size_t index) const;
    Entry underGradient(std::size_t index) const;
    Timeline timelineFor(const Pulse& pulse) const;

    const Design& m_design;
    double m_durationUs;
    std::vector<GradientPlan> m_plans;
};

} // namespace spinsketch::optimal
