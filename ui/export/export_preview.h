#pragma once

#include "ui/export/export_task.h"

#include <QWidget>

namespace innerpath {

/// What an export would write: the picture, a handout's first page, or the first lines of a text.
class ExportPreview : public QWidget {
    Q_OBJECT

public:
    ExportPreview();

    void request(PictureSpec spec, const Cursor& place, ExportFormat format);
    [[nodiscard]] const QImage& image() const { return m_image; }
    /// Also the reason why there is nothing to show.
    [[nodiscard]] const QString& text() const { return m_text; }
    [[nodiscard]] bool isBusy() const { return m_job.isBusy(); }
    [[nodiscard]] QSize sizeHint() const override { return {600, 430}; }

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    void display(QImage image, QString text);
    /// Runs the work, and then shows what `draw` makes.
    void drawAfter(const Work& work, std::function<QImage()> draw);

    QImage m_image;
    QString m_text;
    std::function<QImage()> m_draw; ///< owns the figures, which must not end on the worker thread
    LatestJob m_job{this};
};

} // namespace innerpath
