#pragma once

#include <spinsketch/synthesis/detail/descent.h>

namespace spinsketch::optimal {

/// A start that has run its heat.
struct Finisher {
    Descent descent;
    std::optional<std::size_t> family; ///< None for the given pulse and for varied ones.
    double norm = INFINITY;
};

/// The distinct minima that a tournament has found, best first.
class Standings {
public:
    void enter(Finisher finisher);

    bool empty() const { return m_finishers.empty(); }
    std::size_t size() const { return m_finishers.size(); }
    const Finisher& operator[](std::size_t place) const { return m_finishers[place]; }
    /// The leader's norm.
    double record() const { return empty() ? INFINITY : m_finishers.front().norm; }

    /// Once fresh starts keep finding the leader's minimum again, more are unlikely to find a better one.
    bool isConclusive() const { return m_repeats >= 8 && m_entries >= 3 * m_entriesAtRecord; }

private:
    std::vector<Finisher> m_finishers;
    std::size_t m_entries = 0;
    std::size_t m_entriesAtRecord = 0;
    std::size_t m_repeats = 0;
};

} // namespace spinsketch::optimal
