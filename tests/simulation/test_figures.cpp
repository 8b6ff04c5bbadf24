#include "support/fixtures.h"

#include <spinsketch/simulation/figures.h>
#include <spinsketch/simulation/response.h>
#include <spinsketch/synthesis/classic.h>

namespace spinsketch::test {

class FiguresTest : public QObject {
    Q_OBJECT

    static Design flat(double angleDeg, Range b1Scales)
    {
        Design design;
        design.ensemble.ranges[Axis::B1Scale] = b1Scales;
        design.target.rotation = AxisAngle{Vector3::UnitX(), angleDeg};
        return design;
    }

private slots:
    void hardPulseHasClosedForms()
    {
        // Its error is 90°·|1 − ε|.
        const Design design = flat(90, {0.6, 1});
        const Figures figures = measureFigures(nominalHardPulse(design), design);
        COMPARE_NEAR(figures.worstErrorDeg, 36, 1e-9);
        COMPARE_NEAR(figures.worstSpin.b1Scale, 0.6, 1e-12);
        COMPARE_NEAR(figures.rmsErrorDeg, 36 / std::sqrt(3), 1e-3);
        COMPARE_NEAR(figures.durationUs, 25, 1e-12);
        COMPARE_NEAR(figures.relativeEnergy, 1, 1e-12);
        COMPARE_NEAR(figures.usableB1Scales.value().low, 1 - 5.0 / 90, 1e-3);
        COMPARE_NEAR(figures.usableB1Scales.value().high, 1 + 5.0 / 90, 1e-3);
        QVERIFY(!figures.slice && !figures.usableOffsetsHz);
    }

