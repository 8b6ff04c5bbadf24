#include <spinsketch/simulation/bloch.h>

namespace spinsketch {

std::vector<Vector3> referenceMagnetization(const Pulse& pulse, const Hardware& hardware,
                                            std::span<const Spin> spins, const Vector3& initial)
{
    const double hzPerGradient = hardware.hzPerGradient();
    std::vector<Vector3> magnetization(spins.size(), initial);
    for (const Segment& segment : pulse.segments) {
        const std::complex<double> fieldHz = segment.fieldHz();
        const double anglePerHz = 2e-6 * pi * segment.durationUs;
        for (std::size_t i = 0; i < spins.size(); ++i) {
            const Spin& spin = spins[i];
            const Vector3 turn =
                anglePerHz * Vector3(spin.b1Scale * fieldHz.real(), spin.b1Scale * fieldHz.imag(),
                                     spin.position * segment.gradientMtPerM * hzPerGradient + spin.offsetHz);
            const double angle = turn.norm();
            if (angle == 0)
                continue;
            const Vector3 axis = turn * (1 / angle);
            const double cos = std::cos(angle);
            const Vector3 m = magnetization[i];
            magnetization[i] = m * cos + axis.cross(m) * std::sin(angle) + axis * (axis.dot(m) * (1 - cos));
        }
    }
    return magnetization;
}

} // namespace spinsketch
