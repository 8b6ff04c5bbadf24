#pragma once

#include <spinsketch/synthesis/detail/gradient_plan.h>

namespace spinsketch::optimal {

/// The unknowns: rf values as x + iy, within the unit disc.
using Controls = Eigen::VectorXcd;

/// How controls become a pulse. The segments lie on the hardware's rasters, and the rf of each is a mean of
/// controls times the ceiling. So whatever controls the optimiser tries, the pulse obeys the hardware.
struct Layout {
    struct Share {
        std::size_t segment;
        Eigen::Index control;
        double weight;
    };

    Timeline timeline;
    Pulse segments;            ///< Durations and gradient; no rf.
    std::vector<Share> shares; ///< In segment order.
    Eigen::Index controlCount = 0;
    double ceilingHz = 0;
    double mostEnergyHz2Us = INFINITY;

    /// The rf of each segment.
    Eigen::VectorXcd fieldsHz(const Controls& controls) const;
    double energyHz2Us(const Controls& controls) const;
    /// Clips each control to the disc, then scales all of them down to the energy limit.
    Controls madeFeasible(Controls controls) const;
    Pulse play(const Controls& controls) const;
    /// The controls that come closest to a pulse, whose rf window is stretched onto this one with its areas
    /// kept.
    Controls imitate(const Pulse& pulse) const;
};

/// Places controls densely enough that no spin turns far during one. The design's method must be optimal.
Layout makeLayout(const Timeline& timeline, const Design& design);

/// Past this, a pulse would need more controls than the optimiser can handle in seconds.
double longestUsefulDurationUs(const Design& design);

} // namespace spinsketch::optimal
