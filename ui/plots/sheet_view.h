#pragma once

#include "plots/plot.h"

namespace spinsketch::ui {

/// Shows a sheet. Its context menu saves it as a picture or as data.
class SheetView : public QWidget {
    Q_OBJECT

public:
    /// `name` is offered as the file name, and told to screen readers.
    explicit SheetView(const QString& name, std::size_t mostLanes = 1, QWidget* parent = nullptr);

    void setSheet(const Sheet& sheet);
    Sheet sheet() const;
    Plot& map() { return *m_map; }
    Plot& lane(std::size_t index) { return *m_lanes.at(index); }
    const std::vector<Plot*>& lanes() const { return m_lanes; }

    /// Paints the sheet as vectors, at the widget's size.
    void paintTo(QPainter& painter);

    QSize minimumSizeHint() const override { return {200, 110}; }

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    void arrange();

    Plot* m_map;
    std::vector<Plot*> m_lanes;
};

} // namespace spinsketch::ui
