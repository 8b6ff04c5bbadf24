#pragma once

#include <spinsketch/formats/waveform_export.h>

namespace spinsketch::codecs {

/// Varian's imaging library rounds the rf tick to a multiple of this.
inline constexpr double varianTickUs = 0.2;

/// One way to put a pulse on an even time grid.
struct Sampling {
    enum class Way {
        Average, ///< Each sample is the mean of what it covers. Times are kept; samples on an edge mix two
                 ///< fields.
        Stretch ///< Each segment grows to whole samples at a lower amplitude. Exact on resonance, but longer.
    };

    double dwellUs;
    Way way;
};

struct Sampled {
    Pulse pulse; ///< Each duration is a whole number of dwells.
    double dwellUs;
};

/// The samplings worth trying, most desirable first: exact before approximate, within the format's known
/// point limit before past it, and fewer points before more. Throws InputError if even the coarsest has too
/// many.
std::vector<Sampling> samplingsFor(const Pulse& pulse, const Hardware& hardware,
                                   const ExportOptions& options);

Sampled sample(const Pulse& pulse, const Sampling& sampling, const Hardware& hardware, WaveformFormat format);

} // namespace spinsketch::codecs
