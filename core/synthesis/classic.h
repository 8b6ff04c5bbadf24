#pragma once

#include <spinsketch/model/design.h>

namespace spinsketch {

/// Pulses from the literature, to compare a design with.
enum class ClassicPulse { Hard, Levitt, Bb1, Sk1, Scrofulous, Corpse, HyperbolicSecant, WindowedSinc };

inline constexpr std::array<Named<ClassicPulse>, 8> classicPulseNames{
    {{ClassicPulse::Hard, "Hard"},
     {ClassicPulse::Levitt, "90x-180y-90x"},
     {ClassicPulse::Bb1, "BB1"},
     {ClassicPulse::Sk1, "SK1"},
     {ClassicPulse::Scrofulous, "SCROFULOUS"},
     {ClassicPulse::Corpse, "CORPSE"},
     {ClassicPulse::HyperbolicSecant, "Sech"},
     {ClassicPulse::WindowedSinc, "Sinc"}}};

/// The recipe for the design's nominal turn, on its hardware and at its peak rf.
///
/// To be fair to it, its angles are calibrated on the middle of the ε range, its axis is turned onto the
/// target's, and the two shaped pulses select the target's slice or band. 90x-180y-90x and the secant always
/// invert. Throws InputError where a recipe has no solution for the angle.
Pulse classicPulse(ClassicPulse kind, const Design& design);

/// The plain pulse of the paper's comparison: one rectangle, calibrated on ε = 1.
Pulse nominalHardPulse(const Design& design);

} // namespace spinsketch
