#pragma once

#include <QDialog>
#include <QLineEdit>
#include <QListWidget>
#include <QTextBrowser>

namespace innerpath {

/// The manual's pages, which are built into the program, and the sheet of shortcuts, with a search.
class ManualWindow : public QDialog {
    Q_OBJECT

public:
    ManualWindow(QWidget* parent, QString shortcutSheet);

    void showShortcuts() { m_pages->setCurrentRow(m_pages->count() - 1); }
    /// "verdicts.md", or "verdicts.md#local-or-global".
    void goTo(const QString& page);

private:
    [[nodiscard]] QString markdownOf(int row) const;
    void showPage(int row);
    void search();
    void markMatches();

    QString m_shortcutSheet;
    QLineEdit* m_search;
    QListWidget* m_pages;
    QListWidget* m_results;
    QTextBrowser* m_browser;
};

} // namespace innerpath
