#include <spinsketch/simulation/trajectory.h>

#include <spinsketch/simulation/detail/kernel.h>
#include <spinsketch/support/parallel.h>

namespace spinsketch {

std::vector<TrajectoryPoint> trajectory(const Pulse& pulse, const Design& design, const Spin& spin,
                                        std::size_t mostExtraPoints, const std::stop_token& stop)
{
    const double hzPerGradient = design.hardware.hzPerGradient();
    const kernel::Tile tile(std::span{&spin, 1});
    const auto angleOf = [&](const Segment& segment) {
        return 2 * std::sqrt(tile.squaredReach(kernel::Step::of(segment, hzPerGradient)));
    };
    double totalAngle = 0;
    for (const Segment& segment : pulse.segments)
        totalAngle += angleOf(segment);
    const double stride = std::max(radians(5), totalAngle / static_cast<double>(mostExtraPoints));

    std::vector<TrajectoryPoint> path{{0, design.target.initial.normalized()}};
    for (Segment segment : pulse.segments) {
        const int parts = 1 + static_cast<int>(angleOf(segment) / stride);
        segment.durationUs /= parts;
        const kernel::Step step = kernel::Step::of(segment, hzPerGradient);
        for (int part = 0; part < parts; ++part) {
            TrajectoryPoint next{path.back().timeUs + segment.durationUs, path.back().magnetization};
            kernel::relax(tile, {&step, 1}, design.relaxation, {&next.magnetization, 1}, stop);
            path.push_back(next);
        }
    }
    return path;
}

Pulse playedUntil(const Pulse& pulse, double timeUs)
{
    Pulse played;
    for (Segment segment : pulse.segments) {
        if (timeUs <= 0)
            break;
        segment.durationUs = std::min(segment.durationUs, timeUs);
        timeUs -= segment.durationUs;
        played.segments.push_back(segment);
    }
    return played;
}

} // namespace spinsketch
