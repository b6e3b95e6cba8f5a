#pragma once

#include <QPainter>

// Shaping a text costs more than drawing it, and a moving picture shows the same texts in each frame. So the latest
// ones are kept. Only for the GUI thread.
namespace innerpath {

/// As QFontMetricsF::horizontalAdvance().
[[nodiscard]] double widthOf(const QString& text, const QFont& font);
/// Cut short, if it is wider.
[[nodiscard]] QString fittedTo(double width, const QString& text, const QFont& font,
                               Qt::TextElideMode cut = Qt::ElideRight);
/// In the painter's font, centred in the box's height, and not clipped. The alignment is Qt::AlignLeft,
/// Qt::AlignHCenter or Qt::AlignRight.
void drawShaped(QPainter& painter, const QRectF& box, Qt::Alignment alignment, const QString& text);

} // namespace innerpath
