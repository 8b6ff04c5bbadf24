#include <spinsketch/synthesis/optimal.h>

#include <spinsketch/model/target_slice.h>
#include <spinsketch/synthesis/detail/layout.h>
#include <spinsketch/synthesis/detail/tournament.h>

namespace spinsketch {
namespace {

using optimal::Attempt;

/// Two significant digits, on the raster.
double roundDurationUs(double durationUs, const Hardware& hardware)
{
    const double unitUs = std::pow(10, std::floor(std::log10(durationUs)) - 1);
    return timeOfTicksUs(ticksCovering(std::round(durationUs / unitUs) * unitUs, hardware.rfRasterUs),
                         hardware.rfRasterUs);
}

/// The hard pulse of the strongest spin.
double hardPulseUs(const Design& design)
{
    const double angleDeg = std::max(nominalTurn(design.target, design.ensemble).angleDeg, 10.0);
    return angleDeg / (360e-6 * design.hardware.peakRfHz * design.ensemble.extent(Axis::B1Scale).high);
}

/// Plays tournaments at several durations, and shares the caller's progress out among them.
class Search {
public:
    Search(const Design& design, const SynthesisOptions& options) : m_design(design), m_options(options) {}

    bool isStopped() const { return m_options.stop.stop_requested(); }

    /// `share` is the part of the progress that remains which this attempt takes up.
    Attempt attempt(double durationUs, double effort, double share, const std::optional<Pulse>& start)
    {
        optimal::Tournament tournament{durationUs, effort * m_options.effort};
        const std::optional<double> toleranceDeg = m_design.toleranceDeg();
        tournament.goodEnoughDeg = toleranceDeg.value_or(tournament.goodEnoughDeg);
        tournament.start = start;
        tournament.stop = m_options.stop;
        const Range span{m_done, m_done + (1 - m_done) * share};
        if (m_options.progress) {
            tournament.report = [&](const Attempt* leader, double fraction) {
                // Once a pulse meets the tolerance, a shorter one is news only if it does so too.
                const bool isNews = leader != nullptr &&
                                    leader->worstErrorDeg < std::max(m_shownDeg, toleranceDeg.value_or(0));
                m_shownDeg = isNews ? leader->worstErrorDeg : m_shownDeg;
                m_options.progress({span.at(fraction), isNews ? &leader->pulse : nullptr, m_shownDeg});
            };
        }
        Attempt result = optimal::play(tournament, m_design);
        m_done = span.high;
        return result;
    }

