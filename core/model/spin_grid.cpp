#include <spinsketch/model/spin_grid.h>

#include <spinsketch/support/input_error.h>
#include <spinsketch/support/limits.h>

#include <fmt/format.h>

namespace spinsketch {

SpinGrid SpinGrid::with(Axis axis, std::vector<double> line) const
{
    SpinGrid changed = *this;
    changed.lines[axis] = std::move(line);
    return changed;
}

std::size_t SpinGrid::stride(Axis axis) const
{
    if (axis == Axis::Offset)
        return 1;
    return count(Axis::Offset) * (axis == Axis::Position ? 1 : count(Axis::Position));
}

Spin SpinGrid::operator[](std::size_t index) const
{
    Spin spin;
    for (const Axis axis : allAxes)
        spin[axis] = lines[axis][place(index, axis)];
    return spin;
}

std::vector<Spin> SpinGrid::spins() const
{
    std::vector<Spin> all;
    all.reserve(size());
    for (const double b1Scale : lines[Axis::B1Scale])
        for (const double position : lines[Axis::Position])
            for (const double offsetHz : lines[Axis::Offset])
                all.push_back({b1Scale, position, offsetHz});
    return all;
}

SpinGrid evenGrid(const Ensemble& ensemble, const PerAxis<std::size_t>& counts)
{
    double total = 1;
    for (const Axis axis : ensemble.axes())
        total *= static_cast<double>(counts[axis]);
    if (total < 1 || total > limits::gridPoints)
        throw InputError("",
                         fmt::format("{:.0f} grid points; there must be 1 to {}", total, limits::gridPoints));

    SpinGrid grid = SpinGrid::at({});
    for (const Axis axis : ensemble.axes())
        grid.lines[axis] = evenPoints(ensemble.extent(axis), counts[axis]);
    return grid;
}

} // namespace spinsketch
