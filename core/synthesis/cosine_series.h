#pragma once

#include <spinsketch/model/design.h>

namespace spinsketch {

/// The angle ε·Σ β(k₁, k₂)·cos(π k₁ s)·cos(π k₂ ε / L) that the paper's sequences make, in radians.
struct CosineSeries {
    Eigen::MatrixXd coefficients; ///< β: a row for each k₁ (position) and a column for each k₂ (ε).
    double b1HalfPeriod = 1;      ///< L: 1, or the top of an ε range that passes 1.

    double angleAt(const Spin& spin) const;
};

/// Projects angle/ε on the cosines, with the method's term counts and window. Outside the ensemble that ratio
/// is continued as a constant (the paper's g). `source` says where the angle bends or jumps, so that the
/// integrals can be split there.
CosineSeries fitCosineSeries(const ProfileFunction& angleDeg, const Profile& source, const Ensemble& ensemble,
                             const FourierMethod& method);

} // namespace spinsketch
