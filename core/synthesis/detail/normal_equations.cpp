#include <spinsketch/synthesis/detail/normal_equations.h>

#include <spinsketch/support/parallel.h>
#include <spinsketch/synthesis/detail/blas.h>

namespace spinsketch::optimal {

Eigen::VectorXd Stiffness::times(const Eigen::VectorXd& step) const
{
    Eigen::VectorXd force = diagonal.cwiseProduct(step);
    for (const auto& [a, b, stiffness] : springs) {
        force[a] += stiffness * (step[a] - step[b]);
        force[b] -= stiffness * (step[a] - step[b]);
    }
    if (rankOne.size() > 0)
        force += rankOne.dot(step) * rankOne;
    return force;
}

template <typename Real>
void NormalEquations::Dense<Real>::form(const Eigen::Ref<const Eigen::MatrixX<Real>>& jacobian)
{
    // A large one in two halves of about equal work: the two triangles, and the rectangle below the first.
    const Eigen::Index size = jacobian.cols();
    const Eigen::Index left = size > 192 ? size / 32 * 16 : size;
    const Eigen::Index right = size - left;
    curvature.resize(size, size);
    parallelFor(right > 0 ? 2 : 1, [&](std::size_t half) {
        if (half == 1) {
            Blas<Real>::setToProduct(curvature.bottomLeftCorner(right, left), jacobian.rightCols(right),
                                     jacobian.leftCols(left));
            return;
        }
        Blas<Real>::setToSquare(curvature.topLeftCorner(left, left), jacobian.leftCols(left));
        if (right > 0)
            Blas<Real>::setToSquare(curvature.bottomRightCorner(right, right), jacobian.rightCols(right));
    });
}

void NormalEquations::form(const Linearization& linear, bool isDouble)
{
    m_linear = &linear;
    m_isDouble = isDouble;
    if (linear.whole() && isDouble)
        m_double.form(linear.whole()->counted().cast<double>());
    else if (linear.whole())
        m_single.form(linear.whole()->counted());
}

template <typename Real>
bool NormalEquations::Dense<Real>::factorize(const Stiffness& stiffness)
{
    const Eigen::Index size = curvature.cols();
    factor.resize(size, size);
    const Eigen::VectorX<Real> rankOne = stiffness.rankOne.cast<Real>();
    for (Eigen::Index k = 0; k < size; ++k) {
        auto column = factor.col(k).tail(size - k);
        column = curvature.col(k).tail(size - k);
        if (rankOne.size() > 0)
            column += rankOne[k] * rankOne.tail(size - k);
    }
    factor.diagonal() += stiffness.diagonal.cast<Real>();
    for (const Stiffness::Spring& spring : stiffness.springs) {
        const auto value = static_cast<Real>(spring.stiffness);
        factor(spring.a, spring.a) += value;
        factor(spring.b, spring.b) += value;
        factor(std::max(spring.a, spring.b), std::min(spring.a, spring.b)) -= value;
    }
    return Blas<Real>::factorize(factor);
}

bool NormalEquations::factorize(const Stiffness& stiffness)
{
    if (m_linear->whole())
        return m_isDouble ? m_double.factorize(stiffness) : m_single.factorize(stiffness);
    m_stiffness = stiffness;
    return true;
}

Eigen::VectorXd NormalEquations::solve(const Eigen::VectorXd& rightSide) const
{
    if (m_linear->whole() && m_isDouble)
        return Blas<double>::solveWithFactor(m_double.factor, rightSide);
    if (m_linear->whole())
        return Blas<float>::solveWithFactor(m_single.factor, rightSide.cast<float>()).cast<double>();

    const Eigen::VectorXd scales = (m_linear->diagonal() + m_stiffness.diagonal).cwiseInverse();
    Eigen::VectorXd solution = Eigen::VectorXd::Zero(rightSide.size());
    Eigen::VectorXd rest = rightSide;
    Eigen::VectorXd direction = scales.cwiseProduct(rest);
    double size = rest.dot(direction);
    for (int step = 0; step < conjugateSteps && size > 0; ++step) {
        const Eigen::VectorXd force = m_linear->curvatureTimes(direction) + m_stiffness.times(direction);
        const double length = size / direction.dot(force);
        solution += length * direction;
        rest -= length * force;
        const double nextSize = rest.dot(scales.cwiseProduct(rest));
        direction = scales.cwiseProduct(rest) + nextSize / size * direction;
        size = nextSize;
    }
    return solution;
}

} // namespace spinsketch::optimal
