// Turns a range of Pulseq blocks into segments: the rf, and the gradient of one axis.

#include <spinsketch/formats/detail/codecs.h>
#include <spinsketch/formats/detail/pulseq_file.h>

#include <spinsketch/support/input_error.h>
#include <spinsketch/support/limits.h>

#include <fmt/format.h>

#include <set>
#include <utility>

namespace spinsketch::codecs {
namespace {

/// An event as segments, from its delay on.
struct Played {
    double delayUs = 0;
    Pulse pulse;

    double endUs() const { return delayUs + pulse.durationUs(); }
};

template <typename Event>
const Event& eventOf(const std::map<double, Event>& events, double id, const Line& user)
{
    const auto found = events.find(id);
    if (found == events.end())
        user.refuse(fmt::format("event {} is not in the file, which may be cut short", id));
    return found->second;
}

/// Appends a segment, or lengthens the last one if the fields are the same.
void extend(Pulse& pulse, const Segment& segment, const Line& line)
{
    if (segment.durationUs < 0 || !std::isfinite(segment.durationUs))
        line.refuse("the times of this event run backward");
    if (segment.durationUs < 1e-7)
        return;
    if (!pulse.segments.empty() && pulse.segments.back().hasFieldsOf(segment))
        pulse.segments.back().durationUs += segment.durationUs;
    else
        pulse.segments.push_back(segment);
    if (pulse.segments.size() > limits::segments)
        line.refuse(fmt::format("this expands to more segments than the limit of {}", limits::segments));
}

class EventPlayer {
public:
    EventPlayer(const PulseqFile& file, double mhzPerTesla)
        : m_file(file), m_hzPerGradient(1000 * mhzPerTesla)
    {
    }

    std::size_t rfSamples() const { return m_rfSamples; }

    Played rf(const PulseqFile::Rf& event)
    {
        const std::vector<double> magnitudes = shape(event.magnitudeShape, event.line);
        const std::vector<double> turns = shape(event.phaseShape, event.line, magnitudes.size());
        m_rfSamples += magnitudes.size();
        const auto sampleAt = [&](std::size_t i) {
            const double amplitudeHz = event.amplitudeHz * magnitudes[i];
            return Segment{m_file.rfRasterUs, std::abs(amplitudeHz),
                           360 * turns[i] + degrees(event.phase) + (amplitudeHz < 0 ? 180 : 0), 0};
        };
        // The frequency offset is a phase ramp that counts from the shape's start.
        Played played{event.delayUs, {}};
        double timeUs = 0;
        const auto play = [&](Segment segment) {
            segment.phaseDeg =
                wrappedDeg(segment.phaseDeg + 360e-6 * event.offsetHz * (timeUs + segment.durationUs / 2));
            timeUs += segment.durationUs;
            extend(played.pulse, segment, event.line);
        };
        if (event.timeShape == 0) {
            for (std::size_t i = 0; i < magnitudes.size(); ++i)
                play(sampleAt(i));
            return played;
        }

        const std::vector<double> ticks = shape(event.timeShape, event.line, magnitudes.size());
        // Even times that start at half a step are the centres of longer samples; any others are corners.
        const bool areCentres =
            ticks[0] > 0 && std::adjacent_find(ticks.begin(), ticks.end(), [&](double a, double b) {
                                return std::abs(b - a - 2 * ticks[0]) > 1e-6;
                            }) == ticks.end();
        for (std::size_t i = 0; i < ticks.size(); ++i) {
            Segment segment = sampleAt(i);
            if (areCentres) {
                segment.durationUs *= 2 * ticks[0];
                play(segment);
            } else if (i == 0) {
                play({ticks[0] * m_file.rfRasterUs, 0, 0, 0});
            } else {
                const std::complex<double> from = sampleAt(i - 1).fieldHz();
                const std::complex<double> to = segment.fieldHz();
                ramp((ticks[i] - ticks[i - 1]) * m_file.rfRasterUs, m_file.rfRasterUs,
                     from == to && event.offsetHz == 0, event.line, [&](double durationUs, double share) {
                         play(Segment::withField(durationUs, from + (to - from) * share, 0));
                     });
            }
        }
        return played;
    }

