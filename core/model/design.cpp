#include <spinsketch/model/design.h>

namespace spinsketch {

std::optional<double> Design::toleranceDeg() const
{
    if (const auto* fourier = std::get_if<FourierMethod>(&method))
        return fourier->toleranceDeg;
    if (const auto* optimal = std::get_if<OptimalMethod>(&method))
        return optimal->toleranceDeg;
    return std::nullopt;
}

bool posesSameProblem(const Design& a, const Design& b)
{
    const auto limitsOf = [](Hardware hardware) {
        hardware.rfDeadTimeUs = hardware.rfRingdownUs = 0;
        hardware.negatesPhase = false;
        return hardware;
    };
    return a.ensemble == b.ensemble && a.target == b.target && a.method == b.method &&
           limitsOf(a.hardware) == limitsOf(b.hardware);
}

double hardPulseEnergyHz2Us(const Design& design)
{
    return design.hardware.peakRfHz * nominalTurn(design.target, design.ensemble).angleDeg / 360e-6;
}

} // namespace spinsketch
