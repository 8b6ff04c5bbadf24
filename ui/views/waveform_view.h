#pragma once

#include "plots/sheet_view.h"
#include "workbench/workbench.h"

namespace spinsketch::ui {

/// The pulse against time. Its cursor is the time on the Bloch sphere, and a drag moves that.
class WaveformView : public SheetView {
    Q_OBJECT

public:
    explicit WaveformView(Workbench& workbench, QWidget* parent = nullptr);

private:
    /// The pulse's duration in the unit of the time axis.
    double plottedDuration() const;
    void showTime();

    Workbench& m_workbench;
};

} // namespace spinsketch::ui
