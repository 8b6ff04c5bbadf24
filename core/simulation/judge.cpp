#include <spinsketch/simulation/judge.h>

#include <spinsketch/support/parallel.h>

#include <utility>

namespace spinsketch {

Judge::Judge(const Simulator& simulator, const Design& design)
    : m_ensemble(design.ensemble),
      m_zones(zonesOf(design)),
      m_phase(fitLinearPhase(simulator, m_zones, phaseAxis(design.target, design.ensemble)))
{
}

template <typename Use>
void Judge::forEachWish(std::span<const Spin> spins, std::optional<std::size_t> zone, const Use& use) const
{
    parallelChunks(spins.size(), 4096, [&](std::size_t begin, std::size_t end) {
        std::vector<std::optional<TargetEvaluator>> evaluators(m_zones.size());
        Rotation wanted;
        std::optional<std::size_t> last;
        for (std::size_t i = begin; i < end; ++i) {
            const std::optional<std::size_t> own = zone ? zone : zoneAt(spins[i]);
            if (!own)
                continue;
            const Target& target = m_zones[*own].target;
            if (!evaluators[*own])
                evaluators[*own].emplace(target);
            if (std::exchange(last, own) != own || !m_zones[*own].isUniform())
                wanted = evaluators[*own]->rotation(spins[i]);
            use(i, target,
                ruleOf(target.goal).freesLinearPhase
                    ? rotationAbout(Vector3::UnitZ(), m_phase->angleAt(*own, spins[i])) * wanted
                    : wanted);
        }
    });
}

std::vector<Rotation> Judge::wanted(std::span<const Spin> spins, std::optional<std::size_t> zone) const
{
    std::vector<Rotation> all(spins.size(), Rotation(NAN, NAN, NAN, NAN));
    forEachWish(spins, zone, [&](std::size_t i, const Target&, const Rotation& wish) { all[i] = wish; });
    return all;
}

std::vector<double> Judge::errorsDeg(std::span<const Spin> spins, std::span<const Rotation> rotations,
                                     std::optional<std::size_t> zone) const
{
    std::vector<double> errors(spins.size(), NAN);
    forEachWish(spins, zone, [&](std::size_t i, const Target& target, const Rotation& wish) {
        errors[i] = errorDeg(target, rotations[i], wish);
    });
    return errors;
}

} // namespace spinsketch
