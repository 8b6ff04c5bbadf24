#pragma once

#include <Eigen/Core>

namespace spinsketch::optimal {

/// Solves (JᵀJ + damping·I)·x = b with OpenBLAS, on the calling thread alone, so that the order of the sums and
/// with it the result never depends on a thread count.
class NormalEquations {
public:
    explicit NormalEquations(const Eigen::MatrixXd& jacobian);

    double meanDiagonal() const { return m_product.diagonal().mean(); }
    /// False if rounding has left the matrix indefinite; more damping cures that.
    bool factorize(double damping);
    Eigen::VectorXd solve(Eigen::VectorXd rightSide) const;

private:
    Eigen::MatrixXd m_product; ///< The lower triangle of JᵀJ.
    Eigen::MatrixXd m_factor;
};

/// J·x and Jᵀ·x.
Eigen::VectorXd times(const Eigen::MatrixXd& matrix, const Eigen::VectorXd& vector);
Eigen::VectorXd transposeTimes(const Eigen::MatrixXd& matrix, const Eigen::VectorXd& vector);

} // namespace spinsketch::optimal
