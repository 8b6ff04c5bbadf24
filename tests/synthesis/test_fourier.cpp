#include "support/fixtures.h"

#include <spinsketch/model/sketching.h>
#include <spinsketch/simulation/response.h>
#include <spinsketch/synthesis/synthesize.h>

namespace spinsketch::test {

class FourierTest : public QObject {
    Q_OBJECT

    static FourierMethod& methodOf(Design& design) { return std::get<FourierMethod>(design.method); }

    static FourierErrors errorsOf(const Design& design)
    {
        const Synthesis result = synthesize(design);
        return measureFourierErrors(result.plan.value(), result.pulse, design);
    }

private slots:
    void paperCasesMatchAnIndependentImplementation_data()
    {
        QTest::addColumn<double>("worstDeg");
        QTest::addColumn<double>("totalRfDeg");
        QTest::newRow("fourier-90") << 24.48 << 31'156.0;
        QTest::newRow("fourier-180") << 5.28 << 29'242.0;
        QTest::newRow("fourier-slice") << 6.62 << 188.0;
        QTest::newRow("fourier-joint") << 8.85 << 72'323.0;
    }

    void paperCasesMatchAnIndependentImplementation()
    {
        QFETCH(double, worstDeg);
        QFETCH(double, totalRfDeg);
        const QString name = QTest::currentDataTag();
        const Design design = example(name);
        const Pulse pulse = synthesize(design).pulse;
        QVERIFY(brokenLimits(pulse, design.hardware).empty());
        COMPARE_NEAR(measureError(pulse, design).worstDeg, worstDeg, 0.005);
        COMPARE_NEAR(pulse.totalRfDeg(), totalRfDeg, 0.5);
        const auto rows = csvRows(dataPath(name + ".csv"));
        QVERIFY(rows.size() > 10);
        for (const std::vector<double>& row : rows)
            VERIFY_AT_MOST(
                (simulate(pulse, design, SpinGrid::at({row[0], row[1]})).magnetization[0] - Vector3(&row[2]))
                    .lpNorm<Eigen::Infinity>(),
                1e-4);
    }

    void coefficientsHaveTheirClosedForms()
    {
        const Eigen::MatrixXd overB1 = synthesize(example("fourier-90")).plan->stages[0].series.coefficients;
        for (int k = 0; const double beta : {5.1877, 5.2229, 2.8196, 1.7752, 0.9888})
            COMPARE_NEAR(overB1(k++), beta, 5e-5);
        COMPARE_NEAR(overB1(0), pi / 2 * (1 + std::log(10)), 1e-10);

        const Eigen::MatrixXd slice =
            synthesize(example("fourier-slice")).plan->stages[0].series.coefficients;
        for (int k = 1; k < 30; ++k)
            COMPARE_NEAR(slice(k), (std::sin(0.75 * pi * k) - std::sin(0.5 * pi * k)) / k, 1e-10);
    }

    void aTargetThatIsASeriesIsMetUpToTheSplitting_data()
    {
        QTest::addColumn<QString>("ensemble");
        QTest::addColumn<QString>("formula");
        QTest::newRow("over ε") << R"("b1_scale": [0.00001, 1])"
                                << "e*(70 + 40*cos(2*pi*e))";
        QTest::newRow("over ε past 1") << R"("b1_scale": [0.00001, 1.6])"
                                       << "e*(70 + 40*cos(2*pi*e/1.6))";
        QTest::newRow("over s") << R"("position": [0, 1])"
                                << "30 - 80*cos(3*pi*s)";
        QTest::newRow("joint") << R"("b1_scale": [0.00001, 1], "position": [0, 1])"
                               << "e*(20 + 70*cos(pi*s)*cos(2*pi*e))";
    }

    void aTargetThatIsASeriesIsMetUpToTheSplitting()
    {
        QFETCH(QString, ensemble);
        QFETCH(QString, formula);
        for (const char* axis : {R"("x")", R"("y")", "[0, -1, 0]", "[-1, 2, 0]"}) {
            Design design = designFrom(
                QString(R"("ensemble": {%1}, "target": {"axis": %2, "angle_deg": {"formula": "%3"}},
                "method": {"name": "fourier", "terms": {"b1_scale": 4, "position": 4}, "max_step_deg": 4})")
                    .arg(ensemble, axis, formula)
                    .toStdString());
            const FourierErrors coarse = errorsOf(design);
            VERIFY_AT_MOST(coarse.seriesDeg, 1e-6);
            COMPARE_NEAR(measureError(synthesize(design).pulse, design).worstDeg, coarse.splittingDeg,
                         0.02 * coarse.splittingDeg);
            methodOf(design).maxStepDeg = 1; // The paper's bound: the error falls as 1/n.
            COMPARE_NEAR(coarse.splittingDeg / errorsOf(design).splittingDeg, 4, 0.2);
        }
    }

