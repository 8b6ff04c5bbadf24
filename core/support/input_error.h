#pragma once

#include <stdexcept>
#include <string>

namespace spinsketch {

/// A refusal that the user can act on. what() reads "place: reason".
class InputError : public std::runtime_error {
public:
    /// `place` is a key of the design file ("ensemble.b1_scale"), a flag, a file or a line.
    InputError(std::string place, std::string reason)
        : std::runtime_error(place.empty() ? reason : place + ": " + reason),
          m_place(std::move(place)),
          m_reason(std::move(reason))
    {
    }

    const std::string& place() const { return m_place; }
    const std::string& reason() const { return m_reason; }

    /// The same refusal, seen from further out: within("a.json") turns "method" into "a.json: method".
    InputError within(const std::string& outer) const
    {
        return {m_place.empty() ? outer : outer + ": " + m_place, m_reason};
    }

private:
    std::string m_place;
    std::string m_reason;
};

/// Runs `work`, and puts `outer` before the place of any refusal from it.
template <typename Work>
auto within(const std::string& outer, const Work& work)
{
    try {
        return work();
    } catch (const InputError& error) {
        throw error.within(outer);
    }
}

} // namespace spinsketch
