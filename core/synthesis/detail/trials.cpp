#include <spinsketch/synthesis/detail/trials.h>

#include <spinsketch/support/parallel.h>
#include <spinsketch/synthesis/detail/scout.h>

namespace spinsketch::optimal {
namespace {

/// At full effort.
double tournamentWork(const Job& job)
{
    if (job.focus) // Its steps take a fifth longer than is counted, since each segment feeds six unknowns.
        return 4.2;
    return job.movesGradient() && job.selection && job.selection->centres.size() > 1 ? 14 : 5;
}

std::optional<Job> withFocus(const Job& job)
{
    if (job.focus || !job.possibleFocus)
        return std::nullopt;
    Job focused = job;
    focused.focus = job.possibleFocus;
    return focused;
}

} // namespace

Trials::Trials(const Job& job, const SynthesisOptions& options, double expectedWork)
    : m_job(job),
      m_focused(withFocus(job)),
      m_options(options),
      m_unit(options.effort * tournamentWork(job)),
      m_expectedWork(expectedWork)
{
}

const Job& Trials::jobAt(double durationUs) const
{
    // At one ε, a search seldom goes far past the likely time, by which the job has chosen.
    const bool needsFocus = m_job.isRobustBand() && durationUs >= Focus::neededFromUs(m_job);
    return m_focused && needsFocus ? *m_focused : m_job;
}

double Trials::stepsIn(double durationUs) const
{
    const Starts starts(jobAt(durationUs), {durationUs, m_job.mostEnergyHz2Us});
    return m_unit / starts.fresh(starts.families().back(), 0).workPerStep();
}

Trial Trials::play(Allowance allowance, double work, double goodEnough, const Entry& entry)
{
    Trial trial{allowance, playTournament(trainer(jobAt(allowance.durationUs), goodEnough), allowance,
                                          work * m_unit, entry)};
    m_spent += trial.attempt.work / m_unit;
    return trial;
}

Trial Trials::carry(const Trial& from, Allowance allowance, double goodEnough)
{
    // Stretched and cropped, side by side.
    const Trainer polisher = trainer(jobAt(allowance.durationUs), goodEnough);
    const Starts starts(polisher.job, allowance);
    std::vector<Attempt> attempts(allowance.durationUs == from.allowance.durationUs ? 1 : 2);
    parallelFor(attempts.size(), [&](std::size_t index) {
        const Carry way = index == 0 ? Carry::Stretch : m_job.crop;
        std::optional<Descent> whole = starts.inFullDetail(from.attempt.origin, way, 0.08 * m_unit);
        Descent descent = whole ? std::move(*whole) : starts.from(from.attempt.origin, way);
        polisher.descend(descent, 4, 1e-2, 0.02 * m_unit);
        attempts[index] = polisher.polish(descent, 128, 1e-3, 0.06 * m_unit);
        attempts[index].work += descent.work();
    });
    Trial best{allowance, std::ranges::min(attempts, {}, &Attempt::score)};
    best.attempt.work = 0;
    for (const Attempt& attempt : attempts)
        best.attempt.work += attempt.work;
    m_spent += workOf(best);
    return best;
}

Trial Trials::scout(double longestUs)
{
    if (!m_job.selectsOffsets() || !allHaveTolerances(m_job.zones))
        return {};
    Trial trial = optimal::scout(trainer(m_focused ? *m_focused : m_job, Trial::metScore), longestUs,
                                 m_unit / 40, (m_job.isRobustBand() ? 3 : 1) * m_unit);
    m_spent += workOf(trial);
    return trial;
}

void Trials::show(const Trial& trial)
{
    const std::scoped_lock lock(m_mutex);
    m_showsDescents = false;
    m_leader = trial.attempt;
    report(true);
}

Attempt Trials::finish(const Attempt& result) const
{
    return isStopped() && m_showsDescents && m_leader.score < result.score ? m_leader : result;
}

Trainer Trials::trainer(const Job& job, double goodEnough)
{
    return {job, goodEnough, m_options.stop,
            [this](const Descent& descent, double work) { watch(descent, work); }};
}

void Trials::watch(const Descent& descent, double work)
{
    const Evaluation& evaluation = descent.evaluation();
    const std::scoped_lock lock(m_mutex);
    m_watched += work / m_unit;
    const bool leads =
        m_showsDescents && evaluation.worst < m_leader.score && !descent.fit().layout().hidesImages;
    if (leads)
        m_leader = {Origin::of(descent), evaluation.worst, evaluation.worstDeg};
    report(leads);
}

void Trials::report(bool hasNewLeader) const
{
    if (m_options.progress)
        m_options.progress({std::min(1.0, m_watched / m_expectedWork),
                            hasNewLeader ? &m_leader.origin.pulse : nullptr, m_leader.errorDeg});
}

} // namespace spinsketch::optimal
