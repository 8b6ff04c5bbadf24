#pragma once

#include <spinsketch/model/geometry.h>
#include <spinsketch/model/profile.h>

namespace spinsketch {

/// Whether the whole rotation must be right, or only what it does to the initial magnetization.
enum class Goal { WholeRotation, FinalState };

inline constexpr std::array<Named<Goal>, 2> goalNames{
    {{Goal::WholeRotation, "rotation"}, {Goal::FinalState, "state"}}};

struct AxisAngle {
    Vector3 axis = Vector3::UnitY(); ///< Of any length but 0.
    Profile angleDeg = 90.0;

    bool operator==(const AxisAngle&) const = default;
};

/// Three turns, played about y, then x, then y.
struct EulerAngles {
    std::array<Profile, 3> anglesDeg{0.0, 90.0, 0.0};

    bool operator==(const EulerAngles&) const = default;
};

/// An open band that is not judged. Its edges are.
struct IgnoredBand {
    Axis over = Axis::B1Scale;
    Range range;

    bool hides(double value) const { return range.low < value && value < range.high; }
    bool operator==(const IgnoredBand&) const = default;
};

/// The rotation wanted at every spin: one turn about a fixed axis, or three Euler turns.
struct Target {
    std::variant<AxisAngle, EulerAngles> rotation;
    Goal goal = Goal::WholeRotation;
    Vector3 initial = Vector3::UnitZ(); ///< Of any length but 0; only its direction counts.
    std::vector<IgnoredBand> ignored;

    std::size_t turnCount() const { return std::holds_alternative<AxisAngle>(rotation) ? 1 : 3; }
    /// The unit axis of a turn. Turns count in time order.
    Vector3 axis(std::size_t turn) const;
    const Profile& profile(std::size_t turn) const;
    Profile& profile(std::size_t turn);
    /// Where the design file keeps that profile, for messages.
    std::string profileKey(std::size_t turn) const;

    /// False where only magnetization along z counts, which no turn about z before the pulse can change.
    bool startsWithPhase() const { return goal == Goal::WholeRotation || !initial.head<2>().isZero(0); }
    bool ignores(Axis over, double value) const;
    bool operator==(const Target&) const = default;
};

/// Evaluates a target, which must outlive it. Serves one thread at a time.
class TargetEvaluator {
public:
    explicit TargetEvaluator(const Target& target);

    /// NaN where a formula has no value.
    double angleDeg(std::size_t turn, const Spin& spin) const { return m_turns[turn].angleDeg(spin); }
    /// As angleDeg, but throws InputError where a formula has no usable value.
    double checkedAngleDeg(std::size_t turn, const Spin& spin) const;
    /// The wanted rotation, with a sign that is continuous across the ensemble. NaN as angleDeg.
    Rotation rotation(const Spin& spin) const { return product(0, m_turns.size(), spin); }
    Rotation checkedRotation(const Spin& spin) const;

    /// The angle that `achieved` gives to one turn, if the other turns are taken to be right.
    /// Of the values 360° apart it is the one nearest to the wanted angle.
    double achievedAngleDeg(std::size_t turn, const Spin& spin, const Rotation& achieved) const;

private:
    struct Turn {
        Vector3 axis;
        ProfileFunction angleDeg;
    };

    Rotation product(std::size_t firstTurn, std::size_t endTurn, const Spin& spin) const;

    const Target* m_target;
    std::vector<Turn> m_turns;
};

/// The error at one spin, in [0, 180]. For Goal::WholeRotation it is the angle of the rotation that separates
/// the two; for Goal::FinalState, the angle between the vectors that they make of the initial one.
double errorDeg(const Target& target, const Rotation& achieved, const Rotation& wanted);

/// The largest rotation that the target asks for: what a plain pulse would be calibrated to.
/// A target that asks for none anywhere counts as 90° about y.
struct NominalTurn {
    Vector3 axis = Vector3::UnitY();
    double angleDeg = 90; ///< Positive.
};
NominalTurn nominalTurn(const Target& target, const Ensemble& ensemble);

} // namespace spinsketch
