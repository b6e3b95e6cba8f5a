#pragma once

#include <QDialog>
#include <QListWidget>
#include <QTextBrowser>

namespace innerpath {

/// The manual's pages, which are built into the program, and the sheet of shortcuts.
class ManualWindow : public QDialog {
    Q_OBJECT

public:
    ManualWindow(QWidget* parent, QString shortcutSheet);

    void showShortcuts() { m_pages->setCurrentRow(m_pages->count() - 1); }

private:
    void showPage(int row);

    QString m_shortcutSheet;
    QListWidget* m_pages;
    QTextBrowser* m_browser;
};

} // namespace innerpath
