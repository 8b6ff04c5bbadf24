#pragma once

#include <QColor>
#include <QPalette>

namespace spinsketch::ui {

/// What a colour means. It means the same in every plot.
enum class Ink {
    Wanted,
    Series,
    Pulse,
    Mx,
    My,
    Mz,
    Error,
    Guide,
    Warning,
    Band,
    Rival1,
    Rival2,
    Rival3,
    Rival4,
    Rival5
};

Ink rivalInk(std::size_t index);

/// From the colour-blind-safe sets of Okabe and Ito and of Paul Tol, in a shade that suits the palette.
QColor inkColour(Ink ink, const QPalette& palette);

/// The themes keep Ink::Warning in this otherwise unused role, so that labels follow a change of theme.
inline constexpr QPalette::ColorRole warningRole = QPalette::LinkVisited;

enum class ColourScale { Sequential, Heat, Diverging, Cyclic };

/// `fraction` is clamped to [0, 1].
QRgb scaleColour(ColourScale scale, double fraction);

/// The opaque colour that `share` of this one makes over the palette's base. Prefer it to withAlpha for lines
/// and fills: Qt hands translucent strokes to a thread pool, which makes a plot several times slower to
/// paint.
QColor faded(const QColor& colour, double share, const QPalette& palette);

inline QColor withAlpha(QColor colour, double alpha)
{
    colour.setAlphaF(static_cast<float>(alpha));
    return colour;
}

} // namespace spinsketch::ui
