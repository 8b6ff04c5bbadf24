#pragma once

#include "support/fixtures.h"

namespace spinsketch::test {

/// The widths of bands, as shares of the whole range.
constexpr Range wideBands{0.04, 0.15};
constexpr Range narrowBands{0.008, 0.03};

/// A band or a slice of one of the four goals, with random edges and tolerances. It turns by this
/// share of 180°, or of 90° where the goal frees the phase.
inline Design randomBands(int kind, Random& random, Range halfWidths = wideBands, double angleShare = 1)
{
    const auto goal = static_cast<Goal>(kind % 4);
    const bool isSlice = kind >= 4;
    const double unit = isSlice ? 1 : random.between(3000, 15'000);
    const double half = unit * random.between(halfWidths.low, halfWidths.high);
    const double centre = random.below(2) == 0 ? 0 : unit * random.between(-0.3, 0.3);
    const double angleDeg = angleShare * (goal == Goal::WholeRotation || goal == Goal::FinalState ? 180 : 90);
    Design design =
        selectiveDesign(isSlice ? Axis::Position : Axis::Offset, {-unit, unit},
                        {centre - half, centre + half}, half * random.between(0.6, 1.5), goal, angleDeg);
    const double stopDeg = angleDeg * random.between(0.01, 0.05);
    for (Band& band : design.target.bands)
        band.toleranceDeg = band.angleDeg == Profile(0.0) ? stopDeg : angleDeg * random.between(0.02, 0.06);
    design.hardware = isSlice ? Hardware{.peakRfHz = random.between(500, 900), .rfRasterUs = 1}
                              : Hardware{.peakRfHz = half * random.between(1.5, 12)};
    design.method =
        OptimalMethod{.smooth = random.below(3) == 0,
                      .gradient = random.below(2) == 0 ? GradientMode::Constant : GradientMode::Free};
    return design;
}

} // namespace spinsketch::test
