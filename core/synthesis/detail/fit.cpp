#include <spinsketch/synthesis/detail/fit.h>

#include <spinsketch/model/judged_region.h>
#include <spinsketch/model/target_slice.h>
#include <spinsketch/simulation/worst_error.h>

namespace spinsketch::optimal {
namespace {

using kernel::tileSize;

std::vector<Spin> fitSpins(const Layout& layout, const Design& design)
{
    const Ensemble& ensemble = design.ensemble;
    // Shaped rf under a gradient stays well below its ceiling on average.
    const double usage = layout.segments.hasGradient() ? 0.6 : 1;
    PerAxis<double> wished =
        responseCycles(layout.play(Controls::Constant(layout.controlCount, usage)), design);
    const bool isLine = ensemble.axes().size() <= 1;
    for (const Axis axis : ensemble.axes()) {
        const bool isSketched = std::isfinite(sharpestFeature(design.target, ensemble, axis));
        const double perCycle = axis == Axis::Position ? 1.5 : 2.2;
        wished[axis] =
            (isLine ? 16 : 4) + (isSketched ? 12 : 0) + (isLine ? 1.2 : 1) * perCycle * wished[axis];
    }
    constexpr double mostSpins = 2500;
    return judgedGrid(design.target, ensemble, countsWithin(ensemble, wished, mostSpins),
                      Spacing::DenseAtEnds)
        .spins();
}

Rotation frameAlong(const Vector3& miss, const std::optional<Vector3>& idleAxis)
{
    Vector3 x = idleAxis ? Vector3(miss - *idleAxis * idleAxis->dot(miss)) : miss;
    x = x.norm() > 1e-14 ? x.normalized() : idleAxis.value_or(Vector3::UnitZ()).unitOrthogonal();
    const Vector3 z = idleAxis.value_or(x.unitOrthogonal());
    Eigen::Matrix3d axes;
    axes << x, z.cross(x), z;
    return Rotation(axes);
}

/// The vector h with q = exp(h); its length runs to π.
Vector3 logarithm(const Rotation& q)
{
    const double sine = q.vec().norm();
    return sine > 1e-14 ? Vector3(q.vec() * (std::atan2(sine, q.w()) / sine))
                        : Vector3(q.w() > 0 ? 0 : pi, 0, 0);
}

/// Rows go tile by tile, and within a tile component by component.
Eigen::Index rowOf(std::size_t spin, Eigen::Index component, Eigen::Index components)
{
    constexpr auto tile = static_cast<Eigen::Index>(tileSize);
    const auto index = static_cast<Eigen::Index>(spin);
    return (index / tile * components + component) * tile + index % tile;
}

} // namespace

double Evaluation::norm(double power) const
{
    if (worst == 0)
        return 0;
    double sum = 0;
    for (const Vector3& miss : misses) {
        const double squared = miss.squaredNorm() / (worst * worst);
        sum += power == 2 ? squared : std::pow(squared, power / 2);
    }
    return worst * std::pow(sum / static_cast<double>(misses.size()), 1 / power);
}

Eigen::VectorXd Linearization::change(const Evaluation& from, const Evaluation& to) const
{
    Eigen::VectorXd changes = Eigen::VectorXd::Zero(residuals.size());
    for (std::size_t i = 0; i < rows.size(); ++i) {
        const auto& [spin, frame, scales] = rows[i];
        const Vector3 moved = frame.conjugate() * (to.misses[spin] - from.misses[spin]);
        for (Eigen::Index component = 0; component < components; ++component)
            changes[rowOf(i, component, components)] = scales[component] * moved[component];
    }
    return changes;
}

Fit::Fit(Layout layout, const Design& design)
    : m_layout(std::move(layout)),
      m_target(&design.target),
      m_initial(design.target.initial.normalized()),
      m_spins(fitSpins(m_layout, design))
{
    for (const Segment& segment : m_layout.segments.segments)
        m_silentSteps.push_back(kernel::Step::of(segment, design.hardware.hzPerGradient()));
    aimAtShare(1);
}

Rotation Fit::wantedAt(const Spin& spin, const TargetEvaluator& evaluator) const
{
    Rotation wanted = Rotation::Identity();
    for (std::size_t turn = 0; turn < m_target->turnCount(); ++turn)
        wanted = rotationAbout(m_target->axis(turn), m_aim * radians(evaluator.checkedAngleDeg(turn, spin))) *
                 wanted;
    return wanted;
}

void Fit::aimAtShare(double share)
{
    m_aim = share;
    m_wanted.clear();
    const TargetEvaluator evaluator(*m_target);
    for (const Spin& spin : m_spins)
        m_wanted.push_back(wantedAt(spin, evaluator));
}

void Fit::addSpin(const Spin& spin)
{
    m_wanted.push_back(wantedAt(spin, TargetEvaluator(*m_target)));
    m_spins.push_back(spin);
}

double Fit::nearerSign(const Controls& controls) const
{
    double overlap = 0;
    for (std::size_t i = 0; const Rotation& rotation : evaluate(controls).rotations)
        overlap += rotation.dot(m_wanted[i++]);
    return overlap < 0 ? -1 : 1;
}

std::vector<kernel::Step> Fit::stepsFor(const Controls& controls) const
{
    std::vector<kernel::Step> steps = m_silentSteps;
    auto step = steps.begin();
    for (const std::complex<double>& field : m_layout.fieldsHz(controls)) {
        step->x = field.real() * step->perOffsetHz;
        step->y = field.imag() * step->perOffsetHz;
        ++step;
    }
    return steps;
}

Vector3 Fit::missOf(const Rotation& achieved, const Rotation& wanted) const
{
    const Rotation excess = wanted.conjugate() * achieved;
    if (m_target->goal == Goal::WholeRotation)
        return logarithm(Rotation(m_sign * excess.coeffs()));
    const Vector3 aim = excess.conjugate() * m_initial;
    const Vector3 axis = aim.cross(m_initial);
    const double sine = axis.norm();
    return std::atan2(sine, aim.dot(m_initial)) / 2 *
           (sine > 1e-14 ? Vector3(axis / sine) : m_initial.unitOrthogonal());
}

Evaluation Fit::evaluate(const Controls& controls) const
{
    const std::vector<kernel::Step> steps = stepsFor(controls);
    const std::size_t count = m_spins.size();
    Evaluation evaluation;
    evaluation.rotations.reserve(count);
    evaluation.misses.reserve(count);
    for (std::size_t first = 0; first < count; first += tileSize) {
        kernel::Tile tile(std::span{m_spins}.subspan(first, std::min(tileSize, count - first)));
        kernel::advance(tile, steps);
        for (std::size_t i = 0; i < tile.count; ++i) {
            evaluation.rotations.push_back(tile.rotation(i));
            evaluation.misses.push_back(missOf(evaluation.rotations.back(), m_wanted[first + i]));
            evaluation.worst = std::max(evaluation.worst, evaluation.misses.back().norm());
        }
    }
    return evaluation;
}

void Fit::linearize(const Controls& controls, const Evaluation& evaluation,
                    const std::vector<Variable>& variables, double power, Linearization& model) const
{
    // |r|^p curves p − 1 times as much along r as across it, and weighs each spin by |r|^(p − 2).
    const auto idleAxis = m_target->goal == Goal::FinalState ? std::optional(m_initial) : std::nullopt;
    const double stiffness = std::sqrt(power - 1);
    model.rows.clear();
    model.components = idleAxis ? 2 : 3;
    for (std::size_t spin = 0; spin < evaluation.misses.size(); ++spin) {
        const Vector3& miss = evaluation.misses[spin];
        const double weight = power == 2 ? 1 : std::pow(miss.norm() / evaluation.worst, power / 2 - 1);
        if (weight > 1e-3)
            model.rows.push_back({spin, frameAlong(miss, idleAxis), weight * Vector3(stiffness, 1, 1)});
    }

    std::vector<std::vector<std::size_t>> columnsOf(static_cast<std::size_t>(controls.size()));
    for (std::size_t column = 0; column < variables.size(); ++column)
        columnsOf[static_cast<std::size_t>(variables[column].control)].push_back(column);
    const std::vector<kernel::Step> steps = stepsFor(controls);
    std::vector<kernel::Tap> taps;
    for (const Layout::Share& share : m_layout.shares) {
        const double size = m_layout.ceilingHz * share.weight * steps[share.segment].perOffsetHz;
        for (const std::size_t column : columnsOf[static_cast<std::size_t>(share.control)]) {
            const std::complex<double> moved = size * variables[column].direction;
            taps.push_back({share.segment, column, moved.real(), moved.imag()});
        }
    }

    const std::size_t tiles = (model.rows.size() + tileSize - 1) / tileSize;
    auto jacobian =
        model.jacobian.setZero(rowOf(tiles * tileSize, 0, model.components), std::ssize(variables));
    model.residuals.setZero(jacobian.rows());
    for (std::size_t first = 0; first < model.rows.size(); first += tileSize) {
        const auto rows = std::span(model.rows).subspan(first, std::min(tileSize, model.rows.size() - first));
        std::vector<Spin> spins;
        for (const Linearization::Row& row : rows)
            spins.push_back(m_spins[row.spin]);
        kernel::Tile tile(spins);
        kernel::JacobianBlock block{&jacobian(rowOf(first, 0, model.components), 0),
                                    static_cast<std::size_t>(jacobian.rows()),
                                    static_cast<std::size_t>(model.components)};
        for (std::size_t i = 0; i < rows.size(); ++i) {
            const auto& [spin, frame, scales] = rows[i];
            tile.setRotation(i, frame);
            std::tie(block.scales[0][i], block.scales[1][i], block.scales[2][i]) =
                std::tie(scales.x(), scales.y(), scales.z());
            model.residuals[rowOf(first + i, 0, model.components)] =
                scales.y() * evaluation.misses[spin].norm() / stiffness;
        }
        kernel::differentiate(tile, steps, taps, block);
    }
}

} // namespace spinsketch::optimal