    void anyAxisAndEulerAnglesConverge()
    {
        Random random(8);
        const Profile sweep =
            Formula{"150 - 250*cos(pi*s)"}; // Through 0, 180° and 360°, where Euler angles like to jump.
        std::vector<std::variant<AxisAngle, EulerAngles>> rotations{
            AxisAngle{Vector3::UnitZ(), sweep}, AxisAngle{{1, 0.01, 0.02}, sweep},
            EulerAngles{{Formula{"40*cos(2*pi*s)"}, sweep, -30.0}}};
        for (int i = 0; i < 4; ++i)
            rotations.emplace_back(AxisAngle{random.direction(), sweep});
        for (const auto& rotation : rotations) {
            const Design design{{{{std::nullopt, Range{0, 1}}}},
                                {rotation},
                                FourierMethod{.positionTerms = 3, .maxStepDeg = 0.25}};
            const Synthesis result = synthesize(design);
            VERIFY_AT_MOST(measureError(result.pulse, design).worstDeg, 0.2);
            COMPARE_NEAR(result.plan->seriesAngleDeg(design.target.turnCount() / 2, {1, 1}), 400, 1e-6);
        }
    }

    void turnAboutZHoldsOverARangeOfRf()
    {
        const Design design =
            designFrom(R"("ensemble": {"b1_scale": [0.5, 1]}, "target": {"axis": "z", "angle_deg": 60},
            "method": {"name": "fourier", "terms": {"b1_scale": 24}, "max_step_deg": 2})");
        VERIFY_AT_MOST(measureError(synthesize(design).pulse, design).worstDeg, 2);
    }

    void windowsAndRampsCalmTheRipple()
    {
        Design design = example("fourier-slice");
        const auto overshootDeg = [](const Design& of) {
            const FourierPlan plan = synthesize(of).plan.value();
            double most = 0;
            for (const double s : evenPoints({0, 1}, 1001))
                most = std::max(most, plan.seriesAngleDeg(0, {1, s}) - 90);
            return most;
        };
        QVERIFY(overshootDeg(design) > 0.07 * 90); // Gibbs: about 9 %.
        for (const SeriesWindow window : {SeriesWindow::Lanczos, SeriesWindow::Hamming, SeriesWindow::Hann}) {
            Design tapered = design;
            methodOf(tapered).window = window;
            VERIFY_AT_MOST(overshootDeg(tapered), 0.02 * 90);
        }
        design.target.profile(0) = withRamps(std::get<Polyline>(design.target.profile(0)), 0.08);
        VERIFY_AT_MOST(overshootDeg(design), 0.03 * 90);
    }

    void onResonanceTheHardwareChangesNothing()
    {
        Design design = example("fourier-joint");
        methodOf(design) = {.b1Terms = 2, .positionTerms = 4};
        const SpinGrid grid = evenGrid(design.ensemble, {{3, 5, 1}});
        const std::vector<Rotation> expected = simulate(synthesize(design).pulse, design, grid).rotations;
        Random random(9);
        for (const Nucleus& nucleus : nuclei) {
            design.hardware = random.hardware(nucleus.name);
            const Pulse pulse = synthesize(design).pulse;
            QVERIFY(brokenLimits(pulse, design.hardware).empty());
            for (auto wanted = expected.begin();
                 const Rotation& rotation : simulate(pulse, design, grid).rotations)
                VERIFY_AT_MOST(rotation.angularDistance(*wanted++), 1e-9);
        }
    }

    void toleranceChoosesTermsAndStep()
    {
        for (const auto& [name, toleranceDeg] : {std::pair("fourier-90", 3.0),
                                                 {"fourier-180", 2.0},
                                                 {"fourier-slice", 4.0},
                                                 {"fourier-joint", 6.0}}) {
            Design design = example(name);
            methodOf(design).toleranceDeg = toleranceDeg;
            const double errorDeg = measureError(synthesize(design).pulse, design).worstDeg;
            VERIFY_AT_MOST(errorDeg, toleranceDeg);
            QVERIFY(errorDeg > toleranceDeg / 2); // Not needlessly long.
        }
    }

    void anAbsurdDesignIsRefused()
    {
        Design design = example("fourier-90");
        methodOf(design).maxStepDeg = 0.001;
        VERIFY_CONTAINS(refusalOf([&] { synthesize(design); }), "method.max_step_deg");
        design = example("fourier-90");
        design.hardware.peakRfHz = 0.001;
        VERIFY_CONTAINS(refusalOf([&] { synthesize(design); }), "would last more than");
        design = example("fourier-slice");
        design.hardware = {.lengthMm = 0.001, .maxSlewTPerMS = 0.001};
        VERIFY_CONTAINS(refusalOf([&] { synthesize(design); }), "segments");
    }
};

} // namespace spinsketch::test

QTEST_APPLESS_MAIN(spinsketch::test::FourierTest)
#include "test_fourier.moc"
