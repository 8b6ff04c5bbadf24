#include <spinsketch/synthesis/detail/standings.h>

namespace spinsketch::optimal {

void Standings::enter(Finisher finisher)
{
    constexpr std::size_t mostFinishers = 48;
    ++m_entries;
    if (finisher.norm < 0.98 * record()) {
        m_entriesAtRecord = m_entries;
        m_repeats = 0;
    } else if (finisher.family && finisher.norm < 1.02 * record()) {
        ++m_repeats;
    }
    // Finishers that end level have found the same minimum, and only one of them stays.
    const auto twin = std::find_if(m_finishers.begin(), m_finishers.end(), [&](const Finisher& other) {
        return std::abs(std::log(other.norm / finisher.norm)) < 0.005;
    });
    if (twin == m_finishers.end())
        m_finishers.push_back(std::move(finisher));
    else if (finisher.norm < twin->norm)
        *twin = Finisher{finisher.descent, finisher.family ? finisher.family : twin->family, finisher.norm};
    std::stable_sort(m_finishers.begin(), m_finishers.end(),
                     [](const Finisher& a, const Finisher& b) { return a.norm < b.norm; });
    if (m_finishers.size() > mostFinishers)
        m_finishers.pop_back();
}

} // namespace spinsketch::optimal
