#include "plots/picture_export.h"

#include "base/background.h"
#include "base/conversions.h"
#include "plots/sheet_view.h"
#include "style/theme.h"
#include "widgets/prompts.h"

#include <spinsketch/formats/design_file.h>
#include <spinsketch/formats/table.h>
#include <spinsketch/support/input_error.h>

#include <QAction>
#include <QApplication>
#include <QBuffer>
#include <QClipboard>
#include <QFileInfo>
#include <QPdfWriter>
#include <QSvgGenerator>

#include <fmt/format.h>

namespace spinsketch::ui {
namespace {

constexpr int dotsPerInch = 96;

double plainValue(const PlotAxis& axis, double value)
{
    return axis.scale == PlotAxis::Scale::Decades ? std::pow(10, value) : value;
}

/// Long form, since the curves of a sheet need not share their points.
std::string csvRowsOf(const Sheet& sheet)
{
    const auto cell = [](const QString& text) { return csvTextCell(text.toStdString()); };
    std::string text;
    if (sheet.map) {
        const PlotData& plot = *sheet.map;
        const ColourMap& map = *plot.map;
        auto value = map.values.begin();
        for (const double y : evenPoints(map.y, static_cast<std::size_t>(map.rows)))
            for (const double x : evenPoints(map.x, static_cast<std::size_t>(map.columns)))
                text += fmt::format("{},{},{:.10g},{},{:.10g},{:.10g}\n", cell(map.bar.title),
                                    cell(plot.x.title), plot.x.labelled(x), cell(plot.y.title),
                                    plot.y.labelled(y), plainValue(map.bar, *value++));
    }
    for (const PlotData& plot : sheet.lanes) {
        for (const Curve& curve : plot.curves) {
            const std::string before = cell(curve.name) + ',' + cell(plot.x.title);
            const std::string between = cell(plot.y.title);
            for (const QPointF& point : curve.points)
                text += fmt::format("{},{:.10g},{},{:.10g},\n", before,
                                    plainValue(plot.x, plot.x.labelled(point.x())), between,
                                    plainValue(plot.y, point.y()));
        }
    }
    return text;
}

void paintSheet(QPainter& painter, const Sheet& sheet, QSize size)
{
    SheetView view({}, sheet.lanes.size());
    view.setPalette(paletteOf(Theme::Light));
    view.setAttribute(Qt::WA_DontShowOnScreen);
    view.resize(size);
    view.setSheet(sheet);
    view.show();
    QApplication::sendPostedEvents(nullptr, QEvent::LayoutRequest);
    view.paintTo(painter);
}

void paintOn(QPaintDevice& device, const Picture& picture)
{
    QPainter painter(&device);
    painter.setRenderHints(QPainter::Antialiasing | QPainter::TextAntialiasing |
                           QPainter::LosslessImageRendering);
    painter.fillRect(QRect({}, picture.size), Qt::white);
    picture.paint(painter);
}

} // namespace

Picture pictureOf(const std::vector<Sheet>& sheets)
{
    const auto heightOf = [](const Sheet& sheet) {
        return 260 + 70 * std::max(0, static_cast<int>(sheet.lanes.size()) - 1);
    };
    QSize size(680, 0);
    for (const Sheet& sheet : sheets)
        size = {sheet.map && !sheet.lanes.empty() ? 900 : size.width(), size.height() + heightOf(sheet)};
    const auto paint = [=](QPainter& painter) {
        for (const Sheet& sheet : sheets) {
            paintSheet(painter, sheet, {size.width(), heightOf(sheet)});
            painter.translate(0, heightOf(sheet));
        }
    };
    const auto csv = [sheets] {
        std::string text = "series,x_quantity,x,y_quantity,y,value\n";
        for (const Sheet& sheet : sheets)
            text += csvRowsOf(sheet);
        return text;
    };
    return {size, paint, csv};
}

QImage imageOf(const Picture& picture)
{
    constexpr int scale = 3;
    QImage image(picture.size * scale, QImage::Format_RGB32);
    image.setDevicePixelRatio(scale);
    paintOn(image, picture);
    const int dotsPerMetre = qRound(scale * dotsPerInch / 0.0254);
    image.setDotsPerMeterX(dotsPerMetre);
    image.setDotsPerMeterY(dotsPerMetre);
    return image;
}

void requirePictureExtension(const QString& fileName)
{
    if (!QStringList{"png", "svg", "pdf", "csv"}.contains(QFileInfo(fileName).suffix().toLower()))
        throw InputError(fileName.toStdString(),
                         "a plot is saved as .png, .svg or .pdf, or its data as .csv");
}

std::string encodePicture(const Picture& picture, const QString& fileName)
{
    requirePictureExtension(fileName);
    const QString extension = QFileInfo(fileName).suffix().toLower();
    if (extension == "csv")
        return picture.csv();

    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    if (extension == "png") {
        imageOf(picture).save(&buffer, "PNG");
    } else if (extension == "svg") {
        QSvgGenerator generator;
        generator.setOutputDevice(&buffer);
        generator.setResolution(dotsPerInch);
        generator.setSize(picture.size);
        generator.setViewBox(QRect({}, picture.size));
        generator.setTitle("Spinsketch");
        generator.setDescription({});
        paintOn(generator, picture);
    } else {
        QPdfWriter writer(&buffer);
        writer.setCreator("Spinsketch");
        writer.setResolution(dotsPerInch);
        writer.setPageSize(
            QPageSize(QSizeF(picture.size) / dotsPerInch, QPageSize::Inch, {}, QPageSize::ExactMatch));
        writer.setPageMargins({});
        paintOn(writer, picture);
    }
    return buffer.data().toStdString();
}

void addPictureActions(QWidget& widget, const QString& name, const std::function<Picture()>& picture)
{
    const auto add = [&](const QString& text, const char* id, const std::function<void()>& work) {
        QAction* action = widget.addAction(text);
        action->setObjectName(id);
        QObject::connect(action, &QAction::triggered, &widget, work);
    };
    const auto save = [&widget, name, picture](const QString& title, const QStringList& filters) {
        const Picture chosen = picture();
        if (const QString path = askWhereToSave(&widget, title, name, filters); !path.isEmpty())
            attempt(&widget, [&] {
                inBackground(
                    [file = OutputFile{toPath(path), encodePicture(chosen, path)}] { writeOutputs({file}); });
            });
    };
    add(QObject::tr("Save &Picture…"), "savePicture", [save] {
        save(QObject::tr("Save Picture"), {"PNG (*.png)", "SVG (*.svg)", "PDF (*.pdf)"});
    });
    add(QObject::tr("&Copy Picture"), "copyPicture",
        [picture] { QApplication::clipboard()->setImage(imageOf(picture())); });
    add(QObject::tr("Save &Data…"), "saveData", [save] { save(QObject::tr("Save Data"), {"CSV (*.csv)"}); });
    widget.setContextMenuPolicy(Qt::ActionsContextMenu);
}

} // namespace spinsketch::ui
