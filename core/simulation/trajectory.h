#pragma once

#include <spinsketch/model/design.h>

#include <stop_token>

namespace spinsketch {

struct TrajectoryPoint {
    double timeUs = 0;
    Vector3 magnetization;
};

/// The path of one spin from the target's initial direction, with the design's relaxation. There is a point
/// at every segment edge and every few degrees between, as far as `mostExtraPoints` allows.
std::vector<TrajectoryPoint> trajectory(const Pulse& pulse, const Design& design, const Spin& spin,
                                        std::size_t mostExtraPoints = 12'000,
                                        const std::stop_token& stop = {});

/// The pulse as far as it has played at this time.
Pulse playedUntil(const Pulse& pulse, double timeUs);

} // namespace spinsketch
