#include <spinsketch/model/validation.h>

#include <spinsketch/model/judged_region.h>
#include <spinsketch/support/limits.h>

#include <fmt/format.h>

namespace spinsketch {
namespace {

constexpr Range acceptedAngleDeg{-limits::angleDeg, limits::angleDeg};
constexpr Range acceptedToleranceDeg{1e-6, 180};
constexpr Range acceptedCoordinate{-1e12, 1e12};
constexpr PerAxis<Range> acceptedExtent{{{{1e-6, 100}, {-1, 1}, {-1e10, 1e10}}}};

void requireOptionalWithin(const std::string& key, const std::optional<double>& value, Range accepted)
{
    if (value)
        requireWithin(key, *value, accepted);
}

void requireCount(const std::string& key, std::size_t count, std::size_t least, std::size_t most)
{
    if (count < least || count > most)
        throw InputError(key, fmt::format("has a length of {}; it must be {} to {}", count, least, most));
}

void requireRange(const std::string& key, Range range, Range accepted)
{
    requireWithin(key, range.low, accepted);
    requireWithin(key, range.high, accepted);
    if (range.width() <= 1e-9 * range.largestMagnitude() || range.width() < 1e-12)
        throw InputError(key, fmt::format("the range [{}, {}] is empty; its first number must be the lower",
                                          range.low, range.high));
}

void requireDirection(const std::string& key, const Vector3& vector)
{
    for (const double component : vector)
        requireWithin(key, component, acceptedCoordinate);
    if (vector.norm() < 1e-12)
        throw InputError(key, "the zero vector has no direction");
}

void requireRising(const std::string& key, const std::vector<double>& values, std::size_t most)
{
    requireCount(key, values.size(), 1, most);
    for (std::size_t i = 0; i < values.size(); ++i) {
        requireWithin(key, values[i], acceptedCoordinate);
        if (i > 0 && values[i] < values[i - 1])
            throw InputError(
                fmt::format("{}[{}]", key, i),
                fmt::format("{} comes after {}; the places must rise", values[i], values[i - 1]));
    }
}

void validateEnsemble(const Ensemble& ensemble)
{
    for (const Axis axis : ensemble.axes()) {
        const std::string key = fmt::format("ensemble.{}", nameOf(axisNames, axis));
        const Range range = ensemble.extent(axis);
        if (axis == Axis::B1Scale && range.low <= 0)
            throw InputError(
                key, fmt::format("ε must be above 0, not {}: no rf turns a spin at ε = 0", range.low));
        requireRange(key, range, acceptedExtent[axis]);
    }
}

void validateTarget(const Target& target, const Ensemble& ensemble)
{
    if (const auto* single = std::get_if<AxisAngle>(&target.rotation))
        requireDirection("target.axis", single->axis);
    requireDirection("target.initial", target.initial);
    for (std::size_t turn = 0; turn < target.turnCount(); ++turn)
        validate(target.profile(turn), target.profileKey(turn));

    requireCount("target.ignore", target.ignored.size(), 0, limits::ignoredBands);
    for (std::size_t i = 0; i < target.ignored.size(); ++i)
        requireRange(fmt::format("target.ignore[{}].range", i), target.ignored[i].range, acceptedCoordinate);
    for (const Axis axis : allAxes)
        if (judgedRanges(target, ensemble, axis).empty())
            throw InputError("target.ignore", fmt::format("the bands over {} leave no spin to judge",
                                                          nameOf(axisNames, axis)));

    const TargetEvaluator evaluator(target);
    for (const Spin& spin : judgedGrid(target, ensemble, {{5, 5, 5}}).spins())
        evaluator.checkedRotation(spin);
}

void validateMethod(const FourierMethod& method, const Ensemble& ensemble)
{
    if (ensemble.extent(Axis::Position).low < 0)
        throw InputError("ensemble.position",
                         "the Fourier method takes positions within [0, 1], since a cosine "
                         "series is even; the optimal method takes ±1");
    int total = 1;
    for (const Axis axis : {Axis::B1Scale, Axis::Position}) {
        requireWithin(fmt::format("method.terms.{}", nameOf(axisNames, axis)), method.terms(axis),
                      {1, limits::termsPerAxis});
        total *= ensemble.spans(axis) ? method.terms(axis) : 1;
    }
    if (total > limits::termsInAll)
        throw InputError("method.terms",
                         fmt::format("{} terms in all; the limit is {}", total, limits::termsInAll));
    requireWithin("method.max_step_deg", method.maxStepDeg, {1e-3, 360});
    requireOptionalWithin("method.tolerance_deg", method.toleranceDeg, acceptedToleranceDeg);
}

void validateMethod(const OptimalMethod& method, const Hardware& hardware)
{
    if (!method.maxDurationUs && !method.toleranceDeg)
        throw InputError("method", "the optimal method needs max_duration_us or tolerance_deg");
    requireOptionalWithin("method.max_duration_us", method.maxDurationUs,
                          {hardware.rfRasterUs, limits::durationUs});
    requireOptionalWithin("method.tolerance_deg", method.toleranceDeg, acceptedToleranceDeg);
    requireOptionalWithin("method.max_relative_energy", method.maxRelativeEnergy, {1e-4, 1e9});
}

} // namespace

void requireWithin(const std::string& key, double value, Range accepted)
{
    if (!accepted.contains(value))
        throw InputError(key, fmt::format("{} is outside the accepted range, {:g} to {:g}",
                                          std::isnan(value) ? "NaN" : fmt::format("{}", value), accepted.low,
                                          accepted.high));
}

void validate(const Profile& profile, const std::string& key)
{
    if (const auto* line = std::get_if<Polyline>(&profile)) {
        requireRising(key + ".points", corners(profile, line->over), limits::profilePoints);
        for (const ControlPoint& point : line->points)
            requireWithin(key, point.angleDeg, acceptedAngleDeg);
    } else if (const auto* grid = std::get_if<ProfileGrid>(&profile)) {
        requireRising(key + ".grid.b1_scale", grid->b1Scales, limits::profileGridSide);
        requireRising(key + ".grid.position", grid->positions, limits::profileGridSide);
        const auto requireOnePer = [](const std::string& place, std::size_t count, std::size_t wanted,
                                      Axis axis) {
            if (count != wanted)
                throw InputError(place, fmt::format("has {} entries, and needs one for each {}: {}", count,
                                                    nameOf(axisNames, axis), wanted));
        };
        requireOnePer(key + ".grid.values", grid->anglesDeg.size(), grid->b1Scales.size(), Axis::B1Scale);
        for (std::size_t row = 0; row < grid->anglesDeg.size(); ++row) {
            const std::string rowKey = fmt::format("{}.grid.values[{}]", key, row);
            requireOnePer(rowKey, grid->anglesDeg[row].size(), grid->positions.size(), Axis::Position);
            for (const double angleDeg : grid->anglesDeg[row])
                requireWithin(rowKey, angleDeg, acceptedAngleDeg);
        }
    } else if (const auto* formula = std::get_if<Formula>(&profile)) {
        requireCount(key + ".formula", formula->text.size(), 1, limits::formulaLength);
    } else {
        requireWithin(key, std::get<double>(profile), acceptedAngleDeg);
    }
}

void validate(const Hardware& hardware)
{
    hardware.mhzPerTesla();
    for (const HardwareSetting& setting : hardwareSettings)
        requireWithin(fmt::format("hardware.{}", setting.name), hardware.*setting.member,
                      {setting.least, setting.most});
}

std::optional<std::string> faultOf(const Segment& segment)
{
    if (!Range{1e-9, limits::durationUs}.contains(segment.durationUs))
        return fmt::format("the duration is {} µs; it must be above 0 and at most {:g}", segment.durationUs,
                           limits::durationUs);
    for (const double value : {segment.rfHz, segment.phaseDeg, segment.gradientMtPerM})
        if (!acceptedCoordinate.contains(value))
            return fmt::format("{} is not a usable amplitude, phase or gradient", value);
    return std::nullopt;
}

void validate(const Pulse& pulse)
{
    requireCount("method.segments", pulse.segments.size(), 1, limits::segments);
    for (std::size_t i = 0; i < pulse.segments.size(); ++i)
        if (const auto fault = faultOf(pulse.segments[i]))
            throw InputError(fmt::format("method.segments[{}]", i), *fault);
}

void validateProblem(const Design& design)
{
    validateEnsemble(design.ensemble);
    validateTarget(design.target, design.ensemble);
    validate(design.hardware);

    const auto& [t1Ms, t2Ms] = design.relaxation;
    requireOptionalWithin("relaxation.t1_ms", t1Ms, {1e-6, 1e12});
    requireOptionalWithin("relaxation.t2_ms", t2Ms, {1e-6, 1e12});
    if (t1Ms && t2Ms && *t2Ms > 2 * *t1Ms)
        throw InputError("relaxation.t2_ms", "T2 cannot exceed twice T1");
    requireOptionalWithin("inspection.tolerance_deg", design.inspectionToleranceDeg, acceptedToleranceDeg);
}

void validate(const Design& design)
{
    validateProblem(design);
    if (const auto* fourier = std::get_if<FourierMethod>(&design.method))
        validateMethod(*fourier, design.ensemble);
    else if (const auto* optimal = std::get_if<OptimalMethod>(&design.method))
        validateMethod(*optimal, design.hardware);
    else
        validate(std::get<ImportedPulse>(design.method).pulse);
}

} // namespace spinsketch
