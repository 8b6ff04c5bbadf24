#include <spinsketch/simulation/figures.h>

#include <spinsketch/model/judged_region.h>
#include <spinsketch/model/target_slice.h>
#include <spinsketch/simulation/response.h>

namespace spinsketch {
namespace {

/// Finds how far along one axis a pulse stays within the usable error at all judged positions.
class UsableRange {
public:
    UsableRange(const Simulator& simulator, const Pulse& pulse, const Design& design, Axis axis)
        : m_simulator(simulator),
          m_design(design),
          m_axis(axis),
          m_grid(SpinGrid::at(design.ensemble.centre()))
    {
        const PerAxis<double> cycles = responseCycles(pulse, design);
        const auto positions = static_cast<std::size_t>(std::min(24 + 3 * cycles[Axis::Position], 256.0));
        m_grid.lines[Axis::Position] =
            judgedGrid(design.target, design.ensemble, {{2, positions, 2}}).lines[Axis::Position];
        const double cyclesPerUnit =
            axis == Axis::B1Scale ? pulse.totalRfDeg() / 360 : 1e-6 * pulse.durationUs();
        m_stride = 1 / (16 * std::max(cyclesPerUnit, axis == Axis::B1Scale ? 2 : 0.0));
    }

    std::optional<Range> find() const
    {
        const Range extent = m_design.ensemble.extent(m_axis);
        const double most = m_grid.count(Axis::Position) > 1 ? 128 : 4096;
        const double count = extent.width() > 0 ? std::clamp(extent.width() / m_stride, 64.0, most) : 1;
        const std::vector<double> values = evenPoints(extent, static_cast<std::size_t>(count));
        const std::vector<bool> passes = passing(values);
        std::optional<Range> widest;
        for (std::size_t first = 0, end = 0; first < values.size(); first = end + 1) {
            for (end = first; end < values.size() && passes[end];)
                ++end;
            if (end > first && (!widest || values[end - 1] - values[first] > widest->width()))
                widest = Range{values[first], values[end - 1]};
        }
        if (!widest)
            return std::nullopt;
        return Range{edgeFrom(widest->low, -m_stride), edgeFrom(widest->high, m_stride)};
    }

private:
    std::vector<bool> passing(const std::vector<double>& values) const
    {
        const SpinGrid grid = m_grid.with(m_axis, values);
        const std::vector<double> errors =
            errorsDeg(m_design.target, grid.spins(), m_simulator.rotations(grid));
        std::vector<bool> passes(values.size(), true);
        for (std::size_t i = 0; i < errors.size(); ++i) {
            const std::size_t place = grid.place(i, m_axis);
            const bool isServed =
                errors[i] <= m_design.usableErrorDeg() || m_design.target.ignores(m_axis, values[place]);
            passes[place] = passes[place] && isServed && (m_axis != Axis::B1Scale || values[place] >= 0);
        }
        return passes;
    }

    /// Walks outward from a value that passes, in batches, with finer strides after each failure.
    double edgeFrom(double value, double stride) const
    {
        constexpr std::size_t batch = 16;
        for (int round = 0, failures = 0; round < 200 && failures < 4; ++round) {
            std::vector<double> ahead;
            while (ahead.size() < batch)
                ahead.push_back(value + static_cast<double>(ahead.size() + 1) * stride);
            const std::vector<bool> passes = passing(ahead);
            const auto failure = std::find(passes.begin(), passes.end(), false);
            value += static_cast<double>(failure - passes.begin()) * stride;
            if (failure != passes.end()) {
                stride /= batch;
                ++failures;
            }
        }
        return value;
    }

