#include "dialogs/live_dialog.h"

#include "engine/engine.h"
#include "panels/note_label.h"
#include "panels/number_field.h"

#include <QComboBox>
#include <QDialogButtonBox>
#include <QKeyEvent>
#include <QPushButton>
#include <QVBoxLayout>

namespace spinsketch::ui {

LiveDialog::LiveDialog(const QString& title, const QString& acceptText, QWidget* parent)
    : QDialog(parent), m_form(new Form), m_columns(new QHBoxLayout), m_notes(new NoteLabel("notes"))
{
    setWindowTitle(title);
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Cancel);
    m_accept = buttons->addButton(acceptText, QDialogButtonBox::AcceptRole);
    m_accept->setObjectName("accept");
    buttons->button(QDialogButtonBox::Cancel)->setAutoDefault(false);
    m_accept->setDefault(true);
    connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);

    m_form->setMinimumWidth(30 * fontMetrics().height());
    m_notes->setFixedWidth(m_form->minimumWidth());
    auto* column = new QVBoxLayout(this);
    column->setSizeConstraint(QLayout::SetFixedSize);
    auto* left = new QVBoxLayout;
    left->addWidget(m_form);
    left->addWidget(m_notes);
    left->addStretch();
    m_columns->addLayout(left);
    column->addLayout(m_columns);
    column->addWidget(buttons);
    connect(&m_worker, &LatestJob::failed, this, [this](const QString& place, const QString& reason) {
        refuse(Problem{place, reason}.text());
    });
}

void LiveDialog::recompute()
{
    m_accept->setEnabled(false);
    m_worker.submit([this, job = work(), request = ++m_request](const std::stop_token& stop) {
        m_worker.post([this, request, show = job(stop)] {
            if (request == m_request)
                m_accept->setEnabled(show());
        });
    });
}

void LiveDialog::refuse(const QString& message)
{
    ++m_request;
    m_accept->setEnabled(false);
    showNotes({message});
}

void LiveDialog::addSidePanel(QWidget* panel)
{
    m_columns->addWidget(panel, 1);
}

void LiveDialog::showNotes(const QStringList& notes, bool areWarnings)
{
    m_notes->setForegroundRole(areWarnings ? warningRole : QPalette::WindowText);
    m_notes->showNote(notes.join('\n'));
}

QComboBox* LiveDialog::addChoice(const char* id, const QString& label, const QStringList& options,
                                 const QString& tip)
{
    auto* box = new QComboBox;
    box->setObjectName(id);
    box->setToolTip(tip);
    box->addItems(options);
    m_form->addRow(label, box);
    connect(box, &QComboBox::activated, this, &LiveDialog::recompute);
    return box;
}

NumberField* LiveDialog::addNumber(const char* id, const QString& label, const QString& unit,
                                   const QString& whenEmpty, const QString& tip)
{
    auto* field = new NumberField(id, label, unit);
    field->setPlaceholderText(whenEmpty);
    field->setToolTip(tip);
    m_form->addRow(label, field);
    connect(field, &NumberField::entered, this, &LiveDialog::recompute);
    connect(field, &NumberField::mistyped, this, [this, label](const QString& reason) {
        refuse(Problem{label, reason}.text());
    });
    // The outcome follows the typing, so that the button is ready when the hand reaches it.
    connect(field, &QLineEdit::textEdited, field, &NumberField::enterIfComplete);
    return field;
}

void LiveDialog::keyPressEvent(QKeyEvent* event)
{
    if (m_accept->isEnabled() || (event->key() != Qt::Key_Return && event->key() != Qt::Key_Enter))
        QDialog::keyPressEvent(event);
}

} // namespace spinsketch::ui
