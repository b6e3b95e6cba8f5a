#include "ui/export/export_preview.h"

#include "core/report/worked_example.h"
#include "ui/export/handout.h"
#include "ui/style/controls.h"

#include <QFontDatabase>
#include <QPainter>

namespace innerpath {

ExportPreview::ExportPreview() {
    named(this, "Preview", Qt::NoFocus);
    setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
    connect(&m_job, &LatestJob::failed, this,
            [this](const QString& reason) { display({}, "No preview: " + reason + "."); });
}

void ExportPreview::display(QImage image, QString text) {
    m_image = std::move(image);
    m_text = std::move(text);
    update();
}

void ExportPreview::drawAfter(const Work& work, std::function<QImage()> draw) {
    m_job.submit([this, work](const CancelToken& cancel, const Deliver& deliver) {
        work(cancel, deliver);
        deliver([this] { display(m_draw(), {}); });
    });
    m_draw = std::move(draw);
}

void ExportPreview::request(PictureSpec spec, const Cursor& place, ExportFormat format) {
    m_job.cancel();
    if (!spec.solution) {
        display({}, "There is no run to export.");
    } else if (isTextFormat(format)) {
        m_job.submit([this, format, frame = Frame(spec.solution, spec.view, Moment::at(place))](
                         const CancelToken& /*cancel*/, const Deliver& deliver) {
            deliver([this, text = toQt(exportedText(format, frame).substr(0, 8000))] { display({}, text); });
        });
    } else if (isWorkedExample(format)) {
        const Index iteration = clampedTo(spec.solution->current(), place).iteration;
        if (const std::optional<std::string> obstacle = obstacleToWorking(spec.solution->current(), iteration)) {
            display({}, "No preview: " + toQt(*obstacle) + ".");
            return;
        }
        const std::shared_ptr<Handout> handout = std::make_shared<Handout>(spec, iteration);
        drawAfter(handout->prepare(), [handout] { return handout->firstPage(); });
    } else {
        // Type grows with a large picture, so a smaller one of the same shape has the same layout.
        spec.size /= std::max(1.0, std::min(spec.size.width() / 2100.0, spec.size.height() / 720.0));
        spec.basinGrid = QSize(96, 64);
        const std::shared_ptr<Composition> composition = std::make_shared<Composition>(spec, false);
        drawAfter(composition->prepare(Moment::at(place)), [composition] { return composition->image(); });
    }
}

void ExportPreview::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    QRect area = rect().adjusted(0, 0, -1, -1);
    if (m_image.isNull()) {
        painter.fillRect(area, palette().base());
        painter.setFont(QFontDatabase::systemFont(QFontDatabase::FixedFont));
        painter.drawText(area.adjusted(8, 6, -8, -6), Qt::AlignTop, m_text);
    } else {
        area.setSize(m_image.size().scaled(area.size(), Qt::KeepAspectRatio));
        area.moveCenter(rect().center());
        painter.drawImage(
            area, m_image.scaled(area.size() * devicePixelRatioF(), Qt::IgnoreAspectRatio, Qt::SmoothTransformation));
    }
    painter.setPen(palette().color(QPalette::Mid));
    painter.drawRect(area);
}

} // namespace innerpath
