#pragma once

#include "workbench/workbench.h"

#include <QWidget>

class QMenu;
class QPushButton;
class QTableWidget;

namespace spinsketch::ui {

/// All figures of the current pulse, beside those of pinned pulses and classic rivals.
class CompareView : public QWidget {
    Q_OBJECT

public:
    explicit CompareView(Workbench& workbench, QWidget* parent = nullptr);

    QAction* pinAction() const { return m_pin; }
    QMenu* rivalMenu() const { return m_rivals; }

signals:
    void rivalAdded();

protected:
    void showEvent(QShowEvent* event) override;

private:
    void pinCurrent();
    void toggleRival(const Rival& rival);
    void removeSelected();
    const Contender* selected() const;
    void enableButtons();
    void takeSelected();
    void refresh();

    Workbench& m_workbench;
    QAction* m_pin;
    QMenu* m_rivals;
    QPushButton* m_take;
    QPushButton* m_remove;
    QTableWidget* m_table;
    int m_pinCount = 0;
};

} // namespace spinsketch::ui
