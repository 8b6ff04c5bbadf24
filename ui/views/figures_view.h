#pragma once

#include "document/workbench.h"

#include <QWidget>

class QLabel;

namespace spinsketch::ui {

class NoteLabel;

/// The headline figures, and a line of advice when one thing plainly holds the design back.
class FiguresView : public QWidget {
    Q_OBJECT

public:
    explicit FiguresView(Workbench& workbench, QWidget* parent = nullptr);

private:
    struct Cell {
        QLabel* title = nullptr;
        QLabel* value = nullptr;
    };

    Cell addCell(int row, int column, const char* id, const QString& title, const QString& tip);
    void refresh();

    Workbench& m_workbench;
    Cell m_worst;
    Cell m_duration;
    Cell m_peak;
    Cell m_energy;
    Cell m_third;
    Cell m_fourth;
    NoteLabel* m_advice;
};

} // namespace spinsketch::ui
