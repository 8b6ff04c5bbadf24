#pragma once

#include <spinsketch/synthesis/detail/fit.h>

namespace spinsketch::optimal {

/// Levenberg–Marquardt on one fit, within the limits on peak rf and energy.
class Descent {
public:
    enum class Freedom { PhaseOnly, PhaseAndAmplitude };

    /// Memory that serves one step after another.
    struct Workspace {
        Linearization linear;
        NormalEquations equations;
    };

    Descent(Fit fit, Controls start);

    /// Lowers the power-norm of the misses by one step. False if no step does.
    bool step(double power, Freedom freedom, Workspace& workspace);

    /// Changes the fit, and evaluates it again.
    void alter(const std::function<void(Fit&)>& change);

    const Fit& fit() const { return m_fit; }
    const Controls& controls() const { return m_controls; }
    const Evaluation& evaluation() const { return m_evaluation; }
    Pulse pulse() const { return m_fit.layout().play(m_controls); }

    /// The arithmetic done so far, in seconds of a typical core. It is counted and not timed, so that a
    /// budget ends at the same step on every run.
    double work() const { return m_work; }
    /// A guess at the work of one step.
    double workPerStep(Freedom freedom) const;

private:
    struct Model;

    Model model(double power, Freedom freedom, Linearization& linear);
    Controls moved(const Model& model, const Eigen::VectorXd& step) const;
    Evaluation evaluate(const Controls& controls);

    Fit m_fit;
    Controls m_controls;
    Evaluation m_evaluation;
    double m_damping = 0.1; ///< Relative to the mean of the diagonal of JᵀJ.
    double m_work = 0;
};

} // namespace spinsketch::optimal
