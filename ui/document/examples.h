#pragma once

#include <spinsketch/formats/design_file.h>

#include <QString>

namespace spinsketch::ui {

struct Example {
    QString name; ///< Of its file in resources/examples, without the extension; or "job-" and its kind.
    QString group;
    QString title;
};

/// Group by group, the everyday jobs first.
std::vector<Example> examples();

DesignFile loadExample(const QString& name);

/// What a free sketch starts with.
DesignFile blankDesign();

/// The design of a job, with the view that suits it.
DesignFile fileOf(const Design& job);

} // namespace spinsketch::ui
