#pragma once

#include <QPainter>

namespace innerpath {

/// Draws an opaque image that has a pixel for each logical one, with no smoothing. At a pixel ratio of 2 that is faster
/// than Qt's own scaling.
void drawEnlarged(QPainter& painter, const QPoint& topLeft, const QImage& image);

} // namespace innerpath
