#pragma once

#include "sketch/tools.h"

class QMenu;

namespace spinsketch::ui {

/// Fills a menu with what acts on the whole profile: presets, smoothing, ramps, and tables from outside.
void addShapeActions(QMenu& menu, const std::function<Canvas()>& canvas);

} // namespace spinsketch::ui
