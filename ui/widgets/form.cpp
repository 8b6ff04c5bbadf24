#include "widgets/form.h"

#include <QLabel>
#include <QVBoxLayout>

namespace spinsketch::ui {

Form::Form(QWidget* parent) : QWidget(parent), m_rows(new QVBoxLayout(this))
{
    m_rows->setContentsMargins({});
}

void Form::setSpacing(int spacing)
{
    m_rows->setSpacing(spacing);
}

QWidget* Form::addControls(QWidget* label, const std::vector<QWidget*>& controls)
{
    auto* row = new QWidget;
    auto* line = new QHBoxLayout(row);
    line->setContentsMargins({});
    line->setSpacing(4);
    if (label != nullptr) { // One width for all, so that forms line up with each other too.
        label->setFixedWidth(
            std::max(label->sizeHint().width(), fontMetrics().horizontalAdvance("Gradient raster") + 4));
        line->addWidget(label);
    }
    for (QWidget* control : controls)
        line->addWidget(control, 1);
    m_rows->addWidget(row);
    return row;
}

QWidget* Form::addRow(const QString& label, QWidget* control)
{
    if (control->accessibleName().isEmpty())
        control->setAccessibleName(label);
    return addControls(new QLabel(label), {control});
}

} // namespace spinsketch::ui
