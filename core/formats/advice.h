#pragma once

#include <spinsketch/simulation/figures.h>

namespace spinsketch {

/// A way in which a pulse falls short or may fail on an instrument, and a change that mends it if one is
/// known.
struct Advice {
    std::string text;
    std::string cureTitle;
    std::optional<Design> cured;
};

/// Names the zones that miss their tolerance. Empty if none does.
std::string missedTolerances(const Figures& figures, const Design& design);

/// What the figures say of a selective pulse under conditions that its design leaves out.
std::vector<Advice> cautionsFor(const Figures& figures, const Design& design);

} // namespace spinsketch
