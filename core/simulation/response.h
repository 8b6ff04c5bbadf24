#pragma once

#include <spinsketch/simulation/bloch.h>

namespace spinsketch {

/// What a pulse does to each spin of a grid, in the grid's order.
struct Response {
    SpinGrid grid;
    std::vector<Rotation> rotations;
    std::vector<Vector3>
        magnetization;             ///< From the target's initial direction, with the design's relaxation.
    std::vector<double> errorsDeg; ///< Of the rotations, so without relaxation. NaN where a formula is.
};

/// The grid may reach outside the design's ensemble.
Response simulate(const Simulator& simulator, const Design& design, const SpinGrid& grid);
Response simulate(const Pulse& pulse, const Design& design, const SpinGrid& grid,
                  const std::stop_token& stop = {});

/// The error of each rotation against the target at its spin. NaN where a formula has no value.
std::vector<double> errorsDeg(const Target& target, std::span<const Spin> spins,
                              std::span<const Rotation> rotations);

/// A number that can be read off a response.
enum class Quantity { Mx, My, Mz, Transverse, PhaseDeg, FlipAngleDeg, ErrorDeg, Infidelity };

inline constexpr std::array<Named<Quantity>, 8> quantityNames{{{Quantity::Mx, "mx"},
                                                               {Quantity::My, "my"},
                                                               {Quantity::Mz, "mz"},
                                                               {Quantity::Transverse, "mxy"},
                                                               {Quantity::PhaseDeg, "phase"},
                                                               {Quantity::FlipAngleDeg, "flip"},
                                                               {Quantity::ErrorDeg, "error"},
                                                               {Quantity::Infidelity, "infidelity"}}};

/// The flip angle is taken from the initial direction. The infidelity is sin²(error/2), which is
/// 1 − |tr(U†V)/2|² for a rotation and 1 − |⟨ψ|φ⟩|² for a state. The phase is NaN without transverse
/// magnetization.
std::vector<double> valuesOf(const Response& response, Quantity quantity, const Target& target);

} // namespace spinsketch
