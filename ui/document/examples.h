#pragma once

#include <spinsketch/formats/design_file.h>

#include <QString>

namespace spinsketch::ui {

struct Example {
    QString name; ///< Of its file in resources/examples, without the extension.
    QString group;
    QString title;
};

/// Group by group, the paper's cases first.
std::vector<Example> examples();

DesignFile loadExample(const QString& name);

/// What File > New starts with.
DesignFile blankDesign();

} // namespace spinsketch::ui
