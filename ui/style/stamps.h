#pragma once

#include <QPainter>

namespace innerpath {

/// All that decides how a mark looks.
struct StampKey {
    int shape;
    QRgb colour;
    double radius; ///< within which it lies, in logical pixels
    QRgb paper;

    auto operator<=>(const StampKey&) const = default;
};

/// Draws a small mark. In a widget it is drawn once and then copied, to the nearest pixel, which is many times faster.
/// `draw` gets a painter and the centre.
void stamp(QPainter& painter, const QPointF& centre, const StampKey& key,
           const std::function<void(QPainter&, const QPointF&)>& draw);

} // namespace innerpath
