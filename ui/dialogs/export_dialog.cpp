#include "dialogs/export_dialog.h"

#include "base/background.h"
#include "base/conversions.h"
#include "widgets/number_field.h"
#include "widgets/prompts.h"

#include <spinsketch/formats/design_file.h>
#include <spinsketch/formats/report.h>
#include <spinsketch/model/validation.h>

#include <QCheckBox>
#include <QComboBox>
#include <QLabel>
#include <QMessageBox>
#include <QSettings>

namespace spinsketch::ui {

ExportDialog::ExportDialog(ScenePtr scene, const QString& name, QWidget* parent)
    : LiveDialog(tr("Export Waveform"), tr("Export…"), parent), m_scene(std::move(scene))
{
    QStringList titles;
    for (const FormatInfo& info : writableFormats)
        titles << toText(info.title);
    m_format = addChoice("format", tr("Format"), titles);
    m_format->setCurrentIndex(
        std::max(0, static_cast<int>(titles.indexOf(QSettings().value("exportFormat").toString()))));
    m_name = new QLineEdit(name);
    m_name->setObjectName("name");
    form().addRow(tr("Name"), m_name);
    connect(m_name, &QLineEdit::textEdited, this, &ExportDialog::recompute);
    m_dwell = addNumber("dwell", tr("Dwell"), Dimension::Raster, tr("chosen to cost under 0.1°"),
                        tr("The length of one sample"));
    m_version =
        addChoice("version", tr("Version"), {"1.4.1", "1.5.0"}, tr("1.4.1 is read by the most software"));

    QStringList roles{tr("from the target")};
    for (const auto& role : pulseRoleNames)
        roles << toText(role.name);
    m_role = addChoice("role", tr("Role"), roles, tr("What the pulse is for, as stated in the file"));
    m_deadTime =
        addNumber("deadTime", tr("Dead time"), Dimension::Raster, {},
                  tr("The pause that the transmitter needs before rf. It is saved with the hardware."));
    m_deadTime->showValue(m_scene->design.hardware.rfDeadTimeUs);
    m_ringdown = addNumber("ringdown", tr("Ringdown"), Dimension::Raster, {},
                           tr("The pause that the coil needs after rf. It is saved with the hardware."));
    m_ringdown->showValue(m_scene->design.hardware.rfRingdownUs);
    m_rephaser = new QCheckBox(tr("Add the rephaser"));
    m_rephaser->setObjectName("rephaser");
    m_rephaser->setChecked(true);
    m_rephaser->setToolTip(tr("The lobe that undoes the slice's linear phase, as a block of its own"));
    form().addRow(QString(), m_rephaser);
    connect(m_rephaser, &QCheckBox::clicked, this, &ExportDialog::recompute);
    m_negate = new QCheckBox(tr("Negate phase"));
    m_negate->setObjectName("negatePhase");
    m_negate->setToolTip(tr("For a console whose phase runs the other way. If an off-centre slice or band "
                            "lands on the wrong side, switch this."));
    form().addRow(QString(), m_negate);
    connect(m_negate, &QCheckBox::clicked, this, &ExportDialog::recompute);

    m_summary = new QLabel;
    m_summary->setObjectName("summary");
    m_summary->setTextInteractionFlags(Qt::TextSelectableByMouse);
    m_summary->setFrameShape(QFrame::StyledPanel);
    m_summary->setAutoFillBackground(true);
    m_summary->setBackgroundRole(QPalette::Base);
    m_summary->setMargin(8);
    form().addControls(nullptr, {m_summary});
    recompute();
}

const FormatInfo& ExportDialog::format() const
{
    return writableFormats.at(static_cast<std::size_t>(m_format->currentIndex()));
}

Hardware ExportDialog::hardware() const
{
    Hardware result = m_scene->design.hardware;
    result.rfDeadTimeUs = m_deadTime->value().value_or(0);
    result.rfRingdownUs = m_ringdown->value().value_or(0);
    return result;
}

LiveDialog::Work ExportDialog::work()
{
    const bool isPulseq = format().format == WaveformFormat::Pulseq;
    const bool hasDwell = !isPulseq && format().format != WaveformFormat::SegmentCsv;
    Form::setRowVisible(m_dwell, hasDwell);
    Form::setRowVisible(m_role, isPulseq || format().format == WaveformFormat::Bruker);
    for (QWidget* widget : std::initializer_list<QWidget*>{m_version, m_deadTime, m_ringdown})
        Form::setRowVisible(widget, isPulseq);

    ExportOptions options{format().format, m_name->text().toStdString(), m_negate->isChecked(),
                          static_cast<PulseqVersion>(m_version->currentIndex())};
    if (m_role->currentIndex() > 0)
        options.role = static_cast<PulseRole>(m_role->currentIndex() - 1);
    options.dwellUs = hasDwell ? m_dwell->value() : std::nullopt;
    const std::vector<Zone> zones = zonesOf(m_scene->design);
    const bool takesRephaser = isPulseq && m_scene->pulse().hasGradient() &&
                               std::any_of(zones.begin(), zones.end(), [](const Zone& zone) {
                                   return ruleOf(zone.target.goal).freesLinearPhase;
                               });
    Form::setRowVisible(m_rephaser, takesRephaser);
    options.addsRephaser = takesRephaser && m_rephaser->isChecked();
    return [this, scene = m_scene, limits = hardware(), options](const std::stop_token& stop) {
        Design design = scene->design;
        design.hardware = limits;
        validate(limits);
        Export result = exportWaveform(scene->pulse(), design, options, stop);
        const double errorDeg = measureError(result.asWritten, design, Scrutiny::Full, stop).worstDeg;
        return [this, result = std::move(result), errorDeg] {
            m_export = result;
            showSummary(errorDeg);
            return true;
        };
    };
}

void ExportDialog::showSummary(double worstErrorDeg)
{
    std::vector<FigureEntry> entries = consoleEntries(m_export, hardware());
    entries.push_back({{}, "Worst error as written", angleText(worstErrorDeg), {}});
    QString html = "<b>" + tr("For the console") + "</b><table style='margin-top: 4px'>";
    for (const FigureEntry& entry : entries)
        if (!entry.text.empty())
            html += QString("<tr><td style='padding-right: 18px'>%1</td><td>%2</td></tr>")
                        .arg(toText(entry.label), toText(entry.text));
    m_summary->setText(html + "</table>");
    showNotes(toTexts(m_export.warnings));
}

void ExportDialog::accept()
{
    QString suggestion = m_name->text().simplified();
    const QString extension = toText(format().extensions).section(' ', 0, 0);
    const QString path =
        askWhereToSave(this, windowTitle(), suggestion.replace('/', '-'),
                       {QString("%1 (*%2)").arg(toText(format().title), extension), tr("All files (*)")});
    if (path.isEmpty())
        return;
    const std::vector<OutputFile> files = m_export.filesAt(toPath(path));
    QStringList names;
    for (const OutputFile& file : files)
        names << toText(displayName(file.path.filename()));
    std::error_code ignored;
    if (files.size() > 1 && exists(files[1].path, ignored) &&
        QMessageBox::question(
            this, windowTitle(),
            tr("The gradient goes into %1, which exists. Replace it?").arg(names[1].toHtmlEscaped())) !=
            QMessageBox::Yes)
        return;
    if (!attempt(this, [&] { inBackground([&] { writeOutputs(files); }); }))
        return;
    m_written = names;
    QSettings().setValue("exportFormat", toText(format().title));
    QDialog::accept();
}

} // namespace spinsketch::ui
