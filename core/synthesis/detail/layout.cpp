#include <spinsketch/synthesis/detail/layout.h>

namespace spinsketch::optimal {
namespace {

// The most that the fastest spin turns during one control, in cycles. A gradient sweep mostly acts as a
// Fourier transform, which makes do with three samples a cycle.
constexpr double cyclesPerControl = 75.0 / 360;
constexpr double gradientCyclesPerControl = 120.0 / 360;
constexpr double fewestControls = 12;
constexpr double mostControls = 400;
constexpr double segmentsPerSmoothControl = 5;

double energyLimit(const Design& design)
{
    const auto relative = std::get<OptimalMethod>(design.method).maxRelativeEnergy;
    return relative ? *relative * hardPulseEnergyHz2Us(design) : INFINITY;
}

double controlsPerUs(double rfHz, double gradientMtPerM, const Design& design)
{
    const auto largest = [&](Axis axis) { return design.ensemble.extent(axis).largestMagnitude(); };
    const double gradientHz =
        std::abs(gradientMtPerM * design.hardware.hzPerGradient()) * largest(Axis::Position);
    return 1e-6 *
           std::hypot(rfHz * largest(Axis::B1Scale) / cyclesPerControl,
                      gradientHz / gradientCyclesPerControl + largest(Axis::Offset) / cyclesPerControl);
}

/// The peak rf, less what the pulse could never use: that would only call for more controls and more spins.
double rfCeilingHz(const Timeline& timeline, const Design& design)
{
    const double windowUs = timeline.rfWindowUs.width();
    const double peakHz = design.hardware.peakRfHz;
    if (!timeline.gradient.hasGradient())
        return std::min(peakHz, 2 * std::sqrt(energyLimit(design) / windowUs));
    constexpr double mostTurns = 24;
    return std::min(peakHz, 1e6 * mostTurns / windowUs / design.ensemble.extent(Axis::B1Scale).high);
}

/// Whole microseconds where the steps are long enough, since vendor formats then carry the pulse exactly.
double timeQuantumUs(double stepUs, const Hardware& hardware)
{
    const bool microsecondFits = isOnRaster(1, hardware.rfRasterUs) && hardware.rfRasterUs < 1;
    return microsecondFits && stepUs >= 3 ? 1 : hardware.rfRasterUs;
}

/// Equal steps near the wished number, of the length that leaves least of the time unused.
std::vector<double> equalEdges(double durationUs, double wishedSteps, const Hardware& hardware)
{
    const double quantumUs = timeQuantumUs(durationUs / wishedSteps, hardware);
    const double quanta = std::max(1.0, std::floor(durationUs / quantumUs + 1e-9));
    double bestLength = 1;
    double bestLoss = INFINITY;
    for (auto count = static_cast<int>(0.85 * wishedSteps) + 1; count <= 1.3 * wishedSteps + 1; ++count) {
        const double length = std::max(1.0, std::floor(quanta / count));
        const double loss =
            std::fmod(quanta, length) / quanta + 0.02 * std::abs(std::log(quanta / length / wishedSteps));
        if (loss < bestLoss)
            std::tie(bestLoss, bestLength) = std::pair(loss, length);
    }
    std::vector<double> edgesUs;
    for (int step = 0; step * bestLength <= quanta; ++step)
        edgesUs.push_back(timeOfTicksUs(step * bestLength, quantumUs));
    return edgesUs;
}

/// How many controls the rf window calls for up to some time.
struct Need {
    double controls;
    double timeUs;
};

std::vector<Need> needsAlong(const Timeline& timeline, double ceilingHz, const Design& design)
{
    std::vector<Need> needs{{0, timeline.rfWindowUs.low}};
    double timeUs = 0;
    for (const Segment& segment : timeline.gradient.segments) {
        timeUs += segment.durationUs;
        const auto [count, fromUs] = needs.back();
        if (const double toUs = timeline.rfWindowUs.clamp(timeUs); toUs > fromUs)
            needs.push_back(
                {count + (toUs - fromUs) * controlsPerUs(ceilingHz, segment.gradientMtPerM, design), toUs});
    }
    return needs;
}

/// Times on the rf raster that cut the rf window into steps of equal need.
std::vector<double> stepEdges(const Timeline& timeline, double ceilingHz, double stepsPerControl,
                              const Design& design)
{
    const std::vector<Need> needs = needsAlong(timeline, ceilingHz, design);
    const double needed = needs.back().controls;
    const double steps = std::ceil(stepsPerControl * std::clamp(needed, fewestControls, mostControls));
    if (!timeline.gradient.hasGradient())
        return equalEdges(timeline.rfWindowUs.width(), steps, design.hardware);

    const double stepUs = timeline.rfWindowUs.width() / steps;
    const double tickUs = design.hardware.commonRasterUs();
    const double quantumUs = stepUs >= 2 * tickUs ? tickUs : timeQuantumUs(stepUs, design.hardware);
    std::vector<double> edgesUs;
    auto need = needs.begin();
    for (const double count : evenPoints({0, needed}, static_cast<std::size_t>(steps) + 1)) {
        while (need[1].controls < count)
            ++need;
        const double timeUs = std::lerp(need[0].timeUs, need[1].timeUs,
                                        Range{need[0].controls, need[1].controls}.fractionOf(count));
        edgesUs.push_back(
            timeline.rfWindowUs.clamp(timeOfTicksUs(std::round(timeUs / quantumUs), quantumUs)));
    }
    edgesUs.front() = timeline.rfWindowUs.low;
    edgesUs.back() = timeline.rfWindowUs.high;
    edgesUs.erase(std::unique(edgesUs.begin(), edgesUs.end()), edgesUs.end());
    return edgesUs;
}

/// Quadratic B-splines whose supports lie inside the window: the waveform and its slope are continuous, and
/// both are 0 at the ends. Their weights add up to at most 1, so the peak stays within that of the controls.
void addSplineShares(Layout& layout, std::size_t step, std::size_t steps)
{
    const double place = static_cast<double>(layout.controlCount + 2) * static_cast<double>(step) /
                         static_cast<double>(std::max<std::size_t>(steps - 1, 1));
    const auto interval = static_cast<Eigen::Index>(place);
    const double u = place - static_cast<double>(interval);
    const std::array weights{u * u / 2, 0.5 + u * (1 - u), (1 - u) * (1 - u) / 2};
    for (Eigen::Index control = interval; const double weight : weights) {
        if (control >= 0 && control < layout.controlCount && weight > 0)
            layout.shares.push_back({layout.segments.segments.size(), control, weight});
        --control;
    }
}

} // namespace

Layout makeLayout(const Timeline& timeline, const Design& design)
{
    const bool isSmooth = std::get<OptimalMethod>(design.method).smooth;
    Layout layout{timeline, {}, {}, 0, rfCeilingHz(timeline, design), energyLimit(design)};
    // A spline blurs its controls, so it gets a third more of them.
    const std::vector<double> edgesUs =
        stepEdges(timeline, layout.ceilingHz, isSmooth ? 4 * segmentsPerSmoothControl / 3 : 1, design);
    const std::size_t steps = edgesUs.size() - 1;
    layout.controlCount = static_cast<Eigen::Index>(steps);
    if (isSmooth)
        layout.controlCount =
            std::max<Eigen::Index>(1, std::lround(static_cast<double>(steps) / segmentsPerSmoothControl) - 2);
    if (!timeline.gradient.hasGradient())
        layout.timeline = Timeline::withoutGradient(edgesUs.back());

    // Cut at every step and at every change of gradient, counting in rf rasters so that equal edges are
    // equal.
    const double rasterUs = design.hardware.rfRasterUs;
    const auto ticksOf = [&](double timeUs) { return std::round(timeUs / rasterUs); };
    double now = 0;
    double gradientEnd = 0;
    std::size_t nextEdge = 0;
    for (const Segment& piece : layout.timeline.gradient.segments) {
        gradientEnd += ticksOf(piece.durationUs);
        while (now < gradientEnd) {
            while (nextEdge <= steps && ticksOf(edgesUs[nextEdge]) <= now)
                ++nextEdge;
            const double end =
                nextEdge <= steps ? std::min(gradientEnd, ticksOf(edgesUs[nextEdge])) : gradientEnd;
            const bool playsRf = nextEdge > 0 && nextEdge <= steps;
            if (playsRf && isSmooth)
                addSplineShares(layout, nextEdge - 1, steps);
            else if (playsRf)
                layout.shares.push_back(
                    {layout.segments.segments.size(), static_cast<Eigen::Index>(nextEdge - 1), 1});
            layout.segments.segments.push_back(
                {timeOfTicksUs(end - now, rasterUs), 0, 0, piece.gradientMtPerM});
            now = end;
        }
    }
    return layout;
}

double longestUsefulDurationUs(const Design& design)
{
    // Under a gradient, or with little energy to spend, a longer pulse runs at a lower ceiling.
    const bool lowersRf = design.ensemble.spans(Axis::Position) || std::isfinite(energyLimit(design));
    const double rfHz = design.hardware.peakRfHz / (lowersRf ? 100 : 1);
    return std::max(mostControls / controlsPerUs(rfHz, 0, design), mostControls * design.hardware.rfRasterUs);
}

Eigen::VectorXcd Layout::fieldsHz(const Controls& controls) const
{
    Eigen::VectorXcd fields = Eigen::VectorXcd::Zero(std::ssize(segments.segments));
    for (const Share& share : shares)
        fields[static_cast<Eigen::Index>(share.segment)] +=
            ceilingHz * share.weight * controls[share.control];
    return fields;
}

double Layout::energyHz2Us(const Controls& controls) const
{
    double energy = 0;
    auto segment = segments.segments.begin();
    for (const std::complex<double>& field : fieldsHz(controls))
        energy += (field.real() * field.real() + field.imag() * field.imag()) * (segment++)->durationUs;
    return energy;
}

Controls Layout::madeFeasible(Controls controls) const
{
    for (std::complex<double>& control : controls)
        control /=
            std::sqrt(std::max(1.0, control.real() * control.real() + control.imag() * control.imag()));
    if (std::isfinite(mostEnergyHz2Us))
        controls *= std::sqrt(std::min(1.0, mostEnergyHz2Us * (1 - 1e-12) / energyHz2Us(controls)));
    return controls;
}

Pulse Layout::play(const Controls& controls) const
{
    Pulse pulse = segments;
    auto segment = pulse.segments.begin();
    for (const std::complex<double>& field : fieldsHz(controls)) {
        *segment = Segment::withField(segment->durationUs, field, segment->gradientMtPerM);
        if (segment->rfHz > ceilingHz * (1 - 1e-12))
            segment->rfHz = ceilingHz;
        ++segment;
    }
    return pulse;
}

Controls Layout::imitate(const Pulse& pulse) const
{
    const Range from = timelineOf(pulse).rfWindowUs;
    const Range to = timeline.rfWindowUs;
    std::vector<double> edgesUs{from.at(to.fractionOf(0))};
    double timeUs = 0;
    for (const Segment& segment : segments.segments)
        edgesUs.push_back(from.at(to.fractionOf(timeUs += segment.durationUs)));
    Eigen::VectorXcd wanted(std::ssize(segments.segments));
    for (Eigen::Index i = 0; const Segment& mean : averagedOver(pulse, edgesUs).segments)
        wanted[i++] = mean.fieldHz() * (from.width() / to.width());

    // Each pass adds the weighted mean of what is still missing. One is exact, unless controls overlap.
    Controls controls = Controls::Zero(controlCount);
    for (int pass = 0; pass < 30; ++pass) {
        const Eigen::VectorXcd missing = wanted - fieldsHz(controls);
        Controls sums = Controls::Zero(controlCount);
        Eigen::ArrayXd weights = Eigen::ArrayXd::Constant(controlCount, 1e-300);
        for (const Share& share : shares) {
            const double weight = share.weight * segments.segments[share.segment].durationUs;
            sums[share.control] += weight * missing[static_cast<Eigen::Index>(share.segment)];
            weights[share.control] += weight;
        }
        controls.array() += sums.array() * (ceilingHz * weights).inverse();
    }
    return madeFeasible(controls);
}

} // namespace spinsketch::optimal
