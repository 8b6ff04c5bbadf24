#pragma once

#include "plots/plot_data.h"

#include <QImage>

#include <functional>

class QPainter;
class QWidget;

namespace spinsketch::ui {

/// A figure for a paper: on white, of a fixed size, and without cursors, whatever the window looks like.
struct Picture {
    QSize size; ///< In pixels of 1/96 inch.
    std::function<void(QPainter&)> paint;
    std::function<std::string()> csv; ///< The numbers behind it.
};

/// One sheet above the other.
Picture pictureOf(const std::vector<Sheet>& sheets);

/// At 288 dots per inch.
QImage imageOf(const Picture& picture);

/// The bytes of a .png, .svg, .pdf or .csv file, as the name's extension says. Throws InputError for any
/// other.
std::string encodePicture(const Picture& picture, const QString& fileName);
void requirePictureExtension(const QString& fileName);

/// Gives a widget the context menu that saves or copies its picture.
void addPictureActions(QWidget& widget, const QString& name, const std::function<Picture()>& picture);

} // namespace spinsketch::ui
