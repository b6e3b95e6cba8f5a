#include "ui/window/manual_window.h"

#include "ui/style/controls.h"
#include "ui/system/files.h"

#include <QDir>
#include <QTextBlock>
#include <QTextTable>

namespace innerpath {

ManualWindow::ManualWindow(QWidget* parent, QString shortcutSheet)
    : QDialog(parent), m_shortcutSheet(std::move(shortcutSheet)),
      m_pages(named(new QListWidget, "Pages", Qt::StrongFocus)),
      m_browser(named(new QTextBrowser, "Page", Qt::StrongFocus)) {
    setWindowTitle("Innerpath manual");
    resize(1000, 640);
    QStringList files = {"tour.md", "language.md", "methods.md"};
    for (const std::string& method : methodNames()) {
        files << "methods/" + toQt(method) + ".md";
    }
    files << "contours.md"
          << "verdicts.md"
          << "units.md"
          << "debugger.md"
          << "comparing.md"
          << "teaching.md"
          << "command-line.md"
          << "results.md"
          << "architecture.md";
    for (const QString& file : files) {
        const QString title = toQt(readTextFile(":/docs/" + file)).section('\n', 0, 0).mid(2).remove('`');
        (new QListWidgetItem((file.contains('/') ? "    " : "") + title, m_pages))
            ->setData(Qt::UserRole, ":/docs/" + file);
    }
    m_pages->addItem("Keyboard shortcuts");
    m_pages->setSpacing(2);
    m_pages->setFixedWidth(m_pages->sizeHintForColumn(0) + 16);
    m_browser->setOpenLinks(false);
    m_browser->setSearchPaths({":/docs"});
    m_browser->document()->setDocumentMargin(14);
    makeColumn(this)->addLayout(makeRow({m_pages, m_browser}, 8));
    connect(m_pages, &QListWidget::currentRowChanged, this, &ManualWindow::showPage);
    connect(m_browser, &QTextBrowser::anchorClicked, this, [this](const QUrl& link) {
        const QString target = QDir::cleanPath(QFileInfo(m_pages->currentItem()->data(Qt::UserRole).toString()).path() +
                                               "/" + link.path());
        for (int row = 0; row < m_pages->count(); ++row) {
            if (m_pages->item(row)->data(Qt::UserRole) == target) {
                m_pages->setCurrentRow(row);
            }
        }
    });
    m_pages->setCurrentRow(0);
}

void ManualWindow::showPage(int row) {
    const QString path = m_pages->item(row)->data(Qt::UserRole).toString();
    m_browser->setMarkdown(path.isEmpty() ? m_shortcutSheet : toQt(readTextFile(path)));
    // Markdown has no way to say how wide a picture is, and gives tables and headings no room.
    for (QTextBlock block = m_browser->document()->begin(); block.isValid(); block = block.next()) {
        QTextCursor cursor(block);
        if (block.blockFormat().headingLevel() > 1) {
            QTextBlockFormat spaced;
            spaced.setTopMargin(14);
            cursor.mergeBlockFormat(spaced);
        }
        if (QTextTable* const table = cursor.currentTable(); table != nullptr && table->format().cellPadding() < 4) {
            QTextTableFormat roomy = table->format();
            roomy.setCellPadding(4);
            roomy.setBorderCollapse(true);
            roomy.setBorderBrush(palette().mid());
            table->setFormat(roomy);
        }
        cursor.movePosition(QTextCursor::NextCharacter, QTextCursor::KeepAnchor);
        if (QTextImageFormat image = cursor.charFormat().toImageFormat(); image.isValid()) {
            const QImage picture = QImage(":/docs/" + image.name())
                                       .scaledToWidth(qRound(700 * devicePixelRatioF()), Qt::SmoothTransformation);
            m_browser->document()->addResource(QTextDocument::ImageResource, image.name(), picture);
            image.setWidth(700);
            cursor.setCharFormat(image);
        }
    }
}

} // namespace innerpath
