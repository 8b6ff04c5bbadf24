#pragma once

#include <spinsketch/support/names.h>

#include <optional>

namespace spinsketch {

/// What the pulse is for, as Pulseq and Bruker headers state it.
enum class PulseRole { Excitation, Refocusing, Inversion, Saturation, Preparation, Other };

inline constexpr std::array<Named<PulseRole>, 6> pulseRoleNames{{{PulseRole::Excitation, "excitation"},
                                                                 {PulseRole::Refocusing, "refocusing"},
                                                                 {PulseRole::Inversion, "inversion"},
                                                                 {PulseRole::Saturation, "saturation"},
                                                                 {PulseRole::Preparation, "preparation"},
                                                                 {PulseRole::Other, "other"}}};

/// What a console derives power and slice thickness from. Widths are bandwidth × duration.
struct ShapeHeader {
    std::optional<double> flipAngleDeg;
    std::optional<PulseRole> role;
    std::optional<double> brukerWidth;    ///< Where |Mxy| is 0.707, or what is to turn over is −0.707.
    std::optional<double> exciteWidth;    ///< At half the height of |Mxy|.
    std::optional<double> invertWidth;    ///< At half the height of 1 − Mz.
    std::optional<double> rephasingShare; ///< Of the duration, from the effective turn to the end.

    /// Whether the pulse is judged by Mz and not by |Mxy|.
    bool inverts() const { return flipAngleDeg > 120.0 && flipAngleDeg < 240.0; }
    std::optional<double> halfHeightWidth() const { return inverts() ? invertWidth : exciteWidth; }
};

/// A hard 90° of known length and power.
struct PowerReference {
    double hard90Us = 0;
    double watts = 0;

    /// The power goes with the square of the field.
    double wattsFor(double rfHz) const { return watts * (4e-6 * hard90Us * rfHz) * (4e-6 * hard90Us * rfHz); }
};

} // namespace spinsketch
