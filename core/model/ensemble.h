#pragma once

#include <spinsketch/support/names.h>

#include <algorithm>
#include <array>
#include <optional>
#include <vector>

namespace spinsketch {

/// A way in which spins differ: rf strength ε, position s, or resonance offset.
enum class Axis { B1Scale, Position, Offset };

inline constexpr std::array allAxes{Axis::B1Scale, Axis::Position, Axis::Offset};
inline constexpr std::array<Named<Axis>, 3> axisNames{
    {{Axis::B1Scale, "b1_scale"}, {Axis::Position, "position"}, {Axis::Offset, "offset_hz"}}};

template <typename T>
struct PerAxis {
    std::array<T, 3> values{};

    T& operator[](Axis axis) { return values[static_cast<std::size_t>(axis)]; }
    const T& operator[](Axis axis) const { return values[static_cast<std::size_t>(axis)]; }
    bool operator==(const PerAxis&) const = default;
};

/// One member of an ensemble. The default is the nominal spin.
struct Spin {
    double b1Scale = 1;
    double position = 0;
    double offsetHz = 0;

    double& operator[](Axis axis)
    {
        return axis == Axis::B1Scale ? b1Scale : axis == Axis::Position ? position : offsetHz;
    }
    double operator[](Axis axis) const
    {
        return axis == Axis::B1Scale ? b1Scale : axis == Axis::Position ? position : offsetHz;
    }
    Spin with(Axis axis, double value) const
    {
        Spin moved = *this;
        moved[axis] = value;
        return moved;
    }
    bool operator==(const Spin&) const = default;
};

/// The closed interval [low, high].
struct Range {
    double low = 0;
    double high = 0;

    static Range between(double a, double b) { return {std::min(a, b), std::max(a, b)}; }

    double width() const { return high - low; }
    double centre() const { return (low + high) / 2; }
    double largestMagnitude() const { return std::max(-low, high); }
    bool contains(double value) const { return low <= value && value <= high; }
    double clamp(double value) const { return std::min(std::max(value, low), high); }
    /// Exactly `low` at 0 and `high` at 1.
    double at(double fraction) const { return low * (1 - fraction) + high * fraction; }
    double fractionOf(double value) const { return (value - low) / width(); }
    bool operator==(const Range&) const = default;
};

/// `count` even points that include both ends; a single point is the centre.
std::vector<double> evenPoints(Range range, std::size_t count);

/// The spins that a pulse must serve. An axis without a range stays at its nominal value.
struct Ensemble {
    PerAxis<std::optional<Range>> ranges;

    bool spans(Axis axis) const { return ranges[axis].has_value(); }
    std::vector<Axis> axes() const;
    /// The range, or the nominal value as a range of no width.
    Range extent(Axis axis) const { return ranges[axis].value_or(Range{Spin{}[axis], Spin{}[axis]}); }
    Spin centre() const;
    /// The member that is closest to `spin`.
    Spin nearest(Spin spin) const;
    bool operator==(const Ensemble&) const = default;
};

} // namespace spinsketch
