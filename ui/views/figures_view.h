#pragma once

#include "workbench/workbench.h"

#include <spinsketch/formats/advice.h>

#include <QWidget>

class QLabel;
class QPushButton;

namespace spinsketch::ui {

class NoteLabel;

/// The headline figures, with advice on what holds the design back or may fail on an instrument, and its
/// cures.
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
    void showAdvice();
    void applyCure(const QString& title);

    Workbench& m_workbench;
    Cell m_worst;
    Cell m_duration;
    Cell m_peak;
    Cell m_energy;
    Cell m_third;
    Cell m_fourth;
    NoteLabel* m_advice;
    std::vector<Advice> m_cautions;
    std::array<QPushButton*, 2> m_cures{};
};

} // namespace spinsketch::ui
