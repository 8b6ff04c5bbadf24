#pragma once

#include <spinsketch/synthesis/detail/descent.h>
#include <spinsketch/synthesis/detail/dice.h>
#include <spinsketch/synthesis/detail/gradient_plan.h>

namespace spinsketch::optimal {

/// A pulse for a descent to go on from.
struct Origin {
    Pulse pulse;
    Range rfWindowUs;
    bool isOnLine = false;    ///< Its rf lies along the job's mirror line, and is to stay there.
    bool isFocused = false;   ///< Its knots are in the frame of a focus.
    Eigen::VectorXcd knotsHz; ///< Those of its spline, if it is known to be one.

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
        Chirp,
        Composite,   ///< A few selective turns about random axes, which can make up for a range of ε.
        StrongWaves, ///< With the energy that this takes.
        Secant       ///< An adiabatic inversion.
    };

    Shape shape;
    bool isOnLine = false;
};

/// Where descents begin, for a job that must outlive this. Each depends only on the job, its seed, the draw
/// and the index.
class Starts {
public:
    Starts(const Job& job, Allowance allowance, std::size_t draw = 0);

    /// Those worth trying for this job, likeliest first.
    const std::vector<Family>& families() const { return m_families; }
    /// The first of a family is its textbook case, and later ones stray further from that.
    Descent fresh(Family family, std::size_t index, Grain grain = Grain::Coarse) const;
    /// Whether later starts of a family still reach minima that its first few did not. Some family does.
    bool keepsVarying(Family family) const;
    /// What such a start aims at in turn, on the way to the whole job.
    std::vector<Easing> warmUps(Family family) const;

    /// Carries a pulse over to this allowance.
    Descent from(const Origin& origin, Carry carry, Grain grain = Grain::Fine) const;
    /// In whichever way spoils it least.
    Descent from(const Origin& origin) const;
    /// On the pulse's own steps or knots, where the usual ones would lose some of it. A refined pulse can owe
    /// half of its accuracy to that detail. Coarse steps are refined if `work` allows.
    std::optional<Descent> inFullDetail(const Origin& origin, Carry carry, double work) const;
    std::optional<Descent> inFullDetail(const Origin& origin, double work) const;
    /// The same pulse with about this many controls, as far as some hundred steps on them fit into `work`.
    Descent refined(const Descent& descent, double wishedControls, double work) const;
    /// The same with a variation, on the coarse grid or on its own fine one.
    Descent varied(const Descent& parent, const Descent& mate, Grain grain, std::size_t index) const;

private:
    using Shape = Family::Shape;

    Layout layoutOn(const Timeline& timeline, Grain grain, bool isOnLine) const;
    /// `pivot` is the share of the sweep that passes before its phase seems to start.
    Timeline freshTimeline(const Pulse& body, double pivot) const;
    Timeline timelineFor(const Origin& origin, Carry carry) const;
    Timeline timelineFor(const Pulse& body, bool evensRf, LobeShares lobes) const;
    Descent begin(Layout layout, Controls controls, Freedom freedom, std::optional<double> sign = {}) const;
    Controls controlsLike(const Origin& origin, const Layout& layout, Carry carry) const;
    Descent imitating(Layout layout, const Origin& origin, Carry carry) const;
    Descent withRandomPhases(Family family, std::size_t index, Grain grain) const;
    Descent unselective(Family family, std::size_t index, Grain grain) const;
    Descent selective(Family family, std::size_t index, Grain grain) const;
    Dice diceFor(Family family, std::size_t index) const;

    const Job& m_job;
    Allowance m_allowance;
    std::size_t m_draw;
    std::vector<GradientPlan> m_plans;
    std::vector<Family> m_families;
};

} // namespace spinsketch::optimal
