#pragma once

#include <QWidget>

class QVBoxLayout;

namespace spinsketch::ui {

/// Labelled rows that can be hidden. QFormLayout would do, but in Qt 6.4 hiding one of its rows beside a
/// wrapped label writes past the end of an array.
class Form : public QWidget {
public:
    explicit Form(QWidget* parent = nullptr);

    /// Without a label the controls take the whole width. Returns the row.
    QWidget* addControls(QWidget* label, const std::vector<QWidget*>& controls);
    QWidget* addRow(const QString& label, QWidget* control);
    void setSpacing(int spacing);

    static void setRowVisible(QWidget* control, bool isVisible)
    {
        control->parentWidget()->setHidden(!isVisible);
    }

private:
    QVBoxLayout* m_rows;
};

} // namespace spinsketch::ui
