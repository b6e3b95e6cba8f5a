#pragma once

#include "ui/model/latest_job.h"
#include "ui/style/theme.h"

#include <QDialog>
#include <QLabel>
#include <QListWidget>

namespace innerpath {

/// The built-in problems as thumbnails, grouped by what they teach, with a search.
class Gallery : public QDialog {
    Q_OBJECT

public:
    Gallery(QWidget* parent, const Theme& theme);

signals:
    void chosen(const QString& name);

private:
    void filter();
    void describe(const QListWidgetItem* item);
    void drawThumbnails(const Theme& theme);

    QLineEdit* m_search;
    QListWidget* m_groups;
    QListWidget* m_problems;
    QLabel* m_about;
    LatestJob m_job{this};
};

} // namespace innerpath
