#pragma once

#include "style/ink.h"

#include <QLabel>

namespace spinsketch::ui {

/// Wrapped plain text in the warning colour of the current theme. It starts hidden.
class NoteLabel : public QLabel {
public:
    explicit NoteLabel(const QString& id)
    {
        setObjectName(id);
        setWordWrap(true);
        setTextFormat(Qt::PlainText);
        setTextInteractionFlags(Qt::TextSelectableByMouse);
        setContentsMargins(0, 3, 0, 3);
        setForegroundRole(warningRole);
        hide();
    }

    /// Shows the text, or hides the label if there is none.
    void showNote(const QString& note)
    {
        setText(note);
        setVisible(!note.isEmpty());
    }
};

} // namespace spinsketch::ui