    Played gradient(const PulseqFile::Gradient& event)
    {
        const double rasterUs = m_file.gradientRasterUs;
        const double amplitude = event.amplitudeHzPerM / m_hzPerGradient;
        Played played{event.delayUs, {}};
        const auto line = [&](double durationUs, double from, double to) {
            ramp(durationUs, rasterUs, from == to, event.line, [&](double stepUs, double share) {
                extend(played.pulse, {stepUs, 0, 0, std::lerp(from, to, share)}, event.line);
            });
        };
        if (event.shape == 0) {
            line(event.riseUs, 0, amplitude);
            line(event.flatUs, amplitude, amplitude);
            line(event.fallUs, amplitude, 0);
            return played;
        }

        const std::vector<double> levels = shape(event.shape, event.line);
        if (event.timeShape == 0) {
            for (const double level : levels)
                line(rasterUs, amplitude * level, amplitude * level);
        } else if (event.timeShape == -1) { // Samples every half raster, between the first and last values.
            double before = event.firstHzPerM / m_hzPerGradient;
            for (const double level : levels)
                line(rasterUs / 2, std::exchange(before, amplitude * level), amplitude * level);
            line(rasterUs / 2, before, event.lastHzPerM / m_hzPerGradient);
        } else {
            const std::vector<double> ticks = shape(event.timeShape, event.line, levels.size());
            line(ticks[0] * rasterUs, 0, 0);
            for (std::size_t i = 1; i < ticks.size(); ++i)
                line((ticks[i] - ticks[i - 1]) * rasterUs, amplitude * levels[i - 1], amplitude * levels[i]);
        }
        return played;
    }

private:
    /// A small file can ask for the same long shape again and again, so all expansion draws on one allowance.
    void spend(double samples, const Line& line)
    {
        m_spent += samples;
        if (m_spent > 4 * limits::shapeSamples)
            line.refuse(fmt::format("the blocks expand to more samples than the limit of {}",
                                    4 * limits::shapeSamples));
    }

    std::vector<double> shape(double id, const Line& user, std::optional<std::size_t> count = std::nullopt)
    {
        std::vector<double> samples = m_file.shape(id, user);
        spend(static_cast<double>(samples.size()), user);
        if (count && samples.size() != *count)
            user.refuse("the shapes of this event differ in length");
        return samples;
    }

    /// A straight line as steps on the raster. step(duration, share) is told how far along its middle lies.
    template <typename Step>
    void ramp(double durationUs, double rasterUs, bool isFlat, const Line& line, const Step& step)
    {
        const double steps = isFlat ? 1 : std::max(1.0, ticksCovering(durationUs, rasterUs));
        spend(steps, line);
        for (int i = 0; i < steps; ++i)
            step(durationUs / steps, (i + 0.5) / steps);
    }

