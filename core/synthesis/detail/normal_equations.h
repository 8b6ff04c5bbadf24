#pragma once

#include <Eigen/Core>

#include <vector>

namespace spinsketch::optimal {

/// A matrix that keeps its memory as its size changes. Fresh pages for each step's Jacobian would cost as
/// much as the arithmetic on it.
class ReusedMatrix {
public:
    Eigen::Map<Eigen::MatrixXd> setZero(Eigen::Index rows, Eigen::Index columns);
    void keepColumns(Eigen::Index columns) { m_columns = columns; }

    Eigen::Map<Eigen::MatrixXd> operator*() { return {m_values.data(), m_rows, m_columns}; }
    Eigen::Map<const Eigen::MatrixXd> operator*() const { return {m_values.data(), m_rows, m_columns}; }

    /// A·x and Aᵀ·x.
    Eigen::VectorXd times(const Eigen::VectorXd& vector) const;
    Eigen::VectorXd transposeTimes(const Eigen::VectorXd& vector) const;

private:
    std::vector<double> m_values;
    Eigen::Index m_rows = 0;
    Eigen::Index m_columns = 0;
};

/// Solves (JᵀJ + damping·I)·x = b with OpenBLAS, on the calling thread alone, so that the order of the sums
/// and with it the result never depends on a thread count.
class NormalEquations {
public:
    void form(const ReusedMatrix& jacobian);

    double meanDiagonal() const { return (*m_product).diagonal().mean(); }
    /// False if rounding has left the matrix indefinite; more damping cures that.
    bool factorize(double damping);
    Eigen::VectorXd solve(Eigen::VectorXd rightSide) const;

private:
    ReusedMatrix m_product; ///< The lower triangle of JᵀJ.
    ReusedMatrix m_factor;
};

} // namespace spinsketch::optimal