    const Simulator& m_simulator;
    const Design& m_design;
    Axis m_axis;
    SpinGrid m_grid;
    double m_stride = 0;
};

std::optional<SliceFigures> sliceFigures(const Simulator& simulator, const Design& design)
{
    const std::optional<Range> band = wantedBand(design.target, design.ensemble, Axis::Position);
    if (!band)
        return std::nullopt;
    const bool inverts = nominalTurn(design.target, design.ensemble).angleDeg > 120;
    const auto levelOf = [&](const Rotation& rotation) {
        const Vector3 m = rotation * Vector3::UnitZ();
        return inverts ? (1 - m.z()) / 2 : m.head<2>().norm();
    };

    // A slice that touches the end of the ensemble goes on beyond it, so the search looks further.
    const Range extent = design.ensemble.extent(Axis::Position);
    std::vector<double> places =
        evenPoints({extent.low - 1.5 * band->width(), extent.high + 1.5 * band->width()}, 4001);
    for (const Range& piece : judgedRanges(design.target, design.ensemble, Axis::Position))
        places.insert(places.end(), {piece.low, piece.high});
    std::sort(places.begin(), places.end());
    const SpinGrid grid = SpinGrid::at(design.ensemble.centre()).with(Axis::Position, places);
    const TargetEvaluator evaluator(design.target);
    std::vector<double> levels;
    SliceFigures figures;
    double peak = 0;
    std::size_t summit = 0;
    for (const Rotation& rotation : simulator.rotations(grid)) {
        const std::size_t i = levels.size();
        levels.push_back(levelOf(rotation));
        if (band->contains(places[i]) && levels[i] > peak)
            std::tie(peak, summit) = std::pair(levels[i], i);
        if (extent.contains(places[i]) && !design.target.ignores(Axis::Position, places[i])) {
            double& ripple =
                band->contains(places[i]) ? figures.passbandRipplePercent : figures.stopbandRipplePercent;
            ripple = std::max(ripple, 100 * std::abs(levels[i] - levelOf(evaluator.rotation(grid[i]))));
        }
    }

    // From `start`, the first place in a direction where the profile crosses a share of its peak.
    const auto crossing = [&](std::size_t start, int direction,
                              double share) -> std::pair<double, std::size_t> {
        const double level = share * peak;
        for (std::size_t i = start, next = i + direction; next < levels.size(); i = next, next += direction)
            if ((levels[i] > level) != (levels[next] > level))
                return {std::lerp(places[i], places[next], (level - levels[i]) / (levels[next] - levels[i])),
                        i};
        return {NAN, start};
    };
    for (const int outward : {-1, 1}) {
        const auto [half, index] = crossing(summit, outward, 0.5);
        figures.thicknessMm += outward * half * design.hardware.lengthMm;
        figures.transitionMm +=
            std::abs(crossing(index, outward, 0.1).first - crossing(index + outward, -outward, 0.9).first) *
            design.hardware.lengthMm / 2;
    }
    return peak > 0 && std::isfinite(figures.thicknessMm + figures.transitionMm) ? std::optional(figures)
                                                                                 : std::nullopt;
}

RelaxationFigures relaxationFigures(const Simulator& simulator, const Pulse& pulse, const Design& design)
{
    const std::vector<Spin> spins = denseGrid(pulse, design, Scrutiny::Quick).spins();
    const Vector3 initial = design.target.initial.normalized();
    const TargetEvaluator evaluator(design.target);
    RelaxationFigures figures{0, INFINITY};
    for (auto spin = spins.begin();
         const Vector3& m : simulator.magnetization(spins, initial, design.relaxation)) {
        figures.worstErrorDeg =
            std::max(figures.worstErrorDeg, degrees(angleBetween(m, evaluator.rotation(*spin++) * initial)));
        figures.leastMagnetization = std::min(figures.leastMagnetization, m.norm());
    }
    return figures;
}

} // namespace

Figures measureFigures(const Pulse& pulse, const Design& design, Scrutiny scrutiny,
                       const std::stop_token& stop)
{
    const ErrorSummary error = measureError(pulse, design, scrutiny, stop);
    Figures figures{error.worstDeg,
                    error.rmsDeg,
                    error.peaks.front().spin,
                    pulse.durationUs(),
                    pulse.peakRfHz(),
                    pulse.peakGradientMtPerM(),
                    pulse.totalRfDeg(),
                    pulse.energyHz2Us() / hardPulseEnergyHz2Us(design),
                    brokenLimits(pulse, design.hardware),
                    design.usableErrorDeg()};
    if (scrutiny == Scrutiny::Glance)
        return figures;

    const Simulator simulator(pulse, design.hardware, stop);
    figures.usableB1Scales = UsableRange(simulator, pulse, design, Axis::B1Scale).find();
    figures.usableOffsetsHz = UsableRange(simulator, pulse, design, Axis::Offset).find();
    figures.slice = sliceFigures(simulator, design);
    if (design.relaxation.isActive())
        figures.relaxation = relaxationFigures(simulator, pulse, design);
    return figures;
}

} // namespace spinsketch
