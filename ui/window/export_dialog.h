#pragma once

#include "ui/export/export_task.h"
#include "ui/model/workbench.h"

#include <QComboBox>
#include <QDialog>
#include <QProgressBar>
#include <QSpinBox>

namespace innerpath {

/// Chooses what to write and how large, and shows the progress. Closing it cancels.
class ExportDialog : public QDialog {
    Q_OBJECT

public:
    ExportDialog(QWidget* parent, Workbench& workbench);

    /// What the Export button does once a file has been chosen.
    void exportTo(const QString& path);

private:
    void chooseFile();

    Workbench& m_workbench;
    QComboBox* m_format;
    std::array<QSpinBox*, 2> m_size;
    QComboBox* m_theme;
    QProgressBar* m_progress;
    Banner* m_error;
    QPushButton* m_export;
    std::unique_ptr<ExportTask> m_task;
};

/// The workbench's view, at the given size.
[[nodiscard]] PictureSpec pictureOf(Workbench& workbench, const QSize& size);

} // namespace innerpath
