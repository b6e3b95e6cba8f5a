#include "ui/style/stamps.h"

#include <QWidget>
#include <QtMath>

namespace innerpath {

void stamp(QPainter& painter, const QPointF& centre, const StampKey& key,
           const std::function<void(QPainter&, const QPointF&)>& draw) {
    if (dynamic_cast<QWidget*>(painter.device()) == nullptr || painter.transform().isScaling()) {
        draw(painter, centre);
        return;
    }
    constexpr std::size_t maxKept = 256;
    static std::map<std::pair<StampKey, double>, QImage> kept; // only the GUI thread paints widgets
    if (kept.size() > maxKept) {
        kept.clear();
    }
    const double ratio = painter.device()->devicePixelRatio();
    const int half = qCeil((key.radius + 1.0) * ratio);
    const QPointF middle = QPointF(half, half) / ratio;
    QImage& image = kept[{key, ratio}];
    if (image.isNull()) {
        image = QImage(2 * half, 2 * half, QImage::Format_ARGB32_Premultiplied);
        image.setDevicePixelRatio(ratio);
        image.fill(Qt::transparent);
        QPainter own(&image);
        own.setRenderHint(QPainter::Antialiasing);
        draw(own, middle);
    }
    painter.drawImage(QPointF((centre * ratio).toPoint()) / ratio - middle, image);
}

} // namespace innerpath
