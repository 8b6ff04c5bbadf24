#include <spinsketch/synthesis/detail/scout.h>

#include <spinsketch/support/parallel.h>

namespace spinsketch::optimal {
namespace {

constexpr double leastStride = 1.15;
/// About as many as two starts take at one duration.
constexpr double stepsForEach = 90;

/// The first two go on from the leader at the last duration, if there is one. The others are fresh.
Descent warmedStart(const Trainer& trainer, const Starts& starts, const std::optional<Origin>& shorter,
                    std::size_t index)
{
    if (shorter && index == 0)
        return starts.from(*shorter, trainer.job.crop, Grain::Medium);
    if (shorter && index == 1) {
        // Stretching a pulse narrows the band that it serves by as much.
        Descent stretched = starts.from(*shorter, Carry::Stretch, Grain::Medium);
        const double served = shorter->pulse.durationUs() / stretched.pulse().durationUs();
        std::vector<Easing> stages;
        for (const double way : {0.0, 1.0 / 3, 2.0 / 3})
            stages.push_back({.widthShare = std::lerp(served, 1, way)});
        trainer.warmUp(stretched, stages);
        return stretched;
    }
    using enum Family::Shape;
    const bool triesGentle = index % 4 == 2 && !trainer.job.isRobustBand(); // It does nothing about ε.
    const Family family{triesGentle ? Gentle : index % 2 == 0 ? Composite : Waves};
    Descent fresh = starts.fresh(family, index / 2, Grain::Medium);
    trainer.warmUp(fresh, starts.warmUps(family));
    return fresh;
}

struct RoughFit {
    Descent leader;
    double work; ///< With that of the starts that lost.
};

/// The best of as many pairs of starts as fit into some work, pressed toward the least worst error.
RoughFit fitRoughly(const Trainer& trainer, const Starts& starts, const std::optional<Origin>& shorter,
                    double work)
{
    std::vector<std::optional<Descent>> heats;
    double spent = 0;
    do {
        const std::size_t first = heats.size();
        heats.resize(first + 2);
        parallelFor(2, [&](std::size_t own) {
            Descent& heat = heats[first + own].emplace(warmedStart(trainer, starts, shorter, first + own));
            trainer.descend(heat, 2, 6e-3, 60 * heat.workPerStep());
            trainer.settle(heat, 4, 20 * heat.workPerStep());
        });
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

/// In rounds, while it is near enough for one more to cost less than another stride.
Attempt polishFully(const Trainer& trainer, const Starts& starts, const Descent& rough, double work)
{
    Attempt best{Origin::of(rough)};
    for (double before = INFINITY; !trainer.stop.stop_requested(); before = best.score) {
        const Descent fine = starts.from(best.origin, Carry::Stretch);
        const Attempt next = trainer.polish(fine, 64, 4e-3, 20 * fine.workPerStep());
        const double spent = best.work + next.work;
        best = betterOf(best, next);
        best.work = spent;
        // A second round gains about an eighth, and each later one half as much as the last.
        const double hoped = best.score * (std::isinf(before) ? 0.88 : std::sqrt(best.score / before));
        if (best.score <= trainer.goodEnough || hoped > trainer.goodEnough || spent + next.work > work)
            break;
    }
    return best;
}

} // namespace

Trial scout(const Trainer& trainer, double longestUs, double workForEach, double work)
{
    const Job& job = trainer.job;
    std::optional<Origin> shorter;
    Trial best;
    double spent = 0;
    for (double wishedUs = 1.5 * job.likelyDurationUs; wishedUs <= longestUs;) {
        const Allowance allowance{job.onRasterUs(std::max(wishedUs, job.design.hardware.rfRasterUs)),
                                  job.mostEnergyHz2Us};
        const Starts starts(job, allowance);
        if (!shorter &&
            stepsForEach * starts.fresh({Family::Shape::Waves}, 0, Grain::Medium).workPerStep() > work)
            break;
        const RoughFit rough = fitRoughly(trainer, starts, shorter, workForEach);
        if (trainer.stop.stop_requested())
            break;
        spent += rough.work;
        shorter = Origin::of(rough.leader);

        // Over a range of ε the error falls about as 1 / duration, and the work of a step grows as its cube.
        const auto affordableStride = [&] {
            return std::cbrt((work - spent) / (stepsForEach * rough.leader.workPerStep()));
        };
        const auto strideFor = [&](double score) {
            return std::min(
                {affordableStride(), longestUs / wishedUs, std::clamp(score / 0.8, leastStride, 2.0)});
        };
        double score = rough.leader.evaluation().worst;
        if (score > 3 * std::max(1.0, affordableStride())) // Out of reach.
            break;
        if (score < 1.15 || strideFor(score) < leastStride) {
            Trial trial{allowance, polishFully(trainer, starts, rough.leader, work - spent)};
            spent += trial.attempt.work;
            score = trial.attempt.score;
            best = betterOf(std::move(best), std::move(trial));
            if (best.meets() || strideFor(score) < leastStride)
                break;
        }
        wishedUs = std::min(longestUs, wishedUs * strideFor(score));
    }
    best.attempt.work = spent;
    return best;
}

} // namespace spinsketch::optimal
