#include <spinsketch/synthesis/detail/search.h>

#include <spinsketch/support/parallel.h>
#include <spinsketch/synthesis/detail/first_guess.h>

#include <numeric>

namespace spinsketch::optimal {
namespace {

/// A little under 1, so that the rounding of a file does not carry a band past its tolerance.
constexpr double metScore = 0.997;

/// The work of one tournament at full effort.
double tournamentWork(const Job& job)
{
    return job.movesGradient() && job.selection && job.selection->centres.size() > 1 ? 14 : 5;
}

/// How many tournaments' work a whole search may take.
double mostTournaments(const Job& job)
{
    return job.needsGradient() ? 3.6 : 5.5;
}

} // namespace

bool Search::Point::meets() const
{
    return attempt.score <= metScore;
}

Search::Search(const Job& job, const SynthesisOptions& options)
    : m_job(job),
      m_options(options),
      m_tournament(options.effort * tournamentWork(job)),
      m_budget(m_tournament * (job.method.aim() == Aim::Error ? 1 : mostTournaments(job)))
{
    if (options.start)
        m_given = Origin::of(*options.start, job);
}

Trainer Search::trainer(double goodEnough)
{
    return {m_job, goodEnough, m_options.stop,
            [this](const Descent& descent, double work) { watch(descent, work); }};
}

void Search::watch(const Descent& descent, double work)
{
    const Evaluation& evaluation = descent.evaluation();
    const std::scoped_lock lock(m_mutex);
    m_watched += work;
    const bool leads = !m_showsOnlyMet && evaluation.worst < m_leader.score;
    if (leads)
        m_leader = {Origin::of(descent), evaluation.worst, evaluation.worstDeg};
    if (m_options.progress)
        m_options.progress({std::min(1.0, m_watched / m_budget), leads ? &m_leader.origin.pulse : nullptr,
                            m_leader.errorDeg});
}

void Search::show(const Point& point)
{
    const std::scoped_lock lock(m_mutex);
    m_showsOnlyMet = true;
    m_leader = point.attempt;
    if (m_options.progress)
        m_options.progress({std::min(1.0, m_watched / m_budget), &m_leader.origin.pulse, m_leader.errorDeg});
}

Attempt Search::finish(const Attempt& result) const
{
    return isStopped() && !m_showsOnlyMet && m_leader.score < result.score ? m_leader : result;
}

Search::Point Search::play(Allowance allowance, double share, double goodEnough,
                           const std::optional<Origin>& given)
{
    Point point{allowance, playTournament(trainer(goodEnough), allowance, share * m_tournament, given)};
    m_spent += point.attempt.work;
    return point;
}

Attempt Search::leastError(double durationUs)
{
    // With far more time than the job needs, a search is slow and can lose its way. So it first tries a
    // ladder of shorter times, which are the same whatever is allowed.
    const double goodEnough = m_job.negligibleScore();
    Attempt best;
    for (double rungUs = 2 * ampleDurationUs(m_job);
         1.5 * rungUs <= durationUs && best.score > goodEnough && !isStopped(); rungUs *= 2) {
        const Point rung = play({rungUs, m_job.mostEnergyHz2Us},
                                std::max(0.1, 0.6 * (1 - m_spent / m_tournament)), goodEnough, m_given);
        best = rung.attempt.score < best.score ? rung.attempt : best;
        m_given = best.origin;
    }
    if (best.score > goodEnough && (std::isinf(best.score) || !isStopped())) {
        const Point last =
            play({durationUs, m_job.mostEnergyHz2Us}, m_spent > 0 ? 0.7 : 1, goodEnough, m_given);
        best = last.attempt.score < best.score ? last.attempt : best;
    }
    return finish(best);
}

Attempt Search::leastDuration(double longestUs)
{
    // Lengthen the pulse until it meets the tolerances, or more time no longer helps.
    const double shortestUs = m_job.design.hardware.rfRasterUs;
    Allowance allowance{
        std::clamp(m_given ? m_given->pulse.durationUs() : m_job.likelyDurationUs, shortestUs, longestUs),
        m_job.mostEnergyHz2Us};
    Point best = play(allowance, 0.25, metScore, m_given);
    for (int stalls = 0; !best.meets() && allowance.durationUs < longestUs && stalls < 3 &&
                         m_spent < 0.6 * m_budget && !isStopped();) {
        allowance.durationUs =
            std::min(longestUs, allowance.durationUs * std::clamp(std::sqrt(best.attempt.score), 1.25, 2.0));
        Point next = play(allowance, 0.25, metScore, best.attempt.origin);
        stalls = next.attempt.score < 0.9 * best.attempt.score ? 0 : stalls + 1;
        if (next.meets() || next.attempt.score < 0.97 * best.attempt.score)
            best = std::move(next);
    }
    if (!best.meets() && !isStopped())
        if (Point next = play(best.allowance, 1, metScore, best.attempt.origin);
            next.attempt.score < best.attempt.score)
            best = std::move(next);
    return economize(best, &Allowance::durationUs, longestUs);
}

Attempt Search::leastEnergy(double durationUs)
{
    Point first = play({durationUs, m_job.mostEnergyHz2Us}, 1, metScore, m_given);
    first.allowance.energyHz2Us = std::max(first.attempt.origin.pulse.energyHz2Us(), 1e-30);
    return economize(first, &Allowance::energyHz2Us, m_job.mostEnergyHz2Us);
}

/// Follows the minimum that has been found to where it just meets the tolerances. Then fresh starts try a
/// little below that, and any better minimum that they find is followed in turn.
Attempt Search::economize(const Point& first, Resource resource, double most)
{
    if (!first.meets())
        return finish(first.attempt);
    show(first);
    Point best = closeIn(first, resource, most, first);
    // First the very search that a user would get with a little less. Bands have more minima than slices, so
    // they get further draws. The last starts from the best.
    const std::vector<double> shares =
        m_job.needsGradient() ? std::vector{0.955, 0.985} : std::vector{0.955, 0.92, 0.88, 0.985};
    for (std::size_t failures = 0; failures < shares.size() && m_spent < 0.8 * m_budget && !isStopped();) {
        Allowance allowance = best.allowance;
        allowance.*resource = onRaster(shares[failures] * allowance.*resource, resource);
        if (allowance.*resource <= 0)
            break;
        const Point rival = failures + 1 < shares.size() ? play(allowance, 1, 0.8, std::nullopt)
                                                         : play(allowance, 0.4, 0.8, best.attempt.origin);
        const double before = best.allowance.*resource;
        best = closeIn(rival, resource, before, best);
        failures = best.allowance.*resource < 0.98 * before ? 0 : failures + 1;
    }
    return best.attempt;
}

double Search::onRaster(double amount, Resource resource) const
{
    const Hardware& hardware = m_job.design.hardware;
    const double rasterUs = m_job.needsGradient() ? hardware.commonRasterUs() : hardware.rfRasterUs;
    return resource == &Allowance::durationUs ? timeOfTicksUs(std::floor(amount / rasterUs + 1e-9), rasterUs)
                                              : amount;
}

/// Both ways of carrying a pulse to another allowance, side by side.
Search::Point Search::carry(const Point& from, Allowance allowance)
{
    const Starts starts(m_job, allowance);
    const Trainer polisher = trainer(0.7);
    const bool changesTime = allowance.durationUs != from.allowance.durationUs;
    const Zone& leading = leadingZone(m_job.zones);
    const GoalRule& rule = ruleOf(leading.target.goal);
    const bool endsOnPhase =
        rule.freesTurnBefore && !rule.freesTurnAfter && !rule.freesLinearPhase && !leading.staysOnZ();
    const Carry crop = endsOnPhase && !m_job.needsGradient() ? Carry::CropStart : Carry::Crop;
    std::vector<Attempt> attempts(changesTime ? 2 : 1);
    parallelFor(attempts.size(), [&](std::size_t index) {
        Descent descent = starts.from(from.attempt.origin, index == 0 ? Carry::Stretch : crop);
        polisher.descend(descent, 4, 1e-2, 0.02 * m_tournament);
        attempts[index] = polisher.polish(descent, 128, 1e-3, 0.06 * m_tournament);
        attempts[index].work += descent.work();
    });
    for (const Attempt& attempt : attempts)
        m_spent += attempt.work;
    return {allowance, attempts.front().score <= attempts.back().score ? attempts.front() : attempts.back()};
}

/// The secant method on log score against log resource, from one point of a minimum.
Search::Point Search::closeIn(Point near, Resource resource, double most, std::optional<Point> best)
{
    double steepness = 6;
    double tooLittle = 0;
    for (int round = 0;; ++round) {
        const double amount = near.allowance.*resource;
        if (near.meets() && amount < best->allowance.*resource) {
            best = near;
            show(near);
        } else if (!near.meets()) {
            tooLittle = std::max(tooLittle, amount);
        }
        const double enough = best->allowance.*resource;
        const double aimed =
            amount *
            std::clamp(std::pow(near.attempt.score / 0.985, 1 / std::clamp(steepness, 1.0, 16.0)), 0.8, 1.2);
        // A pulse that stopped early, well within the tolerances, says nothing of how far there is to go.
        const double next =
            onRaster(near.attempt.score < 0.7 ? std::max(0.8 * amount, std::midpoint(tooLittle, amount))
                                              : std::clamp(aimed, std::lerp(tooLittle, enough, 0.15),
                                                           std::lerp(tooLittle, enough, 0.995)),
                     resource);
        const bool isClose =
            tooLittle > 0.992 * enough || aimed > (near.meets() ? 0.997 : 1.01) * std::min(enough, most);
        if (isClose || next <= tooLittle || next >= enough || round == 40 || m_spent > 1.1 * m_budget ||
            isStopped())
            return *best;
        Allowance allowance = near.allowance;
        allowance.*resource = next;
        Point point = carry(near, allowance);
        if (std::min(near.attempt.score, point.attempt.score) > 0.7)
            steepness =
                std::clamp(std::log(point.attempt.score / near.attempt.score) / std::log(amount / next),
                           steepness / 3, 3 * steepness);
        near = std::move(point);
    }
}

} // namespace spinsketch::optimal
