#pragma once

#include <QFont>
#include <QPainter>
#include <QPainterPath>

namespace innerpath {

/// Typeset mathematics. The origin is on the baseline, at the left.
struct MathBox {
    struct Text {
        QString text;
        QFont font;
        QPointF position;
        bool isValue = false; ///< a number from the run
        int symbol = -1;      ///< the number that \symbol gave it
    };

    double width = 0.0;
    double ascent = 0.0;
    double descent = 0.0;
    std::vector<Text> texts;
    QPainterPath rules; ///< fraction bars, radicals and tall brackets

    void place(const MathBox& other, const QPointF& origin);
    void append(const MathBox& other) { place(other, {width, 0.0}); }
    /// Of the text at a point, or −1.
    [[nodiscard]] int symbolAt(const QPointF& point) const;
    void draw(QPainter& painter, const QPointF& origin, const QColor& ink, const QColor& valueInk) const;
};

/// Lays out a subset of TeX: groups, ^, _, \frac, \sqrt, \left and \right, \text, \quad, named functions, \bold,
/// \matrix{a & b ; c & d}, \value for a number from the run, and \symbol{number}{…}. A formula wider than the limit is
/// broken at its outer operators, commas and spaces.
[[nodiscard]] std::vector<MathBox> typeset(const QString& tex, int pixelSize, double maxWidth);

} // namespace innerpath
