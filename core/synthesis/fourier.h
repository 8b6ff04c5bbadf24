#pragma once

// The method of B. Pryor and N. Khaneja, "Fourier Synthesis Methods for Control of Inhomogeneous Quantum
// Systems".

#include <spinsketch/simulation/worst_error.h>
#include <spinsketch/synthesis/cosine_series.h>

namespace spinsketch {

/// One of the paper's constructions: a turn about x or y by the angle of a cosine series.
struct FourierStage {
    enum class About { X, Y };

    About about = About::Y;
    CosineSeries series;
    std::optional<std::size_t>
        turn;        ///< The turn of the target that it follows; none if it only tilts the axis.
    double sign = 1; ///< −1 where the stage's axis points against that turn's.
};

/// A target as an Euler decomposition into stages, in time order.
struct FourierPlan {
    FourierMethod method;     ///< With the terms and the step that were used.
    double framePhaseDeg = 0; ///< The stages' x and y are turned by this much about z.
    std::vector<FourierStage> stages;
    bool isJoint = false; ///< Over ε and s together, which takes the paper's third construction.

    /// The rotation that the pulse would make if the step were infinitely small.
    Rotation rotationAt(const Spin& spin) const;
    const FourierStage& stageOf(std::size_t turn) const;
    /// The series' approximation to the profile of a turn of the target.
    double seriesAngleDeg(std::size_t turn, const Spin& spin) const;
};

/// Term counts that resolve the sharpest feature of the target, as a first offer to the user.
FourierMethod suggestedFourierMethod(const Design& design);

/// Expands the design's target with the given terms and window. The design must be valid.
FourierPlan planFourier(const Design& design, const FourierMethod& method);

/// The paper's sequence for a plan, with neighbouring turns about one axis merged.
Pulse fourierPulse(const FourierPlan& plan, const Hardware& hardware);

/// The two sources of error, each as the worst over the judged spins, on resonance.
struct FourierErrors {
    double seriesDeg = 0;    ///< From the series to the target. More terms lower it.
    double splittingDeg = 0; ///< From the pulse to the series. A smaller step lowers it.
};

FourierErrors measureFourierErrors(const FourierPlan& plan, const Pulse& pulse, const Design& design,
                                   Scrutiny scrutiny = Scrutiny::Full, const std::stop_token& stop = {});

/// The series error alone, which needs no pulse.
double seriesErrorDeg(const FourierPlan& plan, const Design& design, const SpinGrid& grid);

/// The terms and step of the shortest pulse found that meets the design's tolerance or, failing that, of the
/// most accurate. Once `stop` is requested it returns the best so far. `progress` gets a fraction from 0
/// to 1.
FourierMethod chooseTermsAndStep(const Design& design, const std::stop_token& stop = {},
                                 const std::function<void(double)>& progress = {});

} // namespace spinsketch
