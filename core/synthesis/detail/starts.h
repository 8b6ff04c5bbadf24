#pragma once

#include <spinsketch/synthesis/detail/descent.h>
#include <spinsketch/synthesis/detail/dice.h>
#include <spinsketch/synthesis/detail/gradient_plan.h>

namespace spinsketch::optimal {

/// A pulse for a descent to go on from.
struct Origin {
    Pulse pulse;
    Range rfWindowUs;
    bool isOnLine = false; ///< Its rf lies along the job's mirror line, and is to stay there.

    static Origin of(const Descent& descent);
    /// For a pulse from anywhere.
    static Origin of(const Pulse& pulse, const Job& job);
};

/// A kind of fresh start.
struct Family {
    enum class Shape {
        Phases,     ///< Full amplitude, with a random walk of phases.
        Palindrome, ///< The same, with a second half that mirrors the first.
        Gentle,     ///< Next to no rf, from which the first step is the small-tip design.
        Slr,
        Waves, ///< Random, within the frequencies that are selected.
        Chirp
    };

    Shape shape;
    bool isOnLine = false;
};

/// Where descents begin, for a job that must outlive this. Each depends only on the job, its seed and the
/// index.
class Starts {
public:
    Starts(const Job& job, Allowance allowance);

    /// Those worth trying for this job, likeliest first.
    const std::vector<Family>& families() const { return m_families; }
    /// The first of a family is its textbook case, and later ones stray further from that.
    Descent fresh(Family family, std::size_t index, Grain grain = Grain::Coarse) const;
    /// Shares of the wanted angle for such a start to aim at in turn, on the way to the whole of it.
    std::vector<double> firstAims(Family family) const;

    /// Carries a pulse over to this allowance.
    Descent from(const Origin& origin, Carry carry) const;
    /// In whichever way spoils it least.
    Descent from(const Origin& origin) const;
    /// The same pulse with about this many controls, as far as some hundred steps on them fit into `work`.
    Descent refined(const Descent& descent, double wishedControls, double work) const;
    /// The same with a random change, large enough to reach a neighbouring minimum.
    Descent shaken(const Origin& origin, std::size_t index) const;

private:
    using Shape = Family::Shape;

    Layout layoutOn(const Timeline& timeline, Grain grain, bool isOnLine) const;
    /// `pivot` is the share of the sweep that passes before its phase seems to start.
    Timeline freshTimeline(const Pulse& body, double pivot) const;
    Timeline timelineFor(const Origin& origin, Carry carry) const;
    Timeline timelineFor(const Pulse& body, bool evensRf, LobeShares lobes) const;
    Descent begin(Layout layout, Controls controls, Freedom freedom, std::optional<double> sign = {}) const;
    Descent withRandomPhases(Family family, std::size_t index, Grain grain) const;
    Descent unselective(Family family, std::size_t index, Grain grain) const;
    Descent selective(Family family, std::size_t index, Grain grain) const;
    Dice diceFor(Family family, std::size_t index) const;

    const Job& m_job;
    Allowance m_allowance;
    std::vector<GradientPlan> m_plans;
    std::vector<Family> m_families;
};

} // namespace spinsketch::optimal
