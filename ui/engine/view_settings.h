#pragma once

#include <spinsketch/simulation/response.h>
#include <spinsketch/synthesis/classic.h>

#include <QString>

namespace spinsketch::ui {

/// A pulse shown beside the design's own. A classic recipe follows the design; a pinned pulse stays as it
/// was.
struct Rival {
    QString name;
    std::variant<ClassicPulse, std::shared_ptr<const Pulse>> source;

    bool operator==(const Rival&) const = default;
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
    std::size_t turn = 0; ///< Which of three Euler profiles the sketch shows.
    bool showsHardPulse = false;
    std::vector<Rival> rivals;

    bool operator==(const ViewSettings&) const = default;
};

/// The axes of a plot: a line along one, with a map over two if `across` is set.
struct PlotAxes {
    Axis along = Axis::B1Scale;
    std::optional<Axis> across;
};

/// The sketch shares the response's axes as far as the ensemble spans them.
PlotAxes sketchAxes(const Design& design, const ViewSettings& view);
PlotAxes responseAxes(const Design& design, const ViewSettings& view);
std::size_t shownTurn(const Design& design, const ViewSettings& view);

/// The spin that cross-sections pass through.
Spin sectionSpin(const Design& design, const ViewSettings& view);

/// The zoom, else the ensemble's range, else a range that shows how a pulse of this length fares.
Range shownRange(Axis axis, const Design& design, const ViewSettings& view, double durationUs);

/// "ε", "s" or "Offset".
QString axisSymbol(Axis axis);
QString axisTitle(Axis axis);
QString quantityTitle(Quantity quantity);
/// Such as "ε 0.750".
QString placeText(Axis axis, double value);

} // namespace spinsketch::ui
