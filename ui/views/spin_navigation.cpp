#include "views/spin_navigation.h"

#include <QKeyEvent>

namespace spinsketch::ui {

SpinNavigation::SpinNavigation(Workbench& workbench, SheetView& sheet, AxesOf axesOf,
                               std::function<bool()> mapIsFree)
    : QObject(&sheet),
      m_workbench(workbench),
      m_sheet(sheet),
      m_axesOf(axesOf),
      m_mapIsFree(std::move(mapIsFree))
{
    for (Plot* lane : sheet.lanes())
        connectPlot(*lane, false);
    Plot& map = sheet.map();
    connectPlot(map, true);
    map.setTakesDrags(true);
    for (const auto signal : {&Plot::pressed, &Plot::dragged}) {
        connect(&map, signal, this, [this](QPointF value) {
            if (m_mapIsFree())
                moveSection(value.y());
            pointAt(value, true);
        });
    }
    connect(&workbench, &Workbench::cursorMoved, this, &SpinNavigation::showMarks);
    connect(&workbench.engine(), &Engine::sceneChanged, this, &SpinNavigation::showMarks);
}

PlotAxes SpinNavigation::axes() const
{
    const ScenePtr& scene = m_workbench.scene();
    return scene ? m_axesOf(scene->design, scene->view) : PlotAxes();
}

void SpinNavigation::connectPlot(Plot& plot, bool isMap)
{
    connect(&plot, &Plot::hovered, this, [this, isMap](QPointF value) { pointAt(value, isMap); });
    connect(&plot, &Plot::keyPressed, this, [this, &plot](QKeyEvent* event) { useKey(*event, plot); });
    connect(&plot, &Plot::rangeRequested, this, [this, isMap](Qt::Orientation orientation, Range range) {
        const std::optional<Axis> axis = orientation == Qt::Horizontal ? axes().along
                                         : isMap                       ? axes().across
                                                                       : std::nullopt;
        if (axis == Axis::B1Scale && range.low < 0) // There is no negative rf strength.
            range = {0, range.width()};
        if (axis)
            m_workbench.changeView([&](ViewSettings& view) { view.zoom[*axis] = range; });
    });
}

void SpinNavigation::pointAt(QPointF value, bool isMap)
{
    const auto [along, across] = axes();
    Spin spin = sectionSpin(m_workbench.design(), m_workbench.view()).with(along, value.x());
    if (isMap && across)
        spin[*across] = m_sheet.map().frame().y.clamp(value.y());
    m_workbench.setCursor(spin);
}

void SpinNavigation::moveSection(double place)
{
    const Range shown = m_sheet.map().frame().y;
    const double perUnit = std::pow(10, 2 - std::floor(std::log10(shown.width())));
    if (const std::optional<Axis> across = axes().across)
        m_workbench.changeView([&](ViewSettings& view) {
            view.held[*across] = shown.clamp(std::round(place * perUnit) / perUnit);
        });
}

void SpinNavigation::useKey(QKeyEvent& event, const Plot& plot)
{
    const auto [along, across] = axes();
    const int key = event.key();
    if (event.isAccepted())
        return;
    const double share = (key == Qt::Key_Left || key == Qt::Key_Down ? -1 : 1) *
                         (event.modifiers().testFlag(Qt::ShiftModifier) ? 0.1 : 0.01);
    const Spin cursor = m_workbench.cursor();
    if (key == Qt::Key_Left || key == Qt::Key_Right) {
        m_workbench.setCursor(cursor.with(
            along, plot.frame().x.clamp(cursor[along] + (plot.frame().isReversed ? -share : share) *
                                                            plot.frame().x.width())));
        event.accept();
    } else if ((key == Qt::Key_Up || key == Qt::Key_Down) && across) {
        moveSection(sectionSpin(m_workbench.design(), m_workbench.view())[*across] +
                    2 * share * m_sheet.map().frame().y.width());
        pointAt({cursor[along], 0}, false);
        event.accept();
    }
}

void SpinNavigation::showMarks()
{
    const PlotAxes shown = axes();
    const Spin cursor = m_workbench.cursor();
    for (Plot* lane : m_sheet.lanes())
        lane->changeMarks([&](PlotMarks& marks) { marks.cursorX = cursor[shown.along]; });
    if (!shown.across)
        return;
    m_sheet.map().changeMarks([&](PlotMarks& marks) {
        marks.cursorX = cursor[shown.along];
        marks.cursorY = cursor[*shown.across];
        marks.sectionY = sectionSpin(m_workbench.scene()->design, m_workbench.scene()->view)[*shown.across];
    });
}

} // namespace spinsketch::ui
