#include <spinsketch/synthesis/fourier.h>

#include <spinsketch/model/judged_region.h>
#include <spinsketch/support/input_error.h>
#include <spinsketch/support/limits.h>
#include <spinsketch/support/parallel.h>

namespace spinsketch {
namespace {

/// Grows the series until it is good enough, then lowers the step until the pulse is, and repeats that for a
/// few longer series: more terms leave more room for splitting error, and can give the shorter pulse.
class TermsAndStepSearch {
public:
    TermsAndStepSearch(const Design& design, std::stop_token stop)
        : m_design(design),
          m_method(std::get<FourierMethod>(design.method)),
          m_toleranceDeg(m_method.toleranceDeg.value()),
          m_stop(std::move(stop)),
          m_best{m_method}
    {
        for (const Axis axis : {Axis::B1Scale, Axis::Position}) {
            if (design.ensemble.spans(axis)) {
                m_axes.push_back(axis);
                m_method.terms(axis) = 1;
            }
        }
    }

    void run(const std::function<void(double)>& progress)
    {
        constexpr int mostTries = 6;
        Series series = seriesFor(m_method);
        Series closest = series;
        int tries = 0;
        do {
            if (series.errorDeg < 0.98 * closest.errorDeg)
                closest = series;
            if (series.errorDeg < m_toleranceDeg * std::pow(0.88, tries)) {
                lowerStep(series);
                if (progress)
                    progress(static_cast<double>(tries + 1) / mostTries);
                ++tries;
            }
        } while (tries < mostTries && !isHopelesslyLong(series) && grow(series));
        if (tries == 0)
            lowerStep(closest);
    }

    const FourierMethod& best() const { return m_best.method; }
    bool hasResult() const { return std::isfinite(m_best.errorDeg); }

private:
    struct Series {
        FourierPlan plan;
        double errorDeg;
    };
    struct Trial {
        FourierMethod method;
        double errorDeg = INFINITY;
        double durationUs = INFINITY;
    };

    /// The worst error, with that of a band scaled from its own tolerance to the method's.
    double errorOf(const Pulse& pulse, Scrutiny scrutiny) const
    {
        return m_toleranceDeg * worstRatio(measureError(pulse, m_design, scrutiny, m_stop).zones).value();
    }

    Series seriesFor(const FourierMethod& method) const
    {
        throwIfStopped(m_stop);
        const double spare = m_axes.size() > 1 ? 16 : 400;
        const PerAxis<double> wished{{spare + 6.0 * method.b1Terms, spare + 6.0 * method.positionTerms, 3}};
        Ensemble plane = m_design.ensemble;
        plane.ranges[Axis::Offset].reset();
        FourierPlan plan = planFourier(m_design, method);
        const double errorDeg = seriesErrorDeg(plan, m_design,
                                               judgedGrid(outlineOf(m_design.target, m_design.ensemble),
                                                          plane, countsWithin(plane, wished, 2e4)));
        return {std::move(plan), errorDeg};
    }

    /// Adds terms along whichever axis gains most. Ripple makes the error wander, so with two axes a stride
    /// takes several terms, and an axis that has fallen far behind gets its turn regardless.
    bool grow(Series& series) const
    {
        const bool isJoint = m_axes.size() > 1;
        const int mostTerms = isJoint ? 64 : 256;
        std::optional<Series> chosen;
        double chosenScore = INFINITY;
        for (const Axis axis : m_axes) {
            FourierMethod method = series.plan.method;
            int& terms = method.terms(axis);
            terms += (isJoint ? 2 : 1) + terms / (isJoint ? 6 : 16);
            if (terms > mostTerms)
                continue;
            Series grown = seriesFor(method);
            const double score = grown.errorDeg * (1 + 0.002 * terms);
            if (score < chosenScore) {
                chosenScore = score;
                chosen = std::move(grown);
            }
        }
        if (chosen)
            series = std::move(*chosen);
        return chosen.has_value();
    }

    /// Whether even the largest step gives a pulse longer than one that already meets the tolerance.
    bool isHopelesslyLong(const Series& series) const
    {
        if (m_best.errorDeg > m_toleranceDeg)
            return false;
        FourierPlan plan = series.plan;
        plan.method.maxStepDeg = stepsDeg.front();
        return fourierPulse(plan, m_design.hardware).durationUs() >= m_best.durationUs;
    }

    void lowerStep(Series series)
    {
        double previousDeg = INFINITY;
        for (const double stepDeg : stepsDeg) {
            series.plan.method.maxStepDeg = stepDeg;
            const Pulse pulse = fourierPulse(series.plan, m_design.hardware);
            const bool isMet = m_best.errorDeg <= m_toleranceDeg;
            // A huge pulse is still tried at the paper's step, or a long series would only ever be seen at
            // its worst.
            const bool isTooLarge =
                pulse.segments.size() > limits::segments / 8 && stepDeg < 20 && hasResult();
            if ((isMet && pulse.durationUs() >= m_best.durationUs) || isTooLarge)
                return;
            double errorDeg = errorOf(pulse, Scrutiny::Glance);
            if (errorDeg <= m_toleranceDeg)
                errorDeg = errorOf(pulse, Scrutiny::Full);
            if (errorDeg <= m_toleranceDeg || (!isMet && errorDeg < 0.98 * m_best.errorDeg))
                m_best = {series.plan.method, errorDeg, pulse.durationUs()};
            const bool isSeriesBound = series.errorDeg > m_toleranceDeg && errorDeg < 1.05 * series.errorDeg;
            const bool isStuck = stepDeg < 5 && errorDeg > previousDeg && errorDeg > 2 * m_toleranceDeg;
            if (errorDeg <= m_toleranceDeg || isSeriesBound || isStuck)
                return;
            previousDeg = errorDeg;
        }
    }

    static constexpr std::array stepsDeg{90.0, 60.0, 45.0, 30.0, 20.0, 15.0, 10.0, 7.0,  5.0,  3.0, 2.0,
                                         1.5,  1.0,  0.7,  0.5,  0.3,  0.2,  0.1,  0.05, 0.02, 0.01};

    const Design& m_design;
    FourierMethod m_method;
    double m_toleranceDeg;
    std::stop_token m_stop;
    std::vector<Axis> m_axes;
    Trial m_best;
};

} // namespace

FourierMethod chooseTermsAndStep(const Design& design, const std::stop_token& stop,
                                 const std::function<void(double)>& progress)
{
    TermsAndStepSearch search(design, stop);
    try {
        search.run(progress);
    } catch (const Cancelled&) {
        return search.best();
    } catch (const InputError&) {
        // A trial may outgrow the size limits; that ends the search, and is a refusal only if nothing came
        // before.
        if (!search.hasResult())
            throw;
    }
    return search.best();
}

} // namespace spinsketch
