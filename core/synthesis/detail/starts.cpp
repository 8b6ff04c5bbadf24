#include <spinsketch/synthesis/detail/starts.h>

#include <random>

namespace spinsketch::optimal {
namespace {

/// The standard fixes this engine's output but not that of its distributions, so the scaling is done here.
class Dice {
public:
    Dice(const Design& design, std::size_t index)
        : m_engine((std::uint64_t{std::get<OptimalMethod>(design.method).seed} << 32U) + index)
    {
    }

    /// Uniform in [−1, 1).
    double roll() { return std::ldexp(static_cast<double>(m_engine() >> 11U), -52) - 1; }

private:
    std::mt19937_64 m_engine;
};

/// From weak rf, a descent reaches large angles by way of 90°, 180° and 270°.
std::vector<double> aimsBelowFullAngle(const Design& design)
{
    const double angleDeg = nominalTurn(design.target, design.ensemble).angleDeg;
    std::vector<double> shares;
    for (int stage = 1; stage <= 3 && 100 * stage < angleDeg; ++stage)
        shares.push_back(90 * stage / angleDeg);
    return shares;
}

} // namespace

Starts::Starts(const Design& design, double durationUs) : m_design(design), m_durationUs(durationUs)
{
    if (design.ensemble.spans(Axis::Position))
        m_plans = candidatePlans(design, durationUs);
}

Entry Starts::fresh(std::size_t index) const
{
    return m_plans.empty() ? withoutGradient(index) : underGradient(index);
}

/// Full amplitude with a random walk of phases.
Entry Starts::withoutGradient(std::size_t index) const
{
    Dice dice(m_design, index);
    Fit fit(makeLayout(Timeline::withoutGradient(m_durationUs), m_design), m_design);
    const bool isSmooth = std::get<OptimalMethod>(m_design.method).smooth;
    // Offsets far beyond the rf's reach call for gentle shaped pulses, which constant amplitude cannot make.
    const bool isGentle = m_design.ensemble.spans(Axis::Offset) && index % 4 == 1;

    Controls controls(fit.layout().controlCount);
    const double stride = pi * (0.55 + 0.4 * dice.roll());
    double phase = pi * dice.roll();
    for (std::complex<double>& control : controls)
        control = std::polar(isGentle ? 0.02 : 1.0, phase += stride * dice.roll());

    if (isGentle)
        return {Descent(std::move(fit), controls), Descent::Freedom::PhaseAndAmplitude,
                aimsBelowFullAngle(m_design)};
    fit.chooseSign(index / 2 % 2 == 0 ? 1 : -1);
    return {Descent(std::move(fit), controls),
            isSmooth ? Descent::Freedom::PhaseAndAmplitude : Descent::Freedom::PhaseOnly,
            {}};
}

/// Next to no rf. From there a Gauss–Newton step is the small-tip design, the Fourier transform of the target
/// played along the sweep, and the angle is then raised to its full size.
Entry Starts::underGradient(std::size_t index) const
{
    Dice dice(m_design, index);
    const Timeline timeline = layOut(m_plans[index % m_plans.size()], m_durationUs, m_design.hardware);
    Fit fit(makeLayout(timeline, m_design), m_design);
    Controls controls(fit.layout().controlCount);
    const double noise = index < m_plans.size() ? 0.02 : 0.2;
    for (std::complex<double>& control : controls)
        control = noise * std::complex<double>{dice.roll(), dice.roll()};
    return {Descent(std::move(fit), controls), Descent::Freedom::PhaseAndAmplitude,
            aimsBelowFullAngle(m_design)};
}

Timeline Starts::timelineFor(const Pulse& pulse) const
{
    if (m_plans.empty())
        return Timeline::withoutGradient(m_durationUs);
    Timeline timeline = timelineOf(pulse);
    const bool fits = Range{0.97 * m_durationUs, m_durationUs}.contains(pulse.durationUs());
    if (fits && pulse.hasGradient() && brokenLimits(timeline.gradient, m_design.hardware).empty())
        return timeline;
    const GradientPlan plan = planOf(timeline);
    constexpr std::size_t mostSweeps = 16;
    const bool isUsable = !plan.sweeps.empty() && plan.sweeps.size() <= mostSweeps;
    return layOut(isUsable ? plan : m_plans.front(), m_durationUs, m_design.hardware);
}

Entry Starts::from(const Pulse& pulse) const
{
    Fit fit(makeLayout(timelineFor(pulse), m_design), m_design);
    const Controls controls = fit.layout().imitate(pulse);
    fit.chooseSign(fit.nearerSign(controls));
    return {Descent(std::move(fit), controls), Descent::Freedom::PhaseAndAmplitude, {}};
}

} // namespace spinsketch::optimal
