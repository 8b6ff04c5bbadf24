#include "style/theme.h"

#include "style/ink.h"

#include <QApplication>
#include <QFile>
#include <QFontInfo>
#include <QIconEngine>
#include <QPainter>
#include <QProxyStyle>
#include <QSettings>
#include <QStyleOption>
#include <QSvgRenderer>
#include <QToolTip>
#include <QWidget>

static void loadSpinsketchResources()
{
    Q_INIT_RESOURCE(resources); // This macro works only outside namespaces.
}

namespace spinsketch::ui {
namespace {

class TintedSvgEngine : public QIconEngine {
public:
    explicit TintedSvgEngine(QByteArray svg) : m_svg(std::move(svg)) {}

    void paint(QPainter* painter, const QRect& rect, QIcon::Mode mode, QIcon::State /*state*/) override
    {
        const QColor colour = QApplication::palette().color(
            mode == QIcon::Disabled ? QPalette::Disabled : QPalette::Active, QPalette::ButtonText);
        QSvgRenderer(QByteArray(m_svg).replace("currentColor", colour.name().toLatin1()))
            .render(painter, rect);
    }

    QPixmap pixmap(const QSize& size, QIcon::Mode mode, QIcon::State state) override
    {
        QPixmap result(size);
        result.fill(Qt::transparent);
        QPainter painter(&result);
        paint(&painter, result.rect(), mode, state);
        return result;
    }

    QList<QSize> availableSizes(QIcon::Mode /*mode*/, QIcon::State /*state*/) override
    {
        return {{32, 32}, {64, 64}};
    }
    QIconEngine* clone() const override { return new TintedSvgEngine(m_svg); }

private:
    QByteArray m_svg;
};

void outline(QPainter& painter, const QRectF& bounds, const QColor& colour, const QBrush& fill)
{
    painter.save();
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(colour);
    painter.setBrush(fill);
    painter.drawRoundedRect(bounds.adjusted(0.5, 0.5, -0.5, -0.5), 2, 2);
    painter.restore();
}

/// Fusion, but the focus, a chosen button and an empty check box can be made out on a dark palette too.
class ClearerFusion : public QProxyStyle {
public:
    ClearerFusion() : QProxyStyle("Fusion") {}

    int styleHint(StyleHint hint, const QStyleOption* option, const QWidget* widget,
                  QStyleHintReturn* data) const override
    {
        return hint == SH_DialogButtonBox_ButtonsHaveIcons
                   ? 0
                   : QProxyStyle::styleHint(hint, option, widget, data);
    }

    QIcon standardIcon(StandardPixmap icon, const QStyleOption* option, const QWidget* widget) const override
    {
        return icon == SP_ToolBarHorizontalExtensionButton ? themedIcon("closed")
                                                           : QProxyStyle::standardIcon(icon, option, widget);
    }

    void drawComplexControl(ComplexControl control, const QStyleOptionComplex* option, QPainter* painter,
                            const QWidget* widget) const override
    {
        QProxyStyle::drawComplexControl(control, option, painter, widget);
        if ((control == CC_ToolButton || control == CC_Slider) && widget != nullptr &&
            hasKeyboardFocus(*widget))
            outline(*painter, option->rect, option->palette.color(QPalette::Highlight), Qt::NoBrush);
    }

    void drawPrimitive(PrimitiveElement element, const QStyleOption* option, QPainter* painter,
                       const QWidget* widget) const override
    {
        QProxyStyle::drawPrimitive(element, option, painter, widget);
        const bool isChosen = (element == PE_PanelButtonCommand || element == PE_PanelButtonTool) &&
                              option->state.testFlag(State_On);
        if (!isChosen && element != PE_IndicatorCheckBox)
            return;
        const QColor accent = option->palette.color(QPalette::Highlight);
        outline(*painter, option->rect,
                isChosen ? accent : withAlpha(option->palette.color(QPalette::Text), 0.3),
                isChosen ? QBrush(withAlpha(accent, 0.18)) : Qt::NoBrush);
    }
};

void applyTheme(Theme theme)
{
    QApplication::setPalette(paletteOf(theme));
    QToolTip::setPalette(paletteOf(theme));
}

} // namespace

QPalette paletteOf(Theme theme)
{
    const auto pick = [&](QRgb light, QRgb dark) {
        return QColor::fromRgb(theme == Theme::Dark ? dark : light);
    };
    const QColor text = pick(0x1f2430, 0xe4e6eb);
    QPalette palette(pick(0xf8f9fb, 0x363a44), pick(0xf0f1f4, 0x282b33));
    for (const auto role :
         {QPalette::WindowText, QPalette::Text, QPalette::ButtonText, QPalette::ToolTipText}) {
        palette.setColor(role, text);
        palette.setColor(QPalette::Disabled, role, pick(0xa0a5ae, 0x767c88));
    }
    palette.setColor(QPalette::Base, pick(0xffffff, 0x1b1d23));
    palette.setColor(QPalette::ToolTipBase, pick(0xffffff, 0x363a44));
    palette.setColor(QPalette::AlternateBase, pick(0xf6f7f9, 0x22252c));
    palette.setColor(QPalette::PlaceholderText, pick(0x626a78, 0x9fa6b3));
    palette.setColor(QPalette::Highlight, pick(0x5b4bd0, 0x7667e6));
    palette.setColor(QPalette::HighlightedText, Qt::white);
    palette.setColor(QPalette::Link, pick(0x5b4bd0, 0xa69bff));
    palette.setColor(QPalette::Mid, pick(0xd5d8de, 0x434854));
    palette.setColor(warningRole, inkColour(Ink::Warning, palette));
    return palette;
}

void setUpApplication()
{
    loadSpinsketchResources();
    QApplication::setOrganizationName("spinsketch");
    QApplication::setApplicationName("spinsketch");
    QApplication::setApplicationDisplayName("Spinsketch");
    QApplication::setApplicationVersion(SPINSKETCH_VERSION);
    QApplication::setDesktopFileName("spinsketch");
    QApplication::setWindowIcon(themedIcon("spinsketch"));

    // DejaVu is what a desktop without a font of its own falls back on, and it is very wide.
    if (QFont font = QApplication::font(); QFontInfo(font).family() == "DejaVu Sans") {
        font.setFamilies({"Inter", "DejaVu Sans"});
        font.setPointSize(9);
        QApplication::setFont(font);
    }
    const bool isDark = QSettings().value("dark", currentTheme() == Theme::Dark).toBool();
    QApplication::setStyle(new ClearerFusion);
    applyTheme(isDark ? Theme::Dark : Theme::Light);
}

Theme currentTheme()
{
    return QApplication::palette().color(QPalette::Window).lightness() < 128 ? Theme::Dark : Theme::Light;
}

void chooseTheme(Theme theme)
{
    QSettings().setValue("dark", theme == Theme::Dark);
    applyTheme(theme);
}

bool hasKeyboardFocus(const QWidget& widget)
{
    return widget.hasFocus() && widget.window()->testAttribute(Qt::WA_KeyboardFocusChange);
}

QIcon themedIcon(const QString& name)
{
    QFile file(":/icons/" + name + ".svg");
    return file.open(QIODevice::ReadOnly) ? QIcon(new TintedSvgEngine(file.readAll())) : QIcon();
}

} // namespace spinsketch::ui
