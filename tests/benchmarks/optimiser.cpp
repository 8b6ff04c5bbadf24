#include "benchmarks/benchmarks.h"

#include <spinsketch/support/parallel.h>
#include <spinsketch/synthesis/detail/starts.h>
#include <spinsketch/synthesis/optimal.h>

#include <LBFGS.h>

namespace spinsketch::test {
namespace {

/// Each example with the worst error that it must reach.
const std::vector<std::pair<QString, double>> marks{{"optimal-90", 2},        {"optimal-180", 0.3},
                                                    {"optimal-slice", 0.6},   {"optimal-joint", 1},
                                                    {"optimal-broadband", 2}, {"optimal-pattern", 5}};
constexpr double patienceSeconds = 20;

Design seeded(const QString& name, int seed)
{
    Design design = example(name);
    std::get<OptimalMethod>(design.method).seed = static_cast<std::uint32_t>(seed);
    return design;
}

/// Times a search until a pulse meets the mark on the dense grid. The clock stands still during that check.
class Race {
public:
    Race(const Design& design, double markDeg)
        : m_design(design), m_markDeg(markDeg), m_checkBelowDeg(markDeg)
    {
        m_timer.start();
    }

    /// True once the race is over, won or not.
    bool sees(double fittedErrorDeg, const std::function<Pulse()>& pulse)
    {
        if (!m_isWon && fittedErrorDeg <= m_checkBelowDeg) {
            m_checkBelowDeg = 0.99 * fittedErrorDeg;
            m_pausedSeconds +=
                secondsOf([&] { m_isWon = measureError(pulse(), m_design).worstDeg <= m_markDeg; });
            m_seconds = elapsed();
        }
        return m_isWon || elapsed() > patienceSeconds;
    }
    double seconds() const { return m_isWon ? m_seconds : INFINITY; }

private:
    double elapsed() const { return 1e-9 * static_cast<double>(m_timer.nsecsElapsed()) - m_pausedSeconds; }

    const Design& m_design;
    double m_markDeg;
    double m_checkBelowDeg;
    QElapsedTimer m_timer;
    double m_pausedSeconds = 0;
    double m_seconds = 0;
    bool m_isWon = false;
};

double ourSeconds(const Design& design, double markDeg)
{
    Race race(design, markDeg);
    const std::stop_source stop;
    synthesize(design, {stop.get_token(), [&](const Progress& progress) {
                            if (progress.best != nullptr &&
                                race.sees(progress.errorDeg, [&] { return *progress.best; }))
                                stop.request_stop();
                        }});
    return race.seconds();
}

/// GRAPE on our kernel, spins, layouts and starts. Its variables are phases at full amplitude where ours
/// start so, and else x and y mapped into the disc by sin|u|·u/|u|. It lowers the same norms, raising the
/// power as each stalls.
class Grape {
public:
    Grape(const optimal::Entry& entry, Race& race)
        : m_fit(entry.descent.fit()),
          m_isPhaseOnly(entry.freedom == optimal::Descent::Freedom::PhaseOnly),
          m_race(race)
    {
        const optimal::Controls& start = entry.descent.controls();
        m_point.resize((m_isPhaseOnly ? 1 : 2) * start.size());
        if (m_isPhaseOnly)
            m_point = start.array().arg();
        else
            m_point << start.real(), start.imag();
    }

    /// True once the race is over.
    bool run()
    {
        LBFGSpp::LBFGSParam<double> settings;
        settings.m = 20;
        settings.epsilon = settings.epsilon_rel = 0;
        settings.past = 50;
        settings.delta = 2e-3;
        settings.max_iterations = 5000;
        settings.linesearch = LBFGSpp::LBFGS_LINESEARCH_BACKTRACKING_STRONG_WOLFE;
        for (m_power = 2; m_power <= 32 && !m_isOver; m_power *= 2) {
            try {
                double cost = 0;
                LBFGSpp::LBFGSSolver<double, LBFGSpp::LineSearchNocedalWright>(settings).minimize(
                    *this, m_point, cost);
            } catch (const std::exception&) {
                continue; // The race is over, or a line search failed.
            }
        }
        return m_isOver;
    }

