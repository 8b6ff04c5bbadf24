#pragma once

#include <QLineEdit>

#include <optional>

namespace spinsketch::ui {

/// A box that leaves Undo and Redo to the document unless it holds unfinished typing.
class TextField : public QLineEdit {
public:
    using QLineEdit::QLineEdit;

protected:
    bool event(QEvent* event) override;
};

/// A box for one number of any size, with its unit. It takes a decimal point or comma, whatever the locale,
/// and leaves ranges to validation so that a refusal can say why. Up and Down step the second significant
/// digit.
class NumberField : public TextField {
    Q_OBJECT

public:
    NumberField(const QString& id, const QString& name, QString unit = {}, QWidget* parent = nullptr);

    /// Leaves alone what the user is in the middle of typing.
    void showValue(std::optional<double> value);
    /// What was last shown or entered.
    std::optional<double> value() const { return m_value; }
    /// Enters the text now, and leaves it as typed, if it already is a value.
    void enterIfComplete();
    void setWhole(bool isWhole) { m_isWhole = isWhole; }

    QSize sizeHint() const override { return {60, QLineEdit::sizeHint().height()}; }
    QSize minimumSizeHint() const override { return {30, QLineEdit::sizeHint().height()}; }

signals:
    /// Empty if the box was cleared.
    void entered(std::optional<double> value);
    void mistyped(const QString& reason);

protected:
    void keyPressEvent(QKeyEvent* event) override;

private:
    /// The text without its unit, and what that unit is in the box's own: "2 ms" in a box of µs is "2" and
    /// 1000.
    std::pair<QString, double> typedDigitsAndFactor() const;
    std::optional<double> typedValue() const;
    /// Why the text is no value, if it is none.
    QString objection() const;
    void commit();

    QString m_unit;
    std::optional<double> m_value;
    bool m_isWhole = false;
    bool m_isEntered = false;
};

/// Empty unless the whole text is a finite number.
std::optional<double> typedNumber(const QString& text);

} // namespace spinsketch::ui
