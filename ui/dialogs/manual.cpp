#include "dialogs/manual.h"

#include <QDialog>
#include <QImage>
#include <QScreen>
#include <QTextBrowser>
#include <QToolBar>
#include <QVBoxLayout>

namespace spinsketch::ui {
namespace {

constexpr int pageWidth = 1000;

class ManualPage : public QTextBrowser {
public:
    /// The pictures are of a whole screen.
    QVariant loadResource(int type, const QUrl& name) override
    {
        QVariant content = QTextBrowser::loadResource(type, name);
        if (type != QTextDocument::ImageResource)
            return content;
        const QImage image = QImage::fromData(content.toByteArray());
        return image.width() > pageWidth - 70 ? image.scaledToWidth(pageWidth - 70, Qt::SmoothTransformation)
                                              : image;
    }
};

} // namespace

void showManual(QWidget& parent)
{
    auto* dialog = new QDialog(&parent);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setWindowTitle(QObject::tr("Manual"));
    auto* page = new ManualPage;
    page->setObjectName("manualPage");
    page->setOpenExternalLinks(true);
    page->document()->setDocumentMargin(16);
    page->setSource(QUrl("qrc:/README.md"));

    auto* bar = new QToolBar;
    bar->addAction(QObject::tr("Back"), QKeySequence::Back, page, &QTextBrowser::backward);
    bar->addAction(QObject::tr("Contents"), page, &QTextBrowser::home);
    auto* column = new QVBoxLayout(dialog);
    column->setContentsMargins({});
    column->addWidget(bar);
    column->addWidget(page);
    dialog->resize(QSize(pageWidth, 800).boundedTo(0.9 * parent.screen()->availableSize()));
    dialog->show();
}

} // namespace spinsketch::ui
