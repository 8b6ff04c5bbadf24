#include <spinsketch/synthesis/detail/descent.h>

namespace spinsketch::optimal {
namespace {

constexpr double leastDamping = 1e-12;
constexpr double mostDamping = 1e4;

// The model of work, in seconds.
double evaluationWork(double spins, double segments)
{
    return spins * (1.6e-9 * segments + 80e-9) + 30e-9 * segments;
}

double linearizationWork(double spins, double segments, double rows, double columns)
{
    return 4 * evaluationWork(spins, segments) + rows * columns * (1.5e-9 + columns / 38e9);
}

double factorizationWork(double columns)
{
    return columns * columns * (2e-9 + columns / 80e9);
}

/// ∂energy/∂variable
Eigen::VectorXd energySlopes(const Layout& layout, const Controls& controls,
                             const std::vector<Variable>& variables)
{
    const Eigen::VectorXcd fields = layout.fieldsHz(controls);
    Controls slopes = Controls::Zero(controls.size());
    for (const Layout::Share& share : layout.shares)
        slopes[share.control] += 2 * layout.ceilingHz * share.weight *
                                 layout.segments.segments[share.segment].durationUs *
                                 fields[static_cast<Eigen::Index>(share.segment)];
    Eigen::VectorXd result(std::ssize(variables));
    for (Eigen::Index i = 0; const Variable& variable : variables)
        result[i++] = (slopes[variable.control] * std::conj(variable.direction)).real();
    return result;
}

} // namespace

/// The first variables turn the phase of each control; any after them change an amplitude.
struct Descent::Model {
    std::vector<Variable> variables;
    Eigen::VectorXd gradient;
    Eigen::VectorXd energySlopes; ///< Empty unless the energy limit binds.
};

Descent::Descent(Fit fit, Controls start)
    : m_fit(std::move(fit)), m_controls(m_fit.layout().madeFeasible(std::move(start)))
{
    m_evaluation = evaluate(m_controls);
}

void Descent::alter(const std::function<void(Fit&)>& change)
{
    change(m_fit);
    m_evaluation = evaluate(m_controls);
}

Evaluation Descent::evaluate(const Controls& controls)
{
    Evaluation evaluation = m_fit.evaluate(controls);
    m_work += evaluationWork(static_cast<double>(evaluation.misses.size()),
                             static_cast<double>(m_fit.layout().segments.segments.size()));
    return evaluation;
}

double Descent::workPerStep(Freedom freedom) const
{
    const auto spins = static_cast<double>(m_fit.spins().size());
    const auto segments = static_cast<double>(m_fit.layout().segments.segments.size());
    const double columns = static_cast<double>(m_controls.size()) * (freedom == Freedom::PhaseOnly ? 1 : 2);
    return linearizationWork(spins, segments, 2.5 * spins, columns) + factorizationWork(columns) +
           3 * evaluationWork(spins, segments);
}

Descent::Model Descent::model(double power, Freedom freedom, Linearization& linear)
{
    const Layout& layout = m_fit.layout();
    const Eigen::Index count = m_controls.size();
    Model model;
    for (Eigen::Index i = 0; i < (freedom == Freedom::PhaseOnly ? count : 2 * count); ++i) {
        const std::complex<double> control = m_controls[i % count];
        const std::complex<double> outward = control == 0.0 ? 1 : control / std::abs(control);
        model.variables.push_back({i % count, i < count ? outward * std::complex<double>(0, 1) : outward});
    }
    m_fit.linearize(m_controls, m_evaluation, model.variables, power, linear);
    auto jacobian = *linear.jacobian;
    model.gradient = linear.jacobian.transposeTimes(linear.residuals);

    // Where the energy limit binds, its multiplier takes up part of the pull on every amplitude.
    const bool isEnergyBound = freedom == Freedom::PhaseAndAmplitude &&
                               std::isfinite(layout.mostEnergyHz2Us) &&
                               layout.energyHz2Us(m_controls) > 0.999 * layout.mostEnergyHz2Us;
    Eigen::VectorXd pull = -model.gradient;
    if (isEnergyBound) {
        const Eigen::VectorXd slopes = energySlopes(layout, m_controls, model.variables).normalized();
        pull -= std::max(0.0, pull.dot(slopes)) * slopes;
    }

    // An amplitude that presses against the ceiling stays there for this step.
    Eigen::Index kept = count;
    for (Eigen::Index i = count; i < jacobian.cols(); ++i) {
        if (std::abs(m_controls[i - count]) > 1 - 1e-3 && pull[i] > 0)
            continue;
        jacobian.col(kept) = jacobian.col(i);
        model.gradient[kept] = model.gradient[i];
        model.variables[static_cast<std::size_t>(kept++)] = model.variables[static_cast<std::size_t>(i)];
    }
    linear.jacobian.keepColumns(kept);
    model.gradient.conservativeResize(kept);
    model.variables.resize(static_cast<std::size_t>(kept));
    if (isEnergyBound)
        model.energySlopes = energySlopes(layout, m_controls, model.variables);

    m_work += linearizationWork(static_cast<double>(linear.rows.size()),
                                static_cast<double>(layout.segments.segments.size()),
                                static_cast<double>(jacobian.rows()), static_cast<double>(kept));
    return model;
}

Controls Descent::moved(const Model& model, const Eigen::VectorXd& step) const
{
    // With its amplitude held a control moves round its circle, and otherwise in a straight line.
    Controls controls = m_controls;
    const Eigen::Index count = controls.size();
    const auto direction = [&](Eigen::Index i) {
        return model.variables[static_cast<std::size_t>(i)].direction;
    };
    Eigen::Index amplitude = count;
    for (Eigen::Index i = 0; i < count; ++i) {
        if (amplitude < step.size() && model.variables[static_cast<std::size_t>(amplitude)].control == i) {
            controls[i] += step[i] * direction(i) + step[amplitude] * direction(amplitude);
            ++amplitude;
        } else if (controls[i] != 0.0) {
            controls[i] *= std::polar(1.0, step[i] / std::abs(controls[i]));
        }
    }
    return m_fit.layout().madeFeasible(controls);
}

bool Descent::step(double power, Freedom freedom, Workspace& workspace)
{
    if (m_evaluation.worst < 1e-12)
        return false;
    const Model here = model(power, freedom, workspace.linear);
    const Linearization& linear = workspace.linear;
    NormalEquations& equations = workspace.equations;
    equations.form(linear.jacobian);
    const double cost = m_evaluation.norm(power);

    for (double raise = 3; m_damping < mostDamping; m_damping *= raise, raise *= 1.5) {
        m_work += factorizationWork(static_cast<double>(here.variables.size()));
        if (!equations.factorize(m_damping * equations.meanDiagonal()))
            continue;
        // The step that is best in the model, less any part of it that would spend more energy.
        const Eigen::VectorXd costly =
            here.energySlopes.size() > 0 ? equations.solve(here.energySlopes) : Eigen::VectorXd();
        const auto stepAgainst = [&](const Eigen::VectorXd& gradient) {
            Eigen::VectorXd step = -equations.solve(gradient);
            if (costly.size() > 0)
                step -= std::max(0.0, here.energySlopes.dot(step) / here.energySlopes.dot(costly)) * costly;
            return step;
        };
        const Eigen::VectorXd step = stepAgainst(here.gradient);
        const Eigen::VectorXd foreseen = linear.jacobian.times(step);
        Controls controls = moved(here, step);
        Evaluation evaluation = evaluate(controls);

        // The valleys here are long and curved. Correcting for what the straight step got wrong, with the
        // same factors, follows them much further for the price of one evaluation (geodesic acceleration).
        const Eigen::VectorXd surprise = linear.change(m_evaluation, evaluation) - foreseen;
        Controls bent = moved(here, stepAgainst(here.gradient + linear.jacobian.transposeTimes(surprise)));
        if (Evaluation other = evaluate(bent); other.norm(power) < evaluation.norm(power)) {
            controls = std::move(bent);
            evaluation = std::move(other);
        }

        const double gained = 1 - std::pow(evaluation.norm(power) / cost, power);
        if (gained > 0) {
            // Σ|miss|^p is (p − 1)·|residuals|², and changes p/2 times as much as the model does.
            const double promised = -(2 * here.gradient.dot(step) + foreseen.squaredNorm()) * power /
                                    (2 * (power - 1) * linear.residuals.squaredNorm());
            const double agreement = std::min(1.0, gained / promised);
            m_damping =
                std::max(leastDamping, m_damping * std::clamp(1 - std::pow(2 * agreement - 1, 3), 0.25, 2.0));
            m_controls = std::move(controls);
            m_evaluation = std::move(evaluation);
            return true;
        }
    }
    m_damping = 1e-3;
    return false;
}

} // namespace spinsketch::optimal
