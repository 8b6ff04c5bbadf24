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

/// Whether a widget that paints itself should show that it has the focus: only once Tab has been used.
bool hasKeyboardFocus(const QWidget& widget);

/// An icon from resources/icons, drawn at any scale in the text colour of the moment.
QIcon themedIcon(const QString& name);

} // namespace spinsketch::ui
