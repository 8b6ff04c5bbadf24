#pragma once

#include <spinsketch/simulation/detail/kernel.h>
#include <spinsketch/synthesis/detail/layout.h>
#include <spinsketch/synthesis/detail/normal_equations.h>

namespace spinsketch::optimal {

/// How far some controls are from the target, spin by spin.
struct Evaluation {
    std::vector<Rotation> rotations;
    /// Half the rotation vector by which each spin overshoots, in the frame of the pulse's start. A change
    /// U → U·exp(δ) adds δ to it, to first order; for a state, the part of δ along the initial vector is
    /// idle.
    std::vector<Vector3> misses;
    double worst = 0; ///< The longest miss.

    double worstDeg() const { return degrees(2 * worst); }
    /// (mean |miss|^power)^(1/power), which tends to the worst as the power grows.
    double norm(double power) const;
};

/// A variable: one control, moved in one direction.
struct Variable {
    Eigen::Index control;
    std::complex<double> direction;
};

/// The Gauss–Newton model of Σ|miss|^power: up to a factor and a constant it is |jacobian·step + residuals|².
struct Linearization {
    struct Row {
        std::size_t spin;
        Rotation frame; ///< Its x axis lies along the spin's miss.
        Vector3 scales;
    };

    ReusedMatrix jacobian;
    Eigen::VectorXd residuals;
    std::vector<Row> rows; ///< Spins whose weight is negligible are left out.
    Eigen::Index components = 3;

    /// What really happened to the residuals between two evaluations, to set against jacobian·step.
    Eigen::VectorXd change(const Evaluation& from, const Evaluation& to) const;
};

/// The least-squares problem of one layout on a set of spins.
class Fit {
public:
    /// Takes a grid that resolves any response this layout can have.
    Fit(Layout layout, const Design& design);

    const Layout& layout() const { return m_layout; }
    const std::vector<Spin>& spins() const { return m_spins; }
    void addSpin(const Spin& spin);

    /// Aims only this share of the way along each wanted rotation.
    void aimAtShare(double share);

    /// q and −q are one rotation, but a pulse gives a continuous q: were each spin to aim for the nearer
    /// sign, parts of the ensemble could settle on opposite ones, with 180° of error between. So all aim for
    /// the same.
    void chooseSign(double sign) { m_sign = sign; }
    double nearerSign(const Controls& controls) const;

    Evaluation evaluate(const Controls& controls) const;
    /// Fills `model`, whose memory is used again.
    void linearize(const Controls& controls, const Evaluation& evaluation,
                   const std::vector<Variable>& variables, double power, Linearization& model) const;

private:
    std::vector<kernel::Step> stepsFor(const Controls& controls) const;
    Vector3 missOf(const Rotation& achieved, const Rotation& wanted) const;
    Rotation wantedAt(const Spin& spin, const TargetEvaluator& evaluator) const;

    Layout m_layout;
    const Target* m_target;
    Vector3 m_initial;
    std::vector<kernel::Step> m_silentSteps;
    std::vector<Spin> m_spins;
    std::vector<Rotation> m_wanted;
    double m_aim = 1;
    double m_sign = 1;
};

} // namespace spinsketch::optimal