    void bandwidthEndsWhereTheErrorReachesTheTolerance()
    {
        Design design = flat(180, {0.99, 1.01});
        design.target.goal = Goal::FinalState;
        design.inspectionToleranceDeg = 10;
        const Range band = measureFigures(nominalHardPulse(design), design).usableOffsetsHz.value();
        // Rabi's formula for the share that is inverted.
        const double squared = 1 + std::pow(band.high / 10'000, 2);
        const double mz = 1 - 2 * std::pow(std::sin(pi / 2 * std::sqrt(squared)), 2) / squared;
        COMPARE_NEAR(degrees(std::acos(-mz)), 10, 0.01);
        COMPARE_NEAR(band.low, -band.high, 0.5);
    }

    void gaussianSliceHasItsSmallTipWidths()
    {
        const Design design = designFrom(
            R"js("ensemble": {"position": [-1, 1]}, "target": {"axis": "y", "angle_deg": {"formula": "exp(-(s/0.2)^2/2)"}})js");
        const double sigmaUs = 1e6 / (2 * pi * 0.2 * design.hardware.hzPerGradient());
        Pulse pulse;
        for (const double t : evenPoints({-5, 5}, 501))
            pulse.segments.push_back(
                {sigmaUs / 50, std::exp(-t * t / 2) / (360e-6 * sigmaUs * std::sqrt(2 * pi)), 90, 1});
        const SliceFigures slice = measureFigures(pulse, design).slice.value();
        const auto halfWidthMm = [](double level) { return 20 * std::sqrt(-2 * std::log(level)); };
        COMPARE_NEAR(slice.thicknessMm, 2 * halfWidthMm(0.5), 0.02);
        COMPARE_NEAR(slice.transitionMm, halfWidthMm(0.1) - halfWidthMm(0.9), 0.02);
        VERIFY_AT_MOST(std::max(slice.passbandRipplePercent, slice.stopbandRipplePercent), 1e-3);
    }

    void rippleIsTheDistanceFromTheWantedProfile()
    {
        Design design = example("fourier-slice");
        const Pulse sinc = classicPulse(ClassicPulse::WindowedSinc, design);
        const SliceFigures before = measureFigures(sinc, design).slice.value();
        COMPARE_NEAR(before.thicknessMm, 25, 2.5);
        const std::array edges{Spin{1, 0.46},
                               Spin{1, 0.79}}; // Outside the slice, a sinc is highest next to it.
        const std::vector<Vector3> outside =
            referenceMagnetization(sinc, design.hardware, edges, Vector3::UnitZ());
        COMPARE_NEAR(before.stopbandRipplePercent,
                     100 * std::max(outside[0].head<2>().norm(), outside[1].head<2>().norm()), 0.01);
        design.target.profile(0) = Polyline{Axis::Position, {{0.5, 0}, {0.5, 30}, {0.75, 30}, {0.75, 0}}};
        COMPARE_NEAR(measureFigures(sinc, design).slice.value().passbandRipplePercent, 50, 0.1);
    }

    void worstErrorFindsANarrowSpikeAndBothSidesOfAStep()
    {
        Design design = flat(0, {0.5, 1});
        const Pulse nothing{{{1, 0, 0, 0}}};
        design.target.profile(0) = Polyline{Axis::B1Scale, {{0.70001, 0}, {0.70002, 50}, {0.70003, 0}}};
        COMPARE_NEAR(measureError(nothing, design).worstDeg, 50, 1e-6);
        design.target.profile(0) = Polyline{Axis::B1Scale, {{0.7, 0}, {0.70004, 60}, {0.70004, 0}}};
        COMPARE_NEAR(measureError(nothing, design).worstDeg, 60, 0.01);
    }

    void worstErrorAgreesWithADenserGridOnRandomPulses()
    {
        for (std::uint32_t seed = 0; seed < 6; ++seed) {
            Random random(seed);
            Design design = flat(10, {0.5, 1});
            design.ensemble.ranges[seed % 2 == 0 ? Axis::Position : Axis::Offset] =
                seed % 2 == 0 ? Range{-1, 1} : Range{-4000, 9000};
            design.target.goal = Goal::FinalState;
            Pulse pulse = random.pulse(20, 40);
            for (Segment& segment : pulse.segments)
                segment.rfHz /= 8;
            const double reference = referenceWorstErrorDeg(pulse, design, 200);
            const double worstDeg = measureError(pulse, design).worstDeg;
            VERIFY_AT_MOST(reference, worstDeg * (1 + 1e-5));
            VERIFY_AT_MOST(worstDeg, reference * 1.005);
        }
    }

    void quantitiesAreConsistent()
    {
        const Design design = flat(90, {0.5, 1});
        const Response response = simulate(nominalHardPulse(design), design, SpinGrid::at({2.0 / 3}));
        const auto valueOf = [&](Quantity quantity) {
            return valuesOf(response, quantity, design.target).front();
        };
        COMPARE_NEAR(valueOf(Quantity::FlipAngleDeg), 60, 1e-9);
        COMPARE_NEAR(valueOf(Quantity::PhaseDeg), -90, 1e-9);
        COMPARE_NEAR(valueOf(Quantity::Transverse), std::sqrt(0.75), 1e-9);
        COMPARE_NEAR(valueOf(Quantity::Infidelity), 1 - std::pow(std::cos(radians(15)), 2), 1e-12);
    }

    void classicPulsesHaveTheirKnownErrors_data()
    {
        QTest::addColumn<ClassicPulse>("kind");
        QTest::addColumn<double>("errorDeg");
        QTest::newRow("hard") << ClassicPulse::Hard << 18.0;
        QTest::newRow("Levitt") << ClassicPulse::Levitt << 18.0;
        QTest::newRow("BB1") << ClassicPulse::Bb1 << 0.35;
        QTest::newRow("SK1") << ClassicPulse::Sk1 << 5.4;
        QTest::newRow("SCROFULOUS") << ClassicPulse::Scrofulous << 2.4;
        QTest::newRow("CORPSE") << ClassicPulse::Corpse << 18.0;
    }

    void classicPulsesHaveTheirKnownErrors()
    {
        QFETCH(ClassicPulse, kind);
        QFETCH(double, errorDeg);
        Design design = flat(180, {0.9, 1.1});
        COMPARE_NEAR(measureError(classicPulse(kind, design), design).worstDeg, errorDeg, 0.025 * errorDeg);

        // At the middle ε each is exact, about any transverse axis.
        design.ensemble.ranges[Axis::B1Scale] = Range{0.3, 0.9};
        design.target.rotation = AxisAngle{{-1, 2, 0}, kind == ClassicPulse::Levitt ? 180.0 : -70.0};
        const Pulse pulse = classicPulse(kind, design);
        QVERIFY(brokenLimits(pulse, design.hardware).empty());
        COMPARE_NEAR(simulate(pulse, design, SpinGrid::at({0.6})).errorsDeg.front(), 0, 1e-8);
    }

    void rivalsAreCalibratedOnTheMiddleOfTheRange()
    {
        const Design design = example("fourier-180");
        COMPARE_NEAR(measureError(classicPulse(ClassicPulse::Bb1, design), design).worstDeg, 11.94, 0.005);
        VERIFY_CONTAINS(refusalOf([] {
                            classicPulse(ClassicPulse::Scrofulous, flat(270, {0.5, 1}));
                        }),
                        "up to 180°");
    }

    void secantInvertsAdiabatically()
    {
        Design design = flat(180, {0.5, 1.2});
        design.target.goal = Goal::FinalState;
        const Pulse pulse = classicPulse(ClassicPulse::HyperbolicSecant, design);
        QVERIFY(brokenLimits(pulse, design.hardware).empty());
        VERIFY_AT_MOST(measureError(pulse, design).worstDeg, 4);
    }

    void sincHasNoEdgeWhereASlabMeetsTheEndOfTheRange()
    {
        const Design design = example("fourier-joint");
        COMPARE_NEAR(
            simulate(classicPulse(ClassicPulse::WindowedSinc, design), design, SpinGrid::at({0.8, 0}))
                .errorsDeg.front(),
            0, 0.1);
    }

    void sincLandsOnTheSliceForEitherSignOfGamma()
    {
        for (const char* nucleus : {"1H", "129Xe"}) {
            Design design = example("fourier-slice");
            design.hardware.nucleus = nucleus;
            const Pulse pulse = classicPulse(ClassicPulse::WindowedSinc, design);
            QVERIFY(brokenLimits(pulse, design.hardware).empty());
            const Response response =
                simulate(pulse, design, SpinGrid::at({}).with(Axis::Position, {-0.625, 0.625}));
            COMPARE_NEAR(response.magnetization[0].z(), 1, 1e-3);
            COMPARE_NEAR(response.magnetization[1].x(), 1, 1e-3);
        }
    }
};

} // namespace spinsketch::test

QTEST_APPLESS_MAIN(spinsketch::test::FiguresTest)
#include "test_figures.moc"
