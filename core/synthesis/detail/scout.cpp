#include <spinsketch/synthesis/detail/scout.h>

#include <spinsketch/support/parallel.h>

namespace spinsketch::optimal {
namespace {

/// A fresh start, taken to a minimum of the 4-norm.
Descent settledStart(const Trainer& trainer, const Starts& starts, std::size_t index)
{
    const Family family{index % 2 == 0 ? Family::Shape::Composite : Family::Shape::Waves};
    Descent descent = starts.fresh(family, index / 2, Grain::Medium);
    trainer.warmUp(descent, starts.warmUps(family));
    trainer.descend(descent, 2, 6e-3, 60 * descent.workPerStep());
    trainer.settle(descent, 4, 20 * descent.workPerStep());
    return descent;
}

struct RoughFit {
    Descent leader;
    double work; ///< With that of the starts that lost.
};

/// The best of as many pairs of starts as fit into some work, pressed toward the least worst error.
RoughFit fitRoughly(const Trainer& trainer, const Starts& starts, double work)
{
    std::vector<std::optional<Descent>> heats;
    double spent = 0;
    do {
        const std::size_t first = heats.size();
        heats.resize(first + 2);
        parallelFor(
            2, [&](std::size_t own) { heats[first + own] = settledStart(trainer, starts, first + own); });
        spent += heats[first].value().work() + heats[first + 1].value().work();
    } while (spent < work && heats.size() < 8);
    Descent leader = std::ranges::min(heats, {}, [](const auto& heat) {
                         return heat.value().evaluation().norm(4);
                     }).value();
    spent -= leader.work();
    trainer.settle(leader, 16, 8 * leader.workPerStep());
    spent += leader.work();
    return {std::move(leader), spent};
}

} // namespace

Trial scout(const Trainer& trainer, double longestUs, double work)
{
    const Job& job = trainer.job;
    Trial best;
    double spent = 0;
    double nextWork = 0;
    for (double wishedUs = 1.5 * job.likelyDurationUs; !best.meets() && wishedUs <= longestUs &&
                                                       spent + nextWork < work &&
                                                       !trainer.stop.stop_requested();) {
        const Allowance allowance{job.onRasterUs(std::max(wishedUs, job.design.hardware.rfRasterUs)),
                                  job.mostEnergyHz2Us};
        const Starts starts(job, allowance);
        const RoughFit rough = fitRoughly(trainer, starts, work / 40);
        spent += rough.work;
        double score = rough.leader.evaluation().worst;
        if (score < 1) {
            const Descent fine = starts.refined(rough.leader, 120, work);
            Trial trial{allowance, trainer.polish(fine, 64, 4e-3, 20 * fine.workPerStep())};
            spent += trial.attempt.work;
            score = trial.attempt.score;
            best = betterOf(std::move(best), std::move(trial));
        }
        // Over a range of ε the error falls about as 1 / duration, and the work of a step grows as its cube.
        const double stride = std::clamp(score / 0.8, 1.15, 2.0);
        wishedUs *= stride;
        nextWork = 50 * rough.leader.workPerStep() * std::pow(stride, 3);
    }
    best.attempt.work = spent;
    return best;
}

} // namespace spinsketch::optimal
