#pragma once

#include <spinsketch/simulation/response.h>
#include <spinsketch/synthesis/classic.h>

#include <memory>

namespace spinsketch {

/// A pulse shown beside the design's own. A classic recipe follows the design; a pinned pulse stays as it
/// was.
struct Rival {
    std::string name;
    std::variant<ClassicPulse, std::shared_ptr<const Pulse>> source;

    bool operator==(const Rival& other) const
    {
        const bool arePinned = source.index() == 1 && other.source.index() == 1;
        return name == other.name &&
               (source == other.source || (arePinned && *std::get<1>(source) == *std::get<1>(other.source)));
    }
};

/// How the user has chosen to look at a design. What is not set follows from the design.
struct ViewSettings {
    std::optional<Axis> along;           ///< The horizontal axis of the response.
    std::optional<Axis> across;          ///< The vertical axis of its map. The same as `along` means no map.
    std::optional<Quantity> quantity;    ///< By default Mx, My and Mz, and the error in a map.
    PerAxis<std::optional<double>> held; ///< Where the axes that a plot does not span are held.
    PerAxis<std::optional<Range>> zoom;
    std::optional<Range> angleZoomDeg;
    std::optional<Range> timeZoomUs;
    std::size_t turn = 1; ///< Which of three Euler profiles the sketch shows.
    bool showsHardPulse = false;
    std::vector<Rival> rivals;
    bool showsIq = false;     ///< The waveform as I and Q, in place of amplitude and phase.
    bool paintsOnMap = false; ///< The sketch has its map even for a flat target. This is not saved.

    bool operator==(const ViewSettings&) const = default;
};

} // namespace spinsketch
