#pragma once

#include <spinsketch/simulation/worst_error.h>

namespace spinsketch {

/// Read off the slice profile of magnetization that starts along +z, at the middle ε and offset. The profile
/// is |Mxy|, or (1 − Mz)/2 where the nominal angle is above 120°.
struct SliceFigures {
    double thicknessMm = 0;           ///< Full width at half the profile's peak.
    double transitionMm = 0;          ///< From 10 % to 90 % of the peak, as the mean of both edges.
    double passbandRipplePercent = 0; ///< The furthest from the wanted profile, over judged positions inside
    double stopbandRipplePercent = 0; ///< and outside the slice, in percent of M₀.
};

/// What relaxation does over the judged spins.
struct RelaxationFigures {
    double worstErrorDeg = 0;      ///< Between the relaxed magnetization and the wanted vector.
    double leastMagnetization = 1; ///< The shortest |M| / M₀.
};

/// The numbers by which pulses are compared. docs/figures.md defines them.
struct Figures {
    double worstErrorDeg = 0;
    double rmsErrorDeg = 0;
    Spin worstSpin;
    double durationUs = 0;
    double peakRfHz = 0;
    double peakGradientMtPerM = 0;
    double totalRfDeg = 0;
    double relativeEnergy = 0; ///< In units of hardPulseEnergyHz2Us().
    std::vector<std::string> brokenLimits;

    // Left out at a glance.
    double usableErrorDeg = 0;
    std::optional<Range>
        usableB1Scales; ///< The widest unbroken range within that error, at the middle offset.
    std::optional<Range> usableOffsetsHz; ///< Likewise, at the middle ε. Its width is the bandwidth.
    std::optional<SliceFigures> slice;
    std::optional<RelaxationFigures> relaxation;
};

Figures measureFigures(const Pulse& pulse, const Design& design, Scrutiny scrutiny = Scrutiny::Full,
                       const std::stop_token& stop = {});

} // namespace spinsketch
