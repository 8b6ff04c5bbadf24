#pragma once

#include "scene/scene.h"

namespace spinsketch::ui {

/// The sketch and the response of a scene whose pulse and contenders are settled. They are made together
/// because they mostly share their simulations.
std::pair<Sheet, Sheet> profileSheets(const Scene& scene, const std::stop_token& stop);

} // namespace spinsketch::ui