    /// The logarithm of the norm, and its gradient.
    double operator()(const Eigen::VectorXd& point, Eigen::VectorXd& gradient)
    {
        const Eigen::Index count = m_fit.layout().controlCount;
        optimal::Controls controls(count);
        std::vector<optimal::Variable> variables(static_cast<std::size_t>(point.size()));
        for (Eigen::Index i = 0; i < count; ++i) {
            if (m_isPhaseOnly) {
                controls[i] = std::polar(1.0, point[i]);
                variables[i] = {i, controls[i] * std::complex<double>(0, 1)};
                continue;
            }
            const std::complex<double> u(point[i], point[count + i]);
            const double size = std::abs(u);
            const double sinc = std::sin(size) / size;
            const std::complex<double> bend = (std::cos(size) - sinc) / (size * size) * u;
            controls[i] = sinc * u;
            variables[i] = {i, sinc + bend * u.real()};
            variables[count + i] = {i, std::complex<double>(0, sinc) + bend * u.imag()};
        }
        const optimal::Evaluation evaluation = m_fit.evaluate(controls);
        m_isOver = m_race.sees(evaluation.worstDeg(), [&] { return m_fit.layout().play(controls); });
        if (m_isOver)
            throw Cancelled();
        m_fit.linearize(controls, evaluation, variables, m_power, m_model);
        gradient = m_model.jacobian.transposeTimes(m_model.residuals) /
                   ((m_power - 1) * m_model.residuals.squaredNorm());
        return std::log(evaluation.norm(m_power));
    }

private:
    const optimal::Fit& m_fit;
    bool m_isPhaseOnly;
    Race& m_race;
    Eigen::VectorXd m_point;
    optimal::Linearization m_model;
    double m_power = 2;
    bool m_isOver = false;
};

double grapeSeconds(const Design& design, double markDeg)
{
    Race race(design, markDeg);
    const optimal::Starts starts(design, std::get<OptimalMethod>(design.method).maxDurationUs.value());
    std::size_t index = 0;
    while (!Grape(starts.fresh(index), race).run())
        ++index;
    return race.seconds();
}

/// A design of one of six kinds, with random angles, axes, ranges and sketches.
Design randomDesign(int kind, Random& random)
{
    Design design;
    const double angleDeg = std::round(random.between(20, 180));
    const double phase = random.between(0, 2 * pi);
    design.target.rotation =
        AxisAngle{kind < 2 ? random.direction() : Vector3(std::cos(phase), std::sin(phase), 0), angleDeg};
    design.target.goal =
        kind < 2 || (kind == 2 && random.below(2) == 0) ? Goal::WholeRotation : Goal::FinalState;
    if (kind != 3 && kind != 4)
        design.ensemble.ranges[Axis::B1Scale] =
            Range{kind == 0 ? random.between(0.15, 0.7) : random.between(0.55, 0.8), random.between(1, 1.2)};
    if (kind == 1 || kind == 3)
        design.ensemble.ranges[Axis::Offset] = Range{-random.between(2000, 5000), random.between(2000, 5000)};
    if (kind >= 4) {
        design.ensemble.ranges[Axis::Position] = Range{-1.0 * random.below(2), 1};
        design.hardware = {.peakRfHz = 1000, .rfRasterUs = 1};
    }
    const Axis over = kind == 2 ? Axis::B1Scale : kind == 3 ? Axis::Offset : Axis::Position;
    const Range range = design.ensemble.extent(over);
    if (kind == 2) {
        const double depth = random.between(0.2, 0.5);
        const double turns = random.between(0.5, 2);
        design.target.profile(0) = Formula{fmt::format("{}*(1-{}*(1+sin({}+{}*e)))", angleDeg, depth, phase,
                                                       2 * pi * turns / range.width())};
    } else if (kind > 2) {
        const Range band{range.at(random.between(0.15, 0.35)), range.at(random.between(0.6, 0.85))};
        const double edge = range.width() * random.between(0.05, 0.09);
        design.target.profile(0) =
            Polyline{over, {{band.low, 0}, {band.low, angleDeg}, {band.high, angleDeg}, {band.high, 0}}};
        design.target.ignored = {{over, {band.low - edge, band.low + edge}},
                                 {over, {band.high - edge, band.high + edge}}};
    }
    design.method = OptimalMethod{suggestedDurationUs(design)};
    return design;
}

} // namespace

void benchmarkOptimiser()
{
    beginTable("Seconds to reach the mark, on one thread; the median of five seeds",
               "Example | Mark | Spinsketch | L-BFGS GRAPE | Gain | GRAPE reached it");
    setThreadLimit(1);
    for (const auto& [name, markDeg] : marks) {
        std::vector<double> ours;
        std::vector<double> theirs;
        for (int seed = 1; seed <= 5; ++seed) {
            ours.push_back(ourSeconds(seeded(name, seed), markDeg));
            theirs.push_back(grapeSeconds(seeded(name, seed), markDeg));
        }
        const double our = quantile(ours, 0.5);
        const double their = std::min(quantile(theirs, 0.5), patienceSeconds);
        fmt::print("| {} | {}° | {:.3f} | {}{:.3f} | {}{:.1f}× | {} of 5 |\n", name.toStdString(), markDeg,
                   our, their < patienceSeconds ? "" : "> ", their, their < patienceSeconds ? "" : "> ",
                   their / our, std::count_if(theirs.begin(), theirs.end(), [](double seconds) {
                       return std::isfinite(seconds);
                   }));
    }
    setThreadLimit(0);
}

void benchmarkSeeds()
{
    beginTable("The optimal examples, to the end of the search; seeds 1 to 10",
               "Example | Mark | Seed 1 | Best | Worst | Seeds that meet it | Median seconds | Most");
    for (const auto& [name, markDeg] : marks) {
        std::vector<double> errorsDeg;
        std::vector<double> seconds;
        for (int seed = 1; seed <= 10; ++seed) {
            const Design design = seeded(name, seed);
            Pulse pulse;
            seconds.push_back(secondsOf([&] { pulse = synthesize(design).pulse; }));
            errorsDeg.push_back(brokenLimits(pulse, design.hardware).empty()
                                    ? measureError(pulse, design).worstDeg
                                    : INFINITY);
        }
        fmt::print("| {} | {}° | {:.3g}° | {:.3g}° | {:.3g}° | {} | {:.2f} | {:.2f} |\n", name.toStdString(),
                   markDeg, errorsDeg[0], quantile(errorsDeg, 0), quantile(errorsDeg, 1),
                   std::count_if(errorsDeg.begin(), errorsDeg.end(),
                                 [mark = markDeg](double errorDeg) { return errorDeg <= mark; }),
                   quantile(seconds, 0.5), quantile(seconds, 1));
    }
}

void benchmarkSweep()
{
    beginTable("Random designs at the suggested duration; five of each kind",
               "Kind | Median error | Worst | Fourier's median | Median duration | Fourier's | Most seconds "
               "| Limits broken");
    Random random(2);
    for (int kind = 0; const char* name : {"Any axis over ε", "Any axis over ε and offset", "A wave over ε",
                                           "A band of offsets", "A slice", "A slice over ε"}) {
        std::array<std::vector<double>, 5> columns;
        auto& [errorsDeg, durationsMs, seconds, fourierDeg, fourierMs] = columns;
        std::size_t broken = 0;
        for (int trial = 0; trial < 5; ++trial) {
            Design design = randomDesign(kind, random);
            Pulse pulse;
            seconds.push_back(secondsOf([&] { pulse = synthesize(design).pulse; }));
            errorsDeg.push_back(measureError(pulse, design).worstDeg);
            durationsMs.push_back(pulse.durationUs() / 1000);
            broken += brokenLimits(pulse, design.hardware).size();
            if (design.ensemble.spans(Axis::Offset) || design.ensemble.extent(Axis::Position).low < 0)
                continue;
            design.method = suggestedFourierMethod(design);
            pulse = synthesize(design).pulse;
            fourierDeg.push_back(measureError(pulse, design).worstDeg);
            fourierMs.push_back(pulse.durationUs() / 1000);
        }
        const auto median = [](const std::vector<double>& values, const char* unit) {
            return values.empty() ? "–" : fmt::format("{:.3g}{}", quantile(values, 0.5), unit);
        };
        fmt::print("| {} | {} | {:.3g}° | {} | {} | {} | {:.1f} | {} |\n", name, median(errorsDeg, "°"),
                   quantile(errorsDeg, 1), median(fourierDeg, "°"), median(durationsMs, " ms"),
                   median(fourierMs, " ms"), quantile(seconds, 1), broken);
        ++kind;
    }
}

} // namespace spinsketch::test
