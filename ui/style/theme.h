#pragma once

#include <QIcon>
#include <QPalette>

namespace spinsketch::ui {

enum class Theme { Light, Dark };

QPalette paletteOf(Theme theme);

/// Names the application for its settings, and sets style, font, icon and the theme last chosen (at first,
/// the one nearer to the desktop's).
void setUpApplication();

Theme currentTheme();
/// Applies the theme and remembers it.
void chooseTheme(Theme theme);

/// An icon from resources/icons, drawn at any scale in the text colour of the moment.
QIcon themedIcon(const QString& name);

} // namespace spinsketch::ui
