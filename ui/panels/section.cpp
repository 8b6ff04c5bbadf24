#include "panels/section.h"

#include "panels/form.h"
#include "panels/note_label.h"
#include "panels/number_field.h"
#include "style/theme.h"

#include <QComboBox>
#include <QSettings>
#include <QSlider>
#include <QToolButton>
#include <QVBoxLayout>

namespace spinsketch::ui {
namespace {

constexpr int sliderSteps = 400;

bool applies(const std::function<bool(const Design&)>& test, const Design& design)
{
    return !test || test(design);
}

} // namespace

Section::Section(Workbench& workbench, const QString& title, QStringList keys, bool startsOpen,
                 QWidget* parent)
    : QWidget(parent),
      m_workbench(workbench),
      m_keys(std::move(keys)),
      m_header(new QToolButton),
      m_form(new Form),
      m_note(new NoteLabel("problem"))
{
    QFont bold = font();
    bold.setWeight(QFont::DemiBold);
    m_header->setObjectName("section." + m_keys.front());
    m_header->setFont(bold);
    m_header->setText(title);
    m_header->setAutoRaise(true);
    m_header->setIconSize({12, 12});
    m_header->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);

    m_form->setContentsMargins(8, 2, 2, 8);
    m_form->setSpacing(4);
    m_form->layout()->addWidget(m_note);
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    column->setSpacing(0);
    column->addWidget(m_header);
    column->addWidget(m_form);

    const QString setting = "open/" + m_keys.front();
    setOpen(QSettings().value(setting, startsOpen).toBool());
    connect(m_header, &QToolButton::clicked, this, [this, setting] {
        setOpen(m_form->isHidden());
        QSettings().setValue(setting, !m_form->isHidden());
    });
    connect(&workbench.document(), &Document::designChanged, this, &Section::refresh);
    connect(&workbench, &Workbench::problemChanged, this, &Section::showProblem);
}

void Section::setOpen(bool isOpen)
{
    m_header->setIcon(themedIcon(isOpen ? "open" : "closed"));
    m_form->setHidden(!isOpen);
}

void Section::onRefresh(const Row& row, const std::function<void(const Design&)>& show)
{
    m_refreshers.emplace_back([test = row.applies, show](const Design& design) {
        if (applies(test, design))
            show(design);
    });
}

void Section::edit(const Row& row, const Document::Change& change)
{
    m_workbench.setTypingProblem(std::nullopt);
    if (applies(row.applies, m_workbench.design()))
        m_workbench.document().edit(tr("Change %1").arg(row.label), change);
}

void Section::addRow(const Row& row, const std::vector<QWidget*>& controls, QWidget* label)
{
    for (QWidget* control : controls) {
        control->installEventFilter(this);
        if (control->focusPolicy() == Qt::WheelFocus)
            control->setFocusPolicy(Qt::StrongFocus);
        if (control->toolTip().isEmpty())
            control->setToolTip(row.tip);
        if (control->accessibleName().isEmpty())
            control->setAccessibleName(row.label);
    }
    if (label == nullptr && !row.label.isEmpty())
        label = new QLabel(row.label);
    if (label != nullptr)
        label->setToolTip(row.tip);
    m_rows.push_back({row, m_form->addControls(label, controls), new NoteLabel("problem")});
    m_form->layout()->addWidget(m_rows.back().note);
}

NumberField* Section::makeField(const Row& row, const Number& number, const QString& idSuffix)
{
    auto* field = new NumberField(row.key + idSuffix, row.label + idSuffix, number.unit);
    field->setPlaceholderText(number.whenEmpty);
    field->setWhole(number.isWhole);
    onRefresh(row, [field, get = number.get](const Design& design) { field->showValue(get(design)); });
    connect(field, &NumberField::entered, this, [this, row, set = number.set](std::optional<double> value) {
        edit(row, [&](Design& design) { set(design, value); });
    });
    connect(field, &NumberField::mistyped, this, [this, key = row.key](const QString& reason) {
        m_workbench.setTypingProblem(Problem{key, reason});
    });
    return field;
}

