#include "panels/number_field.h"

#include <spinsketch/formats/text.h>

#include <QKeyEvent>
#include <QRegularExpression>

#include <cmath>

namespace spinsketch::ui {

std::optional<double> typedNumber(const QString& text)
{
    return parseNumber(text.trimmed().replace(',', '.').replace(u'−', '-').toStdString());
}

bool TextField::event(QEvent* event)
{
    if (event->type() == QEvent::ShortcutOverride) {
        const auto* key = static_cast<QKeyEvent*>(event);
        const bool isHistory = key->matches(QKeySequence::Undo) || key->matches(QKeySequence::Redo);
        if ((isHistory && !isModified()) ||
            key->keyCombination() == (Qt::CTRL | Qt::Key_E)) // Export, not "end of line".
            return false;
    }
    return QLineEdit::event(event);
}

NumberField::NumberField(const QString& id, const QString& name, QString unit, QWidget* parent)
    : TextField(parent), m_unit(std::move(unit))
{
    setObjectName(id);
    setAccessibleName(name);
    connect(this, &QLineEdit::editingFinished, this, &NumberField::commit);
}

void NumberField::showValue(std::optional<double> value)
{
    if (isModified() && hasFocus() && value == m_value)
        return;
    m_value = value;
    const QString gap = m_unit.isEmpty() || m_unit == "°" ? "" : " ";
    if (const QString shown = value ? QString::number(*value, 'g', 10) + gap + m_unit : QString();
        shown != text()) {
        setText(shown);
        setCursorPosition(0);
    }
    setModified(false);
}

std::pair<QString, double> NumberField::typedDigitsAndFactor() const
{
    struct OtherUnit {
        QString own;
        QString typed;
        double factor;
    };
    static const std::vector<OtherUnit> others{{"Hz", "kHz", 1e3}, {"Hz", "MHz", 1e6}, {"µs", "us", 1},
                                               {"µs", "ns", 1e-3}, {"µs", "ms", 1e3},  {"µs", "s", 1e6},
                                               {"ms", "µs", 1e-3}, {"ms", "us", 1e-3}, {"ms", "s", 1e3},
                                               {"mm", "cm", 10},   {"°", "deg", 1}};
    const QString typed = text().trimmed();
    const auto without = [&](const QString& unit) {
        return typed.endsWith(unit, Qt::CaseInsensitive) ? typed.chopped(unit.size()).trimmed() : typed;
    };
    for (const OtherUnit& other : others)
        if (other.own == m_unit && typed.endsWith(other.typed) && typedNumber(without(other.typed)))
            return {without(other.typed), other.factor};
    return {typedNumber(without(m_unit)) ? without(m_unit) : typed, 1};
}

std::optional<double> NumberField::typedValue() const
{
    const auto [digits, factor] = typedDigitsAndFactor();
    const std::optional<double> number = typedNumber(digits);
    return number && factor != 1 ? typedNumber(QString::number(*number * factor, 'g', 14)) : number;
}

QString NumberField::objection() const
{
    static const QRegularExpression grouped("^-?[1-9]\\d{0,2},\\d{3}$");
    const QString typed = typedDigitsAndFactor().first;
    const std::optional<double> number = typedValue();
    if (typed.isEmpty())
        return placeholderText().isEmpty() ? tr("a number is needed here") : QString();
    if (typed.contains(grouped))
        return tr("“%1” could mean decimals or thousands; write it with a point, or with no mark").arg(typed);
    if (!number)
        return tr("“%1” is not a number").arg(typed);
    return m_isWhole && *number != std::floor(*number) ? tr("“%1” is not a whole number").arg(typed)
                                                       : QString();
}

void NumberField::enterIfComplete()
{
    if (!objection().isEmpty())
        return;
    m_value = typedValue();
    m_isEntered = true;
    emit entered(m_value);
}

void NumberField::commit()
{
    if (!isModified())
        return;
    setModified(false);
    const std::optional<double> number = typedValue();
    const bool isNews = !std::exchange(m_isEntered, false) || number != m_value;
    if (const QString reason = objection(); !reason.isEmpty()) {
        emit mistyped(reason);
        return;
    }
    showValue(number);
    if (isNews)
        emit entered(number);
}

void NumberField::keyPressEvent(QKeyEvent* event)
{
    const int direction = event->key() == Qt::Key_Up ? 1 : event->key() == Qt::Key_Down ? -1 : 0;
    if (direction == 0 || !m_value) {
        QLineEdit::keyPressEvent(event);
        return;
    }
    const double size = std::abs(*m_value) * (1 + 1e-9 * direction * std::copysign(1.0, *m_value));
    const double step = m_isWhole ? 1 : std::pow(10, std::floor(std::log10(size > 0 ? size : 1)) - 1);
    setText(QString::number(*m_value + direction * step, 'g', 10));
    setModified(true);
    commit();
}

} // namespace spinsketch::ui
