#pragma once

// The few routines of OpenBLAS that the optimiser uses, for column-major matrices. Each runs on the calling
// thread alone, so that the order of its sums, and with it the result, never depends on a thread count.

#include <Eigen/Core>

namespace spinsketch {

/// For float and double.
template <typename Real>
struct Blas {
    using Vector = Eigen::VectorX<Real>;
    using Matrix = Eigen::Ref<Eigen::MatrixX<Real>>;
    using ConstMatrix = const Eigen::Ref<const Eigen::MatrixX<Real>>&;

    /// A·x and Aᵀ·x.
    static Vector times(ConstMatrix a, const Vector& x);
    static Vector transposeTimes(ConstMatrix a, const Vector& x);

    /// product = AᵀB, and the lower triangle of AᵀA.
    static void setToProduct(Matrix product, ConstMatrix a, ConstMatrix b);
    static void setToSquare(Matrix product, ConstMatrix a);

    /// Cholesky's factor, in place of the lower triangle. False if the matrix is not positive definite.
    static bool factorize(Matrix matrix);
    static Vector solveWithFactor(ConstMatrix factor, Vector rightSide);
};

} // namespace spinsketch