void Section::addNumber(const Row& row, const Number& number)
{
    addRow(row, {makeField(row, number)});
}

void Section::addSlider(const Row& row, const Number& number, const std::function<Range(const Design&)>& span)
{
    auto* slider = new QSlider(Qt::Horizontal);
    slider->setObjectName(row.key + ".slider");
    NumberField* field = makeField(row, number);
    field->setFixedWidth(fontMetrics().horizontalAdvance(number.unit.size() > 1 ? "00000 µs" : "000.0°") +
                         12);
    addRow(row, {slider, field});

    // Whole numbers get a step each. Other values lie on a logarithmic scale, rounded to two digits.
    onRefresh(row, [slider, number, span](const Design& design) {
        const Range range = span(design);
        const double value = range.clamp(number.get(design).value_or(range.high));
        const QSignalBlocker blocker(slider);
        slider->setRange(number.isWhole ? qRound(range.low) : 0,
                         number.isWhole ? qRound(range.high) : sliderSteps);
        slider->setSingleStep(number.isWhole ? 1 : sliderSteps / 40);
        slider->setPageStep(number.isWhole ? 4 : sliderSteps / 10);
        if (!slider->isSliderDown())
            slider->setValue(qRound(number.isWhole ? value
                                                   : sliderSteps * std::log(value / range.low) /
                                                         std::log(range.high / range.low)));
    });
    connect(slider, &QSlider::valueChanged, this, [this, slider, row, number, span](int step) {
        Document& document = m_workbench.document();
        if (!applies(row.applies, document.design()))
            return;
        const Range range = span(document.design());
        const double scaled =
            range.low * std::pow(range.high / range.low, static_cast<double>(step) / sliderSteps);
        const double value = number.isWhole ? step : QString::number(scaled, 'g', 2).toDouble();
        document.editInGesture(tr("Change %1").arg(row.label),
                               [&](Design& design) { number.set(design, value); });
        if (!slider->isSliderDown())
            document.endGesture();
    });
    connect(slider, &QSlider::sliderReleased, &m_workbench.document(), &Document::endGesture);
}

QComboBox* Section::addChoice(const Row& row, const QStringList& options,
                              const std::function<int(const Design&)>& get,
                              const std::function<void(Design&, int)>& set)
{
    auto* box = new QComboBox;
    box->setObjectName(row.key);
    box->addItems(options);
    box->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    addRow(row, {box});
    onRefresh(row, [box, get](const Design& design) { box->setCurrentIndex(get(design)); });
    connect(box, &QComboBox::activated, this,
            [this, row, set](int index) { edit(row, [&](Design& design) { set(design, index); }); });
    return box;
}

bool Section::eventFilter(QObject* control, QEvent* event)
{
    // The wheel scrolls the panel; it must not change whatever passes under the pointer.
    if (event->type() != QEvent::Wheel)
        return QWidget::eventFilter(control, event);
    event->ignore();
    return true;
}

void Section::refresh()
{
    const Design& design = m_workbench.design();
    for (const auto& show : m_refreshers)
        show(design);
    for (const Placed& placed : m_rows)
        placed.widget->setHidden(!applies(placed.row.applies, design));
}

void Section::showProblem()
{
    const std::optional<Problem> problem = m_workbench.problem();
    const bool isOurs = problem && m_keys.contains(problem->place.section('.', 0, 0));
    const QString place =
        isOurs ? QString(problem->place).replace("euler_deg", "angle_deg") : QString(); // They share a box.
    NoteLabel* chosen = isOurs ? m_note : nullptr;
    for (const Placed& placed : m_rows) {
        placed.note->hide();
        if (isOurs && place.startsWith(placed.row.key) && applies(placed.row.applies, m_workbench.design()))
            chosen = placed.note;
    }
    m_note->hide();
    if (chosen == nullptr)
        return;
    chosen->showNote(chosen == m_note ? problem->text() : problem->reason);
    setOpen(true);
}

} // namespace spinsketch::ui
