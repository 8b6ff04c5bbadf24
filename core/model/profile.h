#pragma once

#include <spinsketch/model/ensemble.h>

#include <functional>
#include <string>
#include <variant>
#include <vector>

namespace spinsketch {

struct ControlPoint {
    double x = 0;
    double angleDeg = 0;

    bool operator==(const ControlPoint&) const = default;
};

/// Straight lines between points in rising x, constant past the ends.
/// A repeated x is a step, and takes the later value at x itself.
struct Polyline {
    Axis over = Axis::B1Scale;
    std::vector<ControlPoint> points;

    double angleDegAt(double x) const;
    bool operator==(const Polyline&) const = default;
};

/// Bilinear over (ε, s), constant past the edges.
struct ProfileGrid {
    std::vector<double> b1Scales;
    std::vector<double> positions;
    std::vector<std::vector<double>> anglesDeg; ///< One row for each ε.

    double angleDegAt(const Spin& spin) const;
    bool operator==(const ProfileGrid&) const = default;
};

/// An expression in e (ε), s (position) and f (offset in Hz), with the functions of muParser and pi.
struct Formula {
    std::string text;

    bool operator==(const Formula&) const = default;
};

/// An angle in degrees at every spin.
using Profile = std::variant<double, Polyline, ProfileGrid, Formula>;

/// Gives a profile's angle in degrees. It and its copies serve one thread at a time.
using ProfileFunction = std::function<double(const Spin&)>;

/// `profile` must outlive the result. Throws InputError for a formula that does not parse.
ProfileFunction compile(const Profile& profile);

/// False only where the angle is certainly the same all along `axis`.
bool variesAlong(const Profile& profile, Axis axis);

/// The places along `axis` where the profile is known to bend or jump.
std::vector<double> corners(const Profile& profile, Axis axis);

} // namespace spinsketch
