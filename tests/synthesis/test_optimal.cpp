#include "support/fixtures.h"

#include <spinsketch/support/parallel.h>
#include <spinsketch/synthesis/classic.h>
#include <spinsketch/synthesis/detail/fit.h>
#include <spinsketch/synthesis/optimal.h>

namespace spinsketch::test {

class OptimalTest : public QObject {
    Q_OBJECT

    static OptimalMethod& methodOf(Design& design) { return std::get<OptimalMethod>(design.method); }
    static Pulse briefly(const Design& design, double effort = 0.08)
    {
        return synthesize(design, {.effort = effort}).pulse;
    }

private slots:
    void jacobianMatchesFiniteDifferences_data()
    {
        QTest::addColumn<QString>("name");
        QTest::addColumn<bool>("isSmooth");
        QTest::newRow("rotation over ε and offset") << "optimal-broadband" << false;
        QTest::newRow("state under a gradient") << "optimal-joint" << false;
        QTest::newRow("spline controls") << "optimal-180" << true;
    }

    void jacobianMatchesFiniteDifferences()
    {
        using namespace optimal;
        QFETCH(QString, name);
        QFETCH(bool, isSmooth);
        Design design = example(name);
        methodOf(design).smooth = isSmooth;
        const std::vector<GradientPlan> plans = candidatePlans(design, 3000);
        const Fit fit(makeLayout(plans.empty() ? Timeline::withoutGradient(400)
                                               : layOut(plans[0], 3000, design.hardware),
                                 design),
                      design);
        Random random(10);
        Controls controls(fit.layout().controlCount);
        for (std::complex<double>& control : controls)
            control = std::polar(random.between(0, 1), random.between(0, 7));
        const std::vector<Variable> variables{
            {0, 1}, {3, std::polar(1.0, 2.0)}, {controls.size() - 1, {0, 1}}};
        const Evaluation here = fit.evaluate(controls);

        constexpr double power = 4;
        constexpr double h = 1e-6;
        Linearization model;
        fit.linearize(controls, here, variables, power, model);
        const Eigen::VectorXd gradient = model.jacobian.transposeTimes(model.residuals);
        for (Eigen::Index column = 0; const Variable& variable : variables) {
            const auto shifted = [&](double by) {
                return fit.evaluate(controls + by * variable.direction *
                                                   Controls::Unit(controls.size(), variable.control));
            };
            const Evaluation above = shifted(h);
            const Evaluation below = shifted(-h);
            // Each entry: the change of the rotation itself, seen from the start of the pulse.
            Evaluation turned = here;
            for (std::size_t i = 0; i < here.misses.size(); ++i)
                turned.misses[i] += (below.rotations[i].conjugate() * above.rotations[i]).vec() / (2 * h);
            VERIFY_AT_MOST(
                (model.change(here, turned) - (*model.jacobian).col(column)).lpNorm<Eigen::Infinity>(), 1e-7);
            // And the slope of the cost.
            const auto cost = [&](const Evaluation& at) {
                return static_cast<double>(at.misses.size()) * std::pow(at.norm(power), power) /
                       std::pow(here.worst, power - 2);
            };
            COMPARE_NEAR(power * gradient[column], (cost(above) - cost(below)) / (2 * h),
                         1e-5 * (1 + std::abs(gradient[column])));
            ++column;
        }
    }

    void examplesMeetTheirMarks_data()
    {
        QTest::addColumn<double>("markDeg");
        QTest::addColumn<double>("effort");
        QTest::newRow("optimal-90") << 2.0 << 1.0;
        QTest::newRow("optimal-180") << 0.3 << 1.0;
        QTest::newRow("optimal-broadband") << 2.0 << 1.0;
        QTest::newRow("optimal-slice") << 0.6 << 0.1;
        QTest::newRow("optimal-joint") << 1.0 << 0.3;
        QTest::newRow("optimal-pattern") << 5.0 << 0.5;
    }

