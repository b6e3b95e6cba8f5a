#pragma once

#include "core/judge/status.h"
#include "core/picture/shading.h"
#include "core/picture/space_model.h"

#include <QColor>
#include <QFont>
#include <QPalette>

namespace innerpath {

/// Every colour and size, named once.
struct Theme {
    bool isDark = false;
    double scale = 1.0; ///< of type and lines in figures; larger on a projector

    QColor window, paper, ink, muted, rule, accent, highlight;
    QColor good, bad, warning;
    QColor equality, annotation, solution;
    QColor groundLow, groundHigh, groundBlank, groundLine, hatch;
    std::array<QColor, 10> runs;       ///< told apart with the common kinds of colour blindness too
    std::array<QColor, 5> arrows;      ///< by Arrow::Role
    std::array<QColor, 8> constraints; ///< quieter than the runs

    [[nodiscard]] static Theme light();
    [[nodiscard]] static Theme dark();

    [[nodiscard]] QFont figureFont(double relativeSize = 1.0, bool isBold = false) const;
    [[nodiscard]] GroundStyle ground(double pixelRatio) const;
    /// Beyond `runs`, those come again with another hue.
    [[nodiscard]] QColor runColour(std::size_t run) const;
    [[nodiscard]] QColor constraintColour(Index constraint) const {
        return constraints[constraint % constraints.size()];
    }
    [[nodiscard]] QColor statusColour(Status status) const;
    /// A pale form of a colour, to put text on.
    [[nodiscard]] QColor tint(const QColor& colour, double strength = 0.13) const;
    [[nodiscard]] QPalette palette() const;
    [[nodiscard]] QString styleSheet() const;

    bool operator==(const Theme&) const = default;
};

[[nodiscard]] QColor withOpacity(QColor colour, double opacity);
[[nodiscard]] Rgba toRgba(const QColor& colour, double opacity = 1.0);
[[nodiscard]] QColor toColour(const Rgb& colour, float opacity = 1.0F);

} // namespace innerpath
