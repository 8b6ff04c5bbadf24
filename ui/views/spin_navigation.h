#pragma once

#include "plots/sheet_view.h"
#include "workbench/workbench.h"

namespace spinsketch::ui {

/// Gives a sheet over ε, s or offset the shared cursor, the shared zoom and the movable cross-section.
class SpinNavigation : public QObject {
    Q_OBJECT

public:
    using AxesOf = PlotAxes (*)(const Design&, const ViewSettings&);

    /// The sheet owns this. A drag on its map moves the cross-section whenever `mapIsFree` says so.
    SpinNavigation(Workbench& workbench, SheetView& sheet, AxesOf axesOf, std::function<bool()> mapIsFree);

private:
    /// Of what is drawn, which lags the design while that is refused.
    PlotAxes axes() const;
    void connectPlot(Plot& plot, bool isMap);
    void pointAt(QPointF value, bool isMap);
    void moveSection(double place);
    void useKey(QKeyEvent& event, const Plot& plot);
    void showMarks();

    Workbench& m_workbench;
    SheetView& m_sheet;
    AxesOf m_axesOf;
    std::function<bool()> m_mapIsFree;
};

} // namespace spinsketch::ui
