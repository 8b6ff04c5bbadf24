#include "dialogs/job_dialog.h"

#include "base/conversions.h"
#include "style/theme.h"

#include <spinsketch/support/input_error.h>
#include <spinsketch/synthesis/jobs.h>

#include <QComboBox>
#include <QLineEdit>
#include <QListWidget>
#include <QPushButton>
#include <QScreen>

namespace spinsketch::ui {
namespace {

bool differsFromItsForm(const Design& design)
{
    try {
        return !posesSameProblem(designOf(*design.job), design);
    } catch (const InputError&) {
        return true;
    }
}

/// In the terms of the job's field.
QString summaryOf(const Design& design)
{
    if (design.job->kind == JobKind::Slice)
        return QObject::tr("Everything else within ±%1 mm is left alone.").arg(design.hardware.lengthMm);
    if (design.units.of(Dimension::Offset).law != Unit::Law::FromCarrier)
        return {};
    return QObject::tr("Play it with the carrier at %1 ppm.").arg(design.spectrometer.carrierPpm);
}

} // namespace

JobDialog::JobDialog(const std::optional<Design>& edited, QWidget* parent)
    : LiveDialog(edited ? tr("Edit Job") : tr("New Design"), edited ? tr("Apply") : tr("Create"), parent),
      m_kinds(new QListWidget),
      m_export(
          addAcceptButton("acceptAndExport", edited ? tr("Apply and Export…") : tr("Create and Export…")))
{
    const std::vector<std::pair<QString, QString>> kinds{
        // After the first, in the order of JobKind.
        {"sketch", tr("Free sketch\nDraw any rotation over ε or s")},
        {"broadband", tr("Broadband pulse\nThe same over all shifts")},
        {"band", tr("Band-selective pulse\nTurn one band, leave others")},
        {"slice", tr("Slice\nOne or several, in mm")},
        {"qubit", tr("Qubit gate\nRobust to drive and detuning")}};
    const int line = fontMetrics().height();
    m_kinds->setObjectName("kinds");
    m_kinds->setAccessibleName(tr("Kind of design"));
    m_kinds->setIconSize({5 * line, 3 * line});
    m_kinds->setSpacing(3);
    m_kinds->setFixedWidth(20 * line);
    m_kinds->setMinimumHeight(std::min(31 * line, screen()->availableSize().height() - 7 * line));
    m_kinds->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    for (const auto& [id, text] : kinds)
        m_kinds->addItem(new QListWidgetItem(themedIcon("job-" + id), text));
    m_kinds->item(0)->setHidden(edited.has_value());
    m_kinds->setCurrentRow(edited ? static_cast<int>(edited->job->kind) + 1 : 0);
    addSidePanel(m_kinds, true);
    connect(m_kinds, &QListWidget::currentRowChanged, this, &JobDialog::recompute);
    connect(m_export, &QPushButton::clicked, this, [this] {
        m_wantsExport = true;
        accept();
    });

    std::optional<Design> current = edited;
    // The one number that is often changed in the panel.
    if (current && current->job->kind != JobKind::Qubit && differsFromItsForm(*current))
        current->job->answers["spectrometer"] =
            Notation(Dimension::Larmor).text(current->spectrometer.protonMhz);
    m_dropsEdits = current && differsFromItsForm(*current);
    for (const auto& [kind, name] : jobKindNames)
        addQuestions(current && current->job->kind == kind ? *current->job : JobForm{kind, {}});
    recompute();
}

void JobDialog::addQuestions(const JobForm& answered)
{
    for (const JobQuestion& question : questionsOf(answered.kind)) {
        const QString answer = toText(answerTo(question, answered));
        QWidget* field = nullptr;
        if (question.choices.empty()) {
            auto* box = new QLineEdit(answer);
            box->setPlaceholderText(toText(question.whenEmpty));
            connect(box, &QLineEdit::textEdited, this, &JobDialog::recompute);
            form().addRow(toText(question.label), field = box);
        } else {
            QComboBox* box = addChoice("", toText(question.label),
                                       toTexts({question.choices.begin(), question.choices.end()}));
            box->setCurrentText(answer);
            field = box;
        }
        field->setObjectName(toText(nameOf(jobKindNames, answered.kind)) + '.' + toText(question.key));
        field->setToolTip(toText(question.help));
        m_fields.emplace_back(answered.kind, field);
    }
}

QString JobDialog::title() const
{
    return m_design ? toText(nameOf(jobKindNames, m_design->job->kind)) : tr("Untitled");
}

LiveDialog::Work JobDialog::work()
{
    std::optional<JobForm> job;
    if (m_kinds->currentRow() > 0)
        job = JobForm{static_cast<JobKind>(m_kinds->currentRow() - 1), {}};
    m_export->setVisible(job.has_value());
    for (const auto& [kind, field] : m_fields) {
        Form::setRowVisible(field, job && job->kind == kind);
        const auto* choice = qobject_cast<QComboBox*>(field);
        if (job && job->kind == kind)
            job->answers[field->objectName().section('.', 1).toStdString()] =
                (choice != nullptr ? choice->currentText() : field->property("text").toString().trimmed())
                    .toStdString();
    }
    return [this, job](const std::stop_token&) {
        return [this, design = job ? std::optional(designOf(*job)) : std::nullopt] {
            m_design = design;
            if (m_dropsEdits)
                showNotes({tr("The design was edited since this form made it. Apply drops those edits; Undo "
                              "brings them back.")});
            else
                showNotes({design ? summaryOf(*design)
                                  : tr("Start from a flat 90° over ε, and draw. The Fourier series of Pryor "
                                       "and Khaneja follows your hand.")},
                          false);
            return true;
        };
    };
}

} // namespace spinsketch::ui
