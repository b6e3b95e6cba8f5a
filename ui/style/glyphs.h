#pragma once

#include "ui/style/theme.h"

#include <QIcon>
#include <QPainter>

// Icons and markers, drawn as shapes so that they are sharp at any scale and follow the theme.
namespace innerpath {

struct Run;

enum class Glyph { First, Back, Play, Pause, Forward, Last, Up, Down, Reset, Close, Dot };

[[nodiscard]] QIcon iconOf(Glyph glyph, const QColor& colour);

/// Each ending has a shape of its own, so that colour is never the only cue.
void drawEnding(QPainter& painter, const QPointF& centre, Status status, const QColor& colour, const Theme& theme,
                double size = 1.0);
/// A triangle that points down for a minimum and up for a maximum, an hourglass for a saddle, and else a ring. `kind`
/// is the name of one.
void drawKktPointMark(QPainter& painter, const QPointF& centre, std::string_view kind, const QColor& colour,
                      const Theme& theme, double size = 1.0);
/// That of the run's status, but no star for a KKT point that is not an optimum.
void drawEnding(QPainter& painter, const QPointF& centre, const Run& run, const QColor& colour, const Theme& theme,
                double size = 1.0);
/// A hollow star: a point that no shown run has reached.
void drawBetterPointMark(QPainter& painter, const QPointF& centre, const Theme& theme, double size = 1.0);
void drawStartHandle(QPainter& painter, const QPointF& centre, const QColor& colour, const Theme& theme,
                     double size = 1.0);
/// Around an iterate that a restoration phase made.
void drawRestorationMark(QPainter& painter, const QPointF& centre, const QColor& colour, const Theme& theme);
void drawDot(QPainter& painter, const QPointF& centre, double radius, const QColor& colour);
void drawIterate(QPainter& painter, const QPointF& centre, const QColor& colour, const Theme& theme);

/// The current run is solid. Each pinned one has dashes of its own, so that paths which coincide can be told apart.
[[nodiscard]] QPen runPen(std::size_t run, const Theme& theme, double width = 2.4);
/// Under the line of a constraint that is in a conflict.
[[nodiscard]] QPen conflictPen(const Theme& theme);
[[nodiscard]] QPen roundPen(const QColor& colour, double width, Qt::PenStyle style = Qt::SolidLine);

} // namespace innerpath
