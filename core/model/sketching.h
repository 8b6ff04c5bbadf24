#pragma once

// Edits of a profile, as the sketch tools make them. Each returns the edited value.

#include <spinsketch/model/profile.h>

namespace spinsketch {

/// The profile along one axis, through `section`, as points. A polyline over that axis comes back unchanged.
Polyline asPolyline(const Profile& profile, Axis over, Range range, const Spin& section);

/// Puts `piece` (in rising x) in place of the line between its ends. Each end joins the old line over a
/// further `ramp`; a ramp of 0 makes a step.
Polyline spliced(const Polyline& line, const std::vector<ControlPoint>& piece, double ramp);

/// Drops points as long as the line moves by no more than the tolerance (Ramer–Douglas–Peucker).
Polyline simplified(const Polyline& line, double toleranceDeg);

/// Blurs the line within `range` with a Gaussian of the given standard deviation.
Polyline smoothed(const Polyline& line, Range range, double width);

/// Turns each step into a straight ramp of this width, or of less where neighbours are closer.
Polyline withRamps(const Polyline& line, double width);

/// The places where the line steps.
std::vector<double> stepsOf(const Polyline& line);

/// A freehand stroke: where the hand comes back over its own track, the later pass counts.
class Stroke {
public:
    void extendTo(ControlPoint point);
    /// In rising x.
    const std::vector<ControlPoint>& points() const { return m_points; }

private:
    std::vector<ControlPoint> m_points;
    std::optional<ControlPoint> m_last;
};

/// The profile on an even grid over the ensemble's ε and s. A grid that is fine enough and covers the
/// ensemble comes back unchanged.
ProfileGrid asGrid(const Profile& profile, const Ensemble& ensemble, double offsetHz);

/// Draws a soft elliptical brush along a straight track. The radii are in ε and s.
ProfileGrid brushed(ProfileGrid grid, const Spin& from, const Spin& to, const Spin& radii, double angleDeg);

/// Sets every node within the rectangle that has these two corners.
ProfileGrid filled(ProfileGrid grid, const Spin& corner, const Spin& opposite, double angleDeg);

/// One pass of the 1-2-1 filter along both axes.
ProfileGrid smoothed(const ProfileGrid& grid);

} // namespace spinsketch
