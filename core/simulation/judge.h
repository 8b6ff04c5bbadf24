#pragma once

#include <spinsketch/simulation/linear_phase.h>

namespace spinsketch {

/// What a design wants of each spin under one pulse, whose linear phase it has fitted if that is free.
/// One judge may serve many threads.
class Judge {
public:
    Judge(const Simulator& simulator, const Design& design);

    const std::vector<Zone>& zones() const { return m_zones; }
    const std::optional<LinearPhase>& linearPhase() const { return m_phase; }
    std::optional<std::size_t> zoneAt(const Spin& spin) const
    {
        return spinsketch::zoneAt(m_zones, m_ensemble, spin);
    }

    /// The wanted rotation of each spin by its own zone, or by the one given. NaN where nothing is wanted, or
    /// a formula has no value.
    std::vector<Rotation> wanted(std::span<const Spin> spins, std::optional<std::size_t> zone = {}) const;
    /// The error of each rotation, likewise.
    std::vector<double> errorsDeg(std::span<const Spin> spins, std::span<const Rotation> rotations,
                                  std::optional<std::size_t> zone = {}) const;

private:
    /// Calls use(index, zone's target, wanted rotation) for each spin that has a zone.
    template <typename Use>
    void forEachWish(std::span<const Spin> spins, std::optional<std::size_t> zone, const Use& use) const;

    Ensemble m_ensemble;
    std::vector<Zone> m_zones;
    std::optional<LinearPhase> m_phase;
};

} // namespace spinsketch
