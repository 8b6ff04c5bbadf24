#pragma once

#include <QString>

namespace spinsketch::ui {

/// A refusal, as the window shows it.
struct Problem {
    QString place; ///< A key of the design file, a label or a file name.
    QString reason;

    /// With the window's labels in place of the design file's keys.
    QString text() const;
    bool operator==(const Problem&) const = default;
};

} // namespace spinsketch::ui