    const PulseqFile& m_file;
    double m_hzPerGradient;
    double m_spent = 0;
    std::size_t m_rfSamples = 0;
};

/// One block, played on all axes.
struct PlayedBlock {
    double lengthUs = 0;
    Played rf;
    std::array<Played, 3> gradients;
};

PlayedBlock playBlock(const PulseqFile& file, const PulseqFile::Block& block, EventPlayer& player)
{
    PlayedBlock played;
    if (block.rf != 0)
        played.rf = player.rf(eventOf(file.rfEvents, block.rf, block.line));
    double endUs = played.rf.endUs();
    for (std::size_t axis = 0; axis < 3; ++axis) {
        if (block.gradients[axis] != 0)
            played.gradients[axis] =
                player.gradient(eventOf(file.gradients, block.gradients[axis], block.line));
        endUs = std::max(endUs, played.gradients[axis].endUs());
    }
    if (file.minorVersion >= 4) {
        played.lengthUs = block.length * file.blockRasterUs;
        if (endUs > played.lengthUs + file.rfRasterUs)
            block.line.refuse(
                fmt::format("an event lasts {} µs, but the block only {} µs", endUs, played.lengthUs));
    } else { // As long as its longest event.
        played.lengthUs = std::max(block.length != 0 ? eventOf(file.delaysUs, block.length, block.line) : 0,
                                   block.adc != 0 ? eventOf(file.adcEndsUs, block.adc, block.line) : 0);
    }
    played.lengthUs = std::max(played.lengthUs, endUs);
    return played;
}

/// The axis with most gradient area during the first rf; z if there is none.
std::size_t axisUnderRf(const std::vector<PlayedBlock>& blocks)
{
    const auto block = std::find_if(blocks.begin(), blocks.end(),
                                    [](const PlayedBlock& b) { return !b.rf.pulse.segments.empty(); });
    std::size_t best = 2;
    double bestMean = 0;
    for (std::size_t axis = 0; axis < 3 && block != blocks.end(); ++axis) {
        const Played& gradient = block->gradients[axis];
        const std::vector<double> edgesUs =
            evenPoints({block->rf.delayUs - gradient.delayUs, block->rf.endUs() - gradient.delayUs}, 64);
        double mean = 0;
        for (const Segment& segment : averagedOver(gradient.pulse, edgesUs).segments)
            mean += std::abs(segment.gradientMtPerM);
        if (mean > bestMean)
            std::tie(best, bestMean) = std::pair(axis, mean);
    }
    return best;
}

/// The events of one channel, one block after the other, with silence between.
Pulse channelOf(const std::vector<PlayedBlock>& blocks, const Line& line,
                const std::function<const Played&(const PlayedBlock&)>& eventIn)
{
    Pulse channel;
    for (const PlayedBlock& block : blocks) {
        const Played& event = eventIn(block);
        extend(channel, {event.delayUs, 0, 0, 0}, line);
        for (const Segment& segment : event.pulse.segments)
            extend(channel, segment, line);
        extend(channel, {std::max(0.0, block.lengthUs - event.endUs()), 0, 0, 0}, line);
    }
    return channel;
}

/// From the first rf event or gradient to the last: dead time and ringdown are no part of the pulse.
Range activeTimeUs(const std::vector<PlayedBlock>& blocks, const Pulse& gradient)
{
    Range active{INFINITY, -INFINITY};
    const auto include = [&](double fromUs, double toUs) {
        active = {std::min(active.low, fromUs), std::max(active.high, toUs)};
    };
    for (double timeUs = 0; const PlayedBlock& block : blocks) {
        if (!block.rf.pulse.segments.empty())
            include(timeUs + block.rf.delayUs, timeUs + block.rf.endUs());
        timeUs += block.lengthUs;
    }
    for (double timeUs = 0; const Segment& segment : gradient.segments) {
        if (segment.gradientMtPerM != 0)
            include(timeUs, timeUs + segment.durationUs);
        timeUs += segment.durationUs;
    }
    return active;
}

BlockRange chosenBlocks(const PulseqFile& file, const ReadOptions& options)
{
    if (options.blocks) {
        const auto [first, last] = *options.blocks;
        if (first < 1 || last < first || last > file.blocks.size())
            throw InputError("--blocks", fmt::format("{} to {} is not within the file's blocks, 1 to {}",
                                                     first, last, file.blocks.size()));
        return *options.blocks;
    }
    const auto withRf =
        std::find_if(file.blocks.begin(), file.blocks.end(), [](const auto& block) { return block.rf != 0; });
    if (withRf == file.blocks.end())
        throw InputError("", "the sequence has no rf pulse");
    const auto number = static_cast<std::size_t>(withRf - file.blocks.begin()) + 1;
    return {number, number};
}

std::vector<std::string> omissions(const PulseqFile& file, BlockRange range, std::size_t axis)
{
    std::set<std::string> notes;
    for (std::size_t number = range.first; number <= range.last; ++number) {
        const PulseqFile::Block& block = file.blocks[number - 1];
        for (std::size_t other = 0; other < 3; ++other)
            if (other != axis && block.gradients[other] != 0)
                notes.insert(fmt::format("The {} gradient was left out; position lies along {}.",
                                         "xyz"[other], "xyz"[axis]));
        if (block.adc != 0)
            notes.insert("ADC events were left out.");
        if (block.extension != 0)
            notes.insert(
                "Extensions were left out; rotations and rf shims among them would change the fields.");
        if (block.rf != 0 && file.rfEvents.at(block.rf).usesPpm)
            notes.insert("Offsets in ppm were left out, since the file does not give the field strength.");
    }
    if (range.last - range.first + 1 < file.blocks.size())
        notes.insert(fmt::format("Blocks {} to {} of {} were read; a rephasing gradient may lie in the next.",
                                 range.first, range.last, file.blocks.size()));
    return {notes.begin(), notes.end()};
}

} // namespace

bool isPulseq(std::string_view text)
{
    return anyEarlyLine(text, [](std::string_view line) {
        const std::string lower = lowerCased(line.substr(0, 10));
        return lower.starts_with("[version]") || lower.starts_with("[blocks]");
    });
}

Waveform readPulseq(std::string_view text, const ReadOptions& options)
{
    const PulseqFile file(text);
    Waveform waveform{WaveformFormat::Pulseq};
    waveform.blockCount = file.blocks.size();
    waveform.blocks = chosenBlocks(file, options);

    EventPlayer player(file, options.mhzPerTesla);
    std::vector<PlayedBlock> blocks;
    for (std::size_t number = waveform.blocks.first; number <= waveform.blocks.last; ++number)
        blocks.push_back(playBlock(file, file.blocks[number - 1], player));
    const std::size_t axis =
        options.gradientAxis ? std::string_view("xyz").find(*options.gradientAxis) : axisUnderRf(blocks);
    if (axis > 2)
        throw InputError("--gradient-axis", "must be x, y or z");

    const Line& line = file.blocks[waveform.blocks.first - 1].line;
    const Pulse rf =
        channelOf(blocks, line, [](const PlayedBlock& block) -> const Played& { return block.rf; });
    const Pulse gradient = channelOf(
        blocks, line, [&](const PlayedBlock& block) -> const Played& { return block.gradients[axis]; });
    const Range activeUs = activeTimeUs(blocks, gradient);
    if (activeUs.width() <= 0)
        line.refuse("the chosen blocks hold no rf and no gradient on this axis");
    waveform.shape = combined(rf, gradient, activeUs.low, activeUs.high);
    waveform.points = player.rfSamples();
    waveform.notes = omissions(file, waveform.blocks, axis);
    return waveform;
}

} // namespace spinsketch::codecs
