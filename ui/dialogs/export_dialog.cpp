#include "dialogs/export_dialog.h"

#include "base/background.h"
#include "base/conversions.h"
#include "widgets/number_field.h"
#include "widgets/prompts.h"

#include <spinsketch/formats/design_file.h>
#include <spinsketch/formats/report.h>
#include <spinsketch/model/validation.h>
#include <spinsketch/support/input_error.h>

#include <QCheckBox>
#include <QComboBox>
#include <QLabel>
#include <QMessageBox>
#include <QRegularExpression>
#include <QSettings>

namespace spinsketch::ui {

namespace {

/// That of the job's field, else the one last used.
QString usualFormatOf(const Design& design)
{
    QString last = QSettings().value("exportFormat").toString();
    if (!design.job)
        return last;
    const JobKind kind = design.job->kind;
    const auto console = design.job->answers.find("console");
    const bool isVarian = console != design.job->answers.end() && console->second == "Varian";
    if (kind == JobKind::Slice || kind == JobKind::Qubit)
        return toText(infoOf(kind == JobKind::Slice ? WaveformFormat::Pulseq : WaveformFormat::Iq).title);
    return design.hardware.negatesPhase || isVarian
               ? toText(infoOf(isVarian ? WaveformFormat::Varian : WaveformFormat::Bruker).title)
               : last;
}

/// "10 µs at 120 W". Throws InputError.
std::optional<PowerReference> referenceOf(const QString& text)
{
    static const QRegularExpression between(R"(\s*(?:\bat\b|@|;|,\s)\s*|(?<=s)\s+(?=\d))");
    const QStringList parts = text.trimmed().split(between, Qt::SkipEmptyParts);
    if (parts.isEmpty())
        return std::nullopt;
    return within(ExportDialog::tr("Hard 90°").toStdString(), [&] {
        const auto read = [&](const Notation& notation, int index) {
            return notation.valueOf(notation.read(parts[index].toStdString()));
        };
        const PowerReference reference =
            parts.size() == 2 ? PowerReference{read(Dimension::Duration, 0), read(Dimension::Power, 1)}
                              : PowerReference();
        if (reference.hard90Us <= 0 || reference.watts <= 0)
            throw InputError(
                "", ExportDialog::tr("give its length and its power, such as 12 µs at 150 W").toStdString());
        return reference;
    });
}

} // namespace

ExportDialog::ExportDialog(ScenePtr scene, const QString& name, QWidget* parent)
    : LiveDialog(tr("Export Waveform"), tr("Export…"), parent), m_scene(std::move(scene))
{
    QStringList titles;
    for (const FormatInfo& info : allWritableFormats)
        titles << toText(info.title);
    m_format = addChoice("format", tr("Format"), titles);
    m_format->setCurrentIndex(std::max(0, static_cast<int>(titles.indexOf(usualFormatOf(m_scene->design)))));
    m_name = new QLineEdit(name);
    m_name->setObjectName("name");
    form().addRow(tr("Name"), m_name);
    connect(m_name, &QLineEdit::textEdited, this, &ExportDialog::recompute);
    m_dwell = addNumber("dwell", tr("Dwell"), Dimension::Raster, tr("chosen to cost under 0.1°"),
                        tr("The length of one sample"));
    m_software =
        addChoice("software", tr("Software"), {"TopSpin", "ParaVision"}, tr("They read different headers"));
    m_software->setCurrentIndex(m_scene->pulse().hasGradient() ? 1 : 0);
    addPulseqRows();
    m_reference = new QLineEdit;
    m_reference->setObjectName("reference");
    m_reference->setPlaceholderText(tr("for the power, such as 12 µs at 150 W"));
    form().addRow(tr("Hard 90°"), m_reference);
    connect(m_reference, &QLineEdit::textEdited, this, &ExportDialog::recompute);

    m_negate = new QCheckBox(tr("Negate phase"));
    m_negate->setObjectName("negatePhase");
    m_negate->setToolTip(tr("For a console whose phase runs the other way. If an off-centre slice or band "
                            "lands on the wrong side, switch this. It is saved with the hardware."));
    m_negate->setChecked(m_scene->design.hardware.negatesPhase);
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

void ExportDialog::addPulseqRows()
{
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
}

const FormatInfo& ExportDialog::format() const
{
    return allWritableFormats.at(static_cast<std::size_t>(m_format->currentIndex()));
}

Hardware ExportDialog::hardware() const
{
    Hardware result = m_scene->design.hardware;
    result.rfDeadTimeUs = m_deadTime->value().value_or(0);
    result.rfRingdownUs = m_ringdown->value().value_or(0);
    result.negatesPhase = m_negate->isChecked();
    return result;
}

/// Also shows only the rows that the format has a use for.
ExportOptions ExportDialog::options()
{
    const bool isPulseq = format().format == WaveformFormat::Pulseq;
    const bool hasDwell = format().format != WaveformFormat::SegmentCsv;
    Form::setRowVisible(m_software, format().format == WaveformFormat::Bruker);
    Form::setRowVisible(m_negate, format().isForConsole || format().format == WaveformFormat::Simpson);
    Form::setRowVisible(m_reference, format().format == WaveformFormat::Bruker ||
                                         format().format == WaveformFormat::Varian);
    m_dwell->setPlaceholderText(isPulseq ? "1 µs"
                                : format().format == WaveformFormat::Iq
                                    ? toText(durationText(m_scene->design.hardware.rfRasterUs))
                                    : tr("chosen to cost under 0.1°"));
    Form::setRowVisible(m_dwell, hasDwell);
    Form::setRowVisible(m_role, isPulseq || format().format == WaveformFormat::Bruker);
    for (QWidget* widget : std::initializer_list<QWidget*>{m_version, m_deadTime, m_ringdown})
        Form::setRowVisible(widget, isPulseq);

    ExportOptions options{format().format, m_name->text().toStdString(),
                          m_negate->isChecked() && m_negate->isVisibleTo(this),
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
    options.isForParaVision = format().format == WaveformFormat::Bruker && m_software->currentIndex() == 1;
    return options;
}

LiveDialog::Work ExportDialog::work()
{
    const ExportOptions chosen = options();
    return [this, scene = m_scene, limits = hardware(), chosen,
            reference = m_reference->isVisibleTo(this) ? m_reference->text()
                                                       : QString()](const std::stop_token& stop) {
        ExportOptions options = chosen;
        options.reference = referenceOf(reference);
        Design design = scene->design;
        design.hardware = limits;
        validate(limits);
        Export result = exportWaveform(scene->pulse(), design, options, stop);
        const ErrorSummary error = measureError(result.asWritten, design, Scrutiny::Full, stop);
        const FigureEntry headline =
            headlineError({.worstErrorDeg = error.worstDeg, .zones = error.zones}, design);
        return [this, result = std::move(result), headline] {
            m_export = result;
            showSummary(headline);
            return true;
        };
    };
}

void ExportDialog::showSummary(const FigureEntry& headline)
{
    std::vector<FigureEntry> entries = consoleEntries(m_export, hardware());
    const Design& design = m_scene->design;
    if (design.job && design.job->kind == JobKind::Qubit) // It has no nucleus.
        std::erase_if(entries, [](const FigureEntry& entry) {
            return entry.key == "peak_rf_ut" || entry.key == "hard_90_us";
        });
    if (design.units.of(Dimension::Offset).law == Unit::Law::FromCarrier)
        entries.insert(entries.begin(),
                       {{}, "Carrier", Notation(Dimension::Shift).text(design.spectrometer.carrierPpm), {}});
    const std::string label = std::string(headline.label) + " as written";
    entries.push_back({{}, label, headline.text, {}});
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
    const std::optional<PulseRole> role = m_export.header.role;
    const QString extension = !options().isForParaVision      ? toText(format().extensions).section(' ', 0, 0)
                              : role == PulseRole::Refocusing ? ".rfc"
                              : role == PulseRole::Inversion  ? ".inv"
                                                              : ".exc";
    const QString path =
        askWhereToSave(this, windowTitle(), suggestion.replace('/', '-'),
                       {QString("%1 (*%2)").arg(toText(format().title), extension), tr("All files (*)")});
    if (path.isEmpty())
        return;
    if (format().format == WaveformFormat::Bruker && namesParaVisionShape(toPath(path)) &&
        m_software->currentIndex() == 0) {
        m_software->setCurrentIndex(1); // The extension decides the header.
        Design design = m_scene->design;
        design.hardware = hardware();
        if (!attempt(this, [&] {
                m_export = inBackground(
                    [&, chosen = options()] { return exportWaveform(m_scene->pulse(), design, chosen); });
            }))
            return;
    }
    const std::vector<OutputFile> files = m_export.filesAt(toPath(path));
    QStringList names;
    for (const OutputFile& file : files) {
        names << toText(displayName(file.path.filename()));
        if (std::error_code ignored;
            names.size() > 1 && exists(file.path, ignored) &&
            QMessageBox::question(this, windowTitle(),
                                  tr("A part of the waveform goes into %1, which exists. Replace it?")
                                      .arg(names.back().toHtmlEscaped())) != QMessageBox::Yes)
            return;
    }
    if (!attempt(this, [&] { inBackground([&] { writeOutputs(files); }); }))
        return;
    m_written = names;
    QSettings().setValue("exportFormat", toText(format().title));
    QDialog::accept();
}

} // namespace spinsketch::ui
