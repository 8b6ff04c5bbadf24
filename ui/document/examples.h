#pragma once

#include <spinsketch/formats/design_file.h>

#include <QString>

namespace spinsketch::ui {

struct Example {
    QString name; ///< Of its file in resources/examples, without the extension.
    QString title;
};

/// The paper's cases first, then the optimal ones.
std::vector<Example> examples();

DesignFile loadExample(const QString& name);

/// What File > New starts with.
DesignFile blankDesign();

} // namespace spinsketch::ui