    /// Lengthens the pulse until it meets the tolerance, then closes in on the shortest that does.
    Pulse shortest(double toleranceDeg, double longestUs)
    {
        const auto meets = [&](const Attempt& result) { return result.worstErrorDeg <= toleranceDeg; };
        double tooShortUs = 0;
        double durationUs =
            std::min(longestUs, m_options.start ? m_options.start->durationUs() : hardPulseUs(m_design));
        durationUs = std::max(durationUs, m_design.hardware.rfRasterUs);
        Attempt best = attempt(durationUs, 0.08, 0.05, m_options.start);
        double bestUs = durationUs;
        while (!meets(best) && durationUs < longestUs && !isStopped()) {
            tooShortUs = durationUs;
            durationUs = std::min(longestUs, 1.7 * durationUs);
            if (Attempt next = attempt(durationUs, 0.08, 0.05, best.pulse);
                meets(next) || next.worstErrorDeg < 0.97 * best.worstErrorDeg)
                std::tie(best, bestUs) = std::pair(std::move(next), durationUs);
        }
        if (!meets(best) && !isStopped())
            if (Attempt next = attempt(bestUs, 1, 0.6, best.pulse); next.worstErrorDeg < best.worstErrorDeg)
                best = std::move(next);

        const auto tryShorter = [&](double shorterUs, double effort) {
            if (!meets(best) || isStopped() || shorterUs < m_design.hardware.rfRasterUs)
                return false;
            Attempt next = attempt(shorterUs, effort, 0.2, best.pulse);
            if (!meets(next))
                return false;
            std::tie(best, bestUs) = std::pair(std::move(next), shorterUs);
            return true;
        };
        for (int round = 0; round < 8 && bestUs - tooShortUs > 0.03 * bestUs; ++round)
            if (const double middleUs = (tooShortUs + bestUs) / 2; !tryShorter(middleUs, 0.12))
                tooShortUs = middleUs;
        // A brief attempt can fail where a thorough one succeeds.
        int round = 0;
        while (round < 6 && tryShorter(0.95 * bestUs, 0.5))
            ++round;
        return best.pulse;
    }

private:
    const Design& m_design;
    const SynthesisOptions& m_options;
    double m_done = 0;
    double m_shownDeg = INFINITY;
};

} // namespace

Pulse optimalPulse(const Design& design, const SynthesisOptions& options)
{
    const auto& method = std::get<OptimalMethod>(design.method);
    const double longestUs =
        std::min(method.maxDurationUs.value_or(INFINITY), optimal::longestUsefulDurationUs(design));
    Search search(design, options);
    if (method.toleranceDeg)
        return search.shortest(*method.toleranceDeg, longestUs);
    return search.attempt(longestUs, 1, 1, options.start).pulse;
}

double suggestedDurationUs(const Design& design)
{
    // Making up for a range of ε takes a number of turns that grows with the ratio of its ends, a pattern
    // over ε or offset about one cycle across its sharpest feature, and a slice a few hard pulses for each of
    // its lobes.
    const Range b1 = design.ensemble.extent(Axis::B1Scale);
    const double turnUs = 1e6 / design.hardware.peakRfHz;
    double durationUs = turnUs * (1 + 1.6 * b1.high / b1.low) / b1.high;
    durationUs += 6e6 * design.ensemble.extent(Axis::Offset).width() / std::pow(design.hardware.peakRfHz, 2);
    durationUs =
        std::max({durationUs, 1.5 * turnUs / sharpestFeature(design.target, design.ensemble, Axis::B1Scale),
                  2.5e6 / sharpestFeature(design.target, design.ensemble, Axis::Offset)});
    if (design.ensemble.spans(Axis::Position))
        durationUs = std::max(2 * durationUs, 100 * design.hardware.gradientRasterUs);
    return roundDurationUs(std::min(durationUs, 60 * turnUs + 100 * design.hardware.gradientRasterUs),
                           design.hardware);
}

void traceTradeOff(const Design& design, const std::function<void(const TradeOffPoint&)>& found,
                   const std::stop_token& stop)
{
    Design posed = design;
    const auto* own = std::get_if<OptimalMethod>(&design.method);
    OptimalMethod& method = posed.method.emplace<OptimalMethod>(own != nullptr ? *own : OptimalMethod());
    method.toleranceDeg.reset();
    const SynthesisOptions options{stop};
    Search search(posed, options);

    constexpr double lastErrorDeg = 0.02;
    const double middleUs = suggestedDurationUs(posed);
    const double longestUs = optimal::longestUsefulDurationUs(posed);
    std::optional<Pulse> previous;
    double bestDeg = INFINITY;
    for (int rung = -6; rung <= 4 && bestDeg > lastErrorDeg; ++rung) {
        const double durationUs = roundDurationUs(middleUs * std::pow(1.4, rung), posed.hardware);
        if (durationUs > longestUs && previous)
            return;
        Attempt result = search.attempt(std::min(durationUs, longestUs), 0.12, 0, previous);
        if (stop.stop_requested())
            return;
        if (result.worstErrorDeg < bestDeg)
            found({durationUs, result.worstErrorDeg, result.pulse});
        bestDeg = std::min(bestDeg, result.worstErrorDeg);
        previous = std::move(result.pulse);
    }
}

} // namespace spinsketch
