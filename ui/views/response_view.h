#pragma once

#include "workbench/workbench.h"

#include <QWidget>

class QAction;
class QCheckBox;
class QComboBox;
class QToolBar;

namespace spinsketch::ui {

class NumberField;

/// The Bloch response, with the choice of what to show against which axes.
class ResponseView : public QWidget {
    Q_OBJECT

public:
    explicit ResponseView(Workbench& workbench, QWidget* parent = nullptr);

    QAction* resetZoomAction() const { return m_resetZoom; }

private:
    struct HeldAxis {
        QAction* label = nullptr;
        QAction* action = nullptr;
        NumberField* field = nullptr;
    };

    QComboBox* addChoice(const char* id, const QString& name, const QString& tip,
                         const std::function<void(ViewSettings&, int)>& choose);
    void addHeldAxis(Axis axis);
    void refresh();

    Workbench& m_workbench;
    QToolBar* m_bar;
    QComboBox* m_quantity = nullptr;
    QComboBox* m_along = nullptr;
    QComboBox* m_across = nullptr;
    QCheckBox* m_hardPulse = nullptr;
    QAction* m_resetZoom = nullptr;
    PerAxis<HeldAxis> m_held;
};

} // namespace spinsketch::ui