    void examplesMeetTheirMarks()
    {
        QFETCH(double, markDeg);
        QFETCH(double, effort);
        Design design = example(QTest::currentDataTag());
        const Pulse pulse = briefly(design, effort);
        QVERIFY(brokenLimits(pulse, design.hardware).empty());
        VERIFY_AT_MOST(pulse.durationUs(), methodOf(design).maxDurationUs.value());
        const double reportedDeg = measureError(pulse, design).worstDeg;
        VERIFY_AT_MOST(reportedDeg, markDeg);
        const double denserDeg =
            referenceWorstErrorDeg(pulse, design, design.ensemble.axes().size() == 1 ? 8001 : 251);
        VERIFY_AT_MOST(denserDeg, 1.001 * reportedDeg);
        VERIFY_AT_MOST(reportedDeg, 1.02 * denserDeg);
    }

    void otherKindsOfTargetAreSolved_data()
    {
        QTest::addColumn<QString>("sections");
        QTest::addColumn<double>("durationUs");
        QTest::newRow("about z")
            << R"("ensemble": {"b1_scale": [0.7, 1.2]}, "target": {"axis": "z", "angle_deg": 90})" << 500.0;
        QTest::newRow("Euler")
            << R"("ensemble": {"b1_scale": [0.6, 1]}, "target": {"euler_deg": [20, {"formula": "100*e"}, -45]})"
            << 600.0;
        QTest::newRow("one spin") << R"("target": {"axis": [1, 1, 1], "angle_deg": 120})" << 100.0;
        QTest::newRow("one-sided inversion, negative γ")
            << R"js("ensemble": {"position": [-1, 1]}, "hardware": {"nucleus": "3He"},
            "target": {"axis": "x", "angle_deg": {"formula": "180*exp(-((s-0.4)/0.25)^2)"}, "goal": "state"})js"
            << 1000.0;
        QTest::newRow("offset band") << R"js("ensemble": {"offset_hz": [-4000, 4000]},
            "target": {"axis": "y", "angle_deg": {"formula": "90*exp(-((f-1000)/1500)^2)"}, "goal": "state"})js"
                                     << 1200.0;
        QTest::newRow("all three axes")
            << R"js("ensemble": {"b1_scale": [0.95, 1.05], "position": [-1, 1], "offset_hz": [-20, 20]},
            "target": {"axis": "y", "angle_deg": {"formula": "20*exp(-(s/0.7)^2)"}, "goal": "state"})js"
            << 500.0;
    }

    void otherKindsOfTargetAreSolved()
    {
        QFETCH(QString, sections);
        QFETCH(double, durationUs);
        Design design = designFrom(sections.toStdString());
        design.method = OptimalMethod{durationUs};
        const Pulse pulse = briefly(design);
        QVERIFY(brokenLimits(pulse, design.hardware).empty());
        VERIFY_AT_MOST(measureError(pulse, design).worstDeg, 1);
    }

    void anyHardwareAndDurationGiveAPlayablePulse()
    {
        Random random(11);
        for (int trial = 0; trial < 24; ++trial) {
            Design design = example(trial % 2 == 0 ? "optimal-180" : "optimal-slice");
            design.hardware = random.hardware("13C");
            const double durationUs = 20 * std::pow(60, random.between(0, 1));
            design.method = OptimalMethod{.maxDurationUs = durationUs, .smooth = trial % 3 == 0};
            const Pulse pulse = briefly(design, 0.001);
            QVERIFY2(brokenLimits(pulse, design.hardware).empty(), qPrintable(QString::number(trial)));
            VERIFY_AT_MOST(pulse.durationUs(), durationUs);
        }
    }

    void seedDecidesAndThreadsDoNot()
    {
        for (const char* name : {"optimal-90", "optimal-slice"}) {
            Design design = example(name);
            setThreadLimit(1);
            const Pulse alone = briefly(design, 0.03);
            setThreadLimit(0);
            QVERIFY(briefly(design, 0.03) == alone);
            methodOf(design).seed = 2;
            QVERIFY(briefly(design, 0.03) != alone);
        }
    }

    void toleranceFindsTheShortestPulse()
    {
        // No pulse can turn one spin by 90° sooner than the hard one.
        Design design = designFrom(
            R"("target": {"axis": "y", "angle_deg": 90}, "method": {"name": "optimal", "tolerance_deg": 0.01})");
        COMPARE_NEAR(synthesize(design).pulse.durationUs(), 25, 1);

        design = example("optimal-180");
        design.method = OptimalMethod{.toleranceDeg = 1};
        const Pulse pulse = synthesize(design).pulse;
        VERIFY_AT_MOST(measureError(pulse, design).worstDeg, 1);
        design.method = OptimalMethod{0.85 * pulse.durationUs()};
        QVERIFY(measureError(synthesize(design).pulse, design).worstDeg > 1);
    }

    void energyLimitBinds()
    {
        Design design = example("optimal-180");
        design.method = OptimalMethod{.maxDurationUs = 900, .maxRelativeEnergy = 6};
        const Pulse pulse = synthesize(design).pulse;
        const double relative = pulse.energyHz2Us() / (1e8 * 50);
        VERIFY_AT_MOST(relative, 6);
        QVERIFY(relative > 5.9);
        VERIFY_AT_MOST(measureError(pulse, design).worstDeg, 1);
    }

    void smoothPulseStartsAndEndsAtZeroAndNeverJumps()
    {
        Design design = example("optimal-180");
        design.method = OptimalMethod{.maxDurationUs = 800, .smooth = true};
        const Pulse pulse = briefly(design, 0.3);
        QCOMPARE(pulse.segments.front().rfHz, 0.0);
        QCOMPARE(pulse.segments.back().rfHz, 0.0);
        for (std::size_t i = 1; i < pulse.segments.size(); ++i)
            VERIFY_AT_MOST(std::abs(pulse.segments[i].fieldHz() - pulse.segments[i - 1].fieldHz()),
                           0.41 * design.hardware.peakRfHz);
        VERIFY_AT_MOST(measureError(pulse, design).worstDeg, 1);
    }

    void stopKeepsTheBestSoFar()
    {
        const Design design = example("optimal-pattern");
        const std::stop_source source;
        std::vector<double> errorsDeg;
        const auto watch = [&](const Progress& progress) {
            if (progress.best != nullptr)
                errorsDeg.push_back(progress.errorDeg);
            if (progress.errorDeg < 60)
                source.request_stop();
        };
        const Pulse pulse = synthesize(design, {source.get_token(), watch}).pulse;
        QVERIFY(std::is_sorted(errorsDeg.rbegin(), errorsDeg.rend()));
        QVERIFY(brokenLimits(pulse, design.hardware).empty());
        COMPARE_NEAR(measureError(pulse, design).worstDeg, errorsDeg.back(), 0.3 * errorsDeg.back());
        QVERIFY(!synthesize(design, {source.get_token()})
                     .pulse.segments.empty()); // Even if stopped before it began.
    }

    void aStartIsImprovedAtOnce()
    {
        const std::stop_source stopped;
        stopped.request_stop();
        for (const auto& [name, kind] :
             {std::pair("optimal-180", ClassicPulse::Bb1), {"optimal-slice", ClassicPulse::WindowedSinc}}) {
            Design design = example(name);
            const Pulse start = classicPulse(kind, design);
            methodOf(design).maxDurationUs = start.durationUs();
            const Pulse pulse = synthesize(design, {.stop = stopped.get_token(), .start = start}).pulse;
            QVERIFY(brokenLimits(pulse, design.hardware).empty());
            VERIFY_AT_MOST(measureError(pulse, design).worstDeg, 0.8 * measureError(start, design).worstDeg);
        }
    }

    void tradeOffFallsWithDuration()
    {
        const Design design = example("fourier-180");
        std::vector<TradeOffPoint> points;
        traceTradeOff(design, [&](const TradeOffPoint& point) { points.push_back(point); });
        QVERIFY(points.size() >= 5);
        for (std::size_t i = 1; i < points.size(); ++i) {
            QVERIFY(points[i].durationUs > points[i - 1].durationUs &&
                    points[i].worstErrorDeg < points[i - 1].worstErrorDeg);
            COMPARE_NEAR(measureError(points[i].pulse, design).worstDeg, points[i].worstErrorDeg, 1e-9);
        }
    }
};

} // namespace spinsketch::test

QTEST_APPLESS_MAIN(spinsketch::test::OptimalTest)
#include "test_optimal.moc"
