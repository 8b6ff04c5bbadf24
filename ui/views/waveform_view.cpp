#include "views/waveform_view.h"

#include "scene/pulse_sheets.h"

namespace spinsketch::ui {

WaveformView::WaveformView(Workbench& workbench, QWidget* parent)
    : SheetView("waveform", 3, parent), m_workbench(workbench)
{
    for (Plot* plot : lanes()) {
        plot->setTakesDrags(true);
        for (const auto signal : {&Plot::pressed, &Plot::dragged})
            connect(plot, signal, this,
                    [this](QPointF value) { m_workbench.setPlayedShare(value.x() / plottedDuration()); });
        connect(plot, &Plot::doubleClicked, &workbench, &Workbench::resetZoom);
        connect(plot, &Plot::rangeRequested, this, [this](Qt::Orientation orientation, Range range) {
            const double unitUs = timeUnitFor(m_workbench.scene()->figures.durationUs).us;
            if (orientation == Qt::Horizontal)
                m_workbench.changeView([&](ViewSettings& view) {
                    view.timeZoomUs = Range{range.low * unitUs, range.high * unitUs};
                });
        });
    }
    connect(&workbench, &Workbench::timeMoved, this, &WaveformView::showTime);
    connect(&workbench.engine(), &Engine::sceneChanged, this, [this] {
        setSheet(m_workbench.scene()->waveform);
        showTime();
    });
}

double WaveformView::plottedDuration() const
{
    const double durationUs =
        m_workbench.scene() ? std::max(m_workbench.scene()->figures.durationUs, 1e-6) : 1;
    return durationUs / timeUnitFor(durationUs).us;
}

void WaveformView::showTime()
{
    const double share = m_workbench.playedShare();
    for (Plot* plot : lanes())
        plot->changeMarks([&](PlotMarks& marks) {
            marks.cursorX = share < 1 ? std::optional(share * plottedDuration()) : std::nullopt;
        });
}

} // namespace spinsketch::ui
