// The mouse and the keyboard on a Plot.

#include "plots/plot.h"

#include <QKeyEvent>

namespace spinsketch::ui {

void Plot::mousePressEvent(QMouseEvent* event)
{
    const bool isLeft = event->button() == Qt::LeftButton;
    if (m_isDragging || !isWithinReach(event->position()))
        return;
    if (event->button() == Qt::MiddleButton ||
        (isLeft && (!m_takesDrags || event->modifiers().testFlag(Qt::ControlModifier)))) {
        m_pan = Pan{event->position(), frame()};
    } else if (isLeft) {
        m_isDragging = true;
        emit pressed(frame().toValue(event->position()), event->modifiers());
    }
}

void Plot::mouseMoveEvent(QMouseEvent* event)
{
    if (m_pan) {
        const PlotFrame& old = m_pan->frame;
        const QPointF shift = old.toValue(m_pan->start) - old.toValue(event->position());
        emit rangeRequested(Qt::Horizontal, {old.x.low + shift.x(), old.x.high + shift.x()});
        if (plotData().map || m_takesDrags)
            emit rangeRequested(Qt::Vertical, {old.y.low + shift.y(), old.y.high + shift.y()});
        return;
    }
    const QPointF value = frame().toValue(event->position());
    if (m_isDragging)
        emit dragged(value, event->modifiers());
    else if (frame().area.contains(event->position()))
        emit hovered(value);
}

void Plot::mouseReleaseEvent(QMouseEvent* event)
{
    m_pan.reset();
    if (event->button() == Qt::LeftButton && std::exchange(m_isDragging, false))
        emit released();
}

void Plot::mouseDoubleClickEvent(QMouseEvent* event)
{
    if (event->button() == Qt::LeftButton && isWithinReach(event->position()))
        emit doubleClicked(frame().toValue(event->position()));
}

void Plot::wheelEvent(QWheelEvent* event)
{
    if (!m_isDragging)
        zoom(event->modifiers().testFlag(Qt::ControlModifier) ? Qt::Vertical : Qt::Horizontal,
             std::pow(0.8, event->angleDelta().y() / 120.0), frame().toValue(event->position()));
}

void Plot::zoom(Qt::Orientation orientation, double factor, QPointF fixed)
{
    const Range old = orientation == Qt::Horizontal ? frame().x : frame().y;
    const double centre = old.clamp(orientation == Qt::Horizontal ? fixed.x() : fixed.y());
    const Range range{std::lerp(centre, old.low, factor), std::lerp(centre, old.high, factor)};
    if (factor > 1 ? range.width() < 1e11 : range.width() > std::max(1e-6, 1e-6 * range.largestMagnitude()))
        emit rangeRequested(orientation, range);
}

void Plot::keyPressEvent(QKeyEvent* event)
{
    const int key = event->key();
    const Range x = frame().x;
    if (key == Qt::Key_Plus || key == Qt::Key_Equal || key == Qt::Key_Minus) {
        zoom(Qt::Horizontal, key == Qt::Key_Minus ? 1.25 : 0.8, {m_marks.cursorX.value_or(x.centre()), 0});
    } else if (event->modifiers().testFlag(Qt::ControlModifier) &&
               (key == Qt::Key_Left || key == Qt::Key_Right)) {
        const double shift = (key == Qt::Key_Left) != frame().isReversed ? -0.1 : 0.1;
        emit rangeRequested(Qt::Horizontal, {x.at(shift), x.at(1 + shift)});
    } else {
        event->ignore();
        emit keyPressed(event);
    }
}

} // namespace spinsketch::ui
