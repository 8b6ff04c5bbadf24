// GE waveforms: big-endian 16-bit samples, in one file each for magnitude, phase and gradient. They are even,
// since the lowest bit marks the end.
#include <spinsketch/formats/detail/waveforms/codecs.h>

#include <spinsketch/support/input_error.h>
#include <spinsketch/support/limits.h>

namespace spinsketch::codecs {
namespace {

constexpr double geFullScale = 32766;

/// As shares of full scale. A file that has passed GE's tools has a header before them and a checksum after.
std::vector<double> geSamples(std::string_view bytes)
{
    constexpr std::size_t headerBytes = 64;
    constexpr std::size_t checksumBytes = 4;
    const auto byteAt = [&](std::size_t i) {
        return static_cast<unsigned>(static_cast<unsigned char>(bytes[i]));
    };
    if (bytes.starts_with("IPG0")) {
        if (bytes.size() < headerBytes + checksumBytes ||
            (byteAt(4) << 24U | byteAt(5) << 16U | byteAt(6) << 8U | byteAt(7)) != bytes.size())
            throw InputError(
                "", "the GE header gives another length than the file has: it is cut short or damaged");
        bytes = bytes.substr(headerBytes, bytes.size() - headerBytes - checksumBytes);
    }
    if (bytes.size() % 2 != 0)
        throw InputError("", "the file ends in the middle of a sample: it is cut short, or no GE waveform");
    if (bytes.size() / 2 > limits::segments)
        throw InputError("", fmt::format("{} samples; the limit is {}", bytes.size() / 2, limits::segments));
    std::vector<double> samples;
    std::size_t odd = 0;
    for (std::size_t i = 0; i < bytes.size(); i += 2) {
        samples.push_back(static_cast<std::int16_t>((byteAt(i) << 8U | byteAt(i + 1)) & ~1U) / geFullScale);
        odd += i + 2 < bytes.size() ? byteAt(i + 1) & 1U : 0;
    }
    if (odd > samples.size() / 4)
        throw InputError("", "its samples are not even, big-endian numbers, so it is no GE waveform");
    return samples;
}

} // namespace

Written writeGe(const Outgoing& outgoing)
{
    const auto channel = [&](const std::function<double(const Segment&)>& share) {
        return outgoing.sampleRows([&](const Segment& segment) {
            const auto value = static_cast<std::uint16_t>(2 * std::lround(share(segment) * geFullScale / 2));
            return std::string{static_cast<char>(value >> 8U), static_cast<char>(value & 0xFFU)};
        });
    };
    const double peakRfHz = outgoing.pulse.peakRfHz();
    const double peakGradient = outgoing.pulse.peakGradientMtPerM();
    return {channel([&](const Segment& segment) { return segment.rfHz / peakRfHz; }),
            peakGradient > 0
                ? channel([&](const Segment& segment) { return segment.gradientMtPerM / peakGradient; })
                : "",
            outgoing.sampleCount(),
            channel([](const Segment& segment) { return std::remainder(segment.phaseDeg, 360) / 180; })};
}

Waveform readGe(std::string_view bytes, bool isGradient)
{
    Waveform waveform{WaveformFormat::Ge};
    waveform.lacksDuration = true;
    waveform.lacksPeakGradient = isGradient;
    for (const double sample : geSamples(bytes))
        addPoint(waveform, {1, isGradient ? 0 : sample, 0, isGradient ? sample : 0}, {});
    if (!isGradient)
        normalizeAmplitudes(waveform, 1);
    return waveform;
}

void addGePhase(Waveform& waveform, std::string_view bytes)
{
    const std::vector<double> phases = geSamples(bytes);
    if (phases.size() != waveform.points)
        throw InputError(
            "", fmt::format("has {} samples, but the magnitude has {}", phases.size(), waveform.points));
    for (std::size_t i = 0; Segment & segment : waveform.shape.segments)
        segment.phaseDeg = wrappedDeg(segment.phaseDeg + 180 * phases[i++]);
}

} // namespace spinsketch::codecs
