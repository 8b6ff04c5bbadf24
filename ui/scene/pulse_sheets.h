#pragma once

#include "plots/plot_data.h"

#include <spinsketch/synthesis/fourier.h>

namespace spinsketch::ui {

/// The unit of a waveform's time axis, which suits its duration.
struct TimeUnit {
    double us;
    const char* name;
};
TimeUnit timeUnitFor(double durationUs);

/// Amplitude and phase, or I and Q; and the gradient, if there is one.
Sheet waveformSheet(const Pulse& pulse, const std::optional<Range>& zoomUs, bool asIq = false);

/// Bars for a series over one axis; a map for a joint one.
Sheet coefficientSheet(const FourierPlan& plan, std::size_t turn);

} // namespace spinsketch::ui
