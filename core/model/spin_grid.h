#pragma once

#include <spinsketch/model/ensemble.h>

namespace spinsketch {

/// Every combination of three lists of values. In order, offset changes fastest and ε slowest.
struct SpinGrid {
    PerAxis<std::vector<double>> lines;

    /// The grid that holds this one spin.
    static SpinGrid at(const Spin& spin) { return {{{{{spin.b1Scale}, {spin.position}, {spin.offsetHz}}}}}; }

    SpinGrid with(Axis axis, std::vector<double> line) const;
    std::size_t count(Axis axis) const { return lines[axis].size(); }
    std::size_t size() const { return count(Axis::B1Scale) * stride(Axis::B1Scale); }
    /// How far apart two neighbours along `axis` stand in the order.
    std::size_t stride(Axis axis) const;
    /// Which value of the line along `axis` the spin at `index` has.
    std::size_t place(std::size_t index, Axis axis) const { return index / stride(axis) % count(axis); }
    Spin operator[](std::size_t index) const;
    std::vector<Spin> spins() const;
};

/// Even points, both ends included, along the axes that the ensemble spans.
/// Throws InputError past limits::gridPoints.
SpinGrid evenGrid(const Ensemble& ensemble, const PerAxis<std::size_t>& counts);

} // namespace spinsketch
