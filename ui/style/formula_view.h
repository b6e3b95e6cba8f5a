#pragma once

#include "ui/style/typesetter.h"

#include <QWidget>

namespace innerpath {

/// Lines of typeset mathematics, as tall as they need to be.
class FormulaView : public QWidget {
    Q_OBJECT

public:
    struct Line {
        QString tex;
        QString lead = {}; ///< plain words in a column to the left
        bool isLit = false;

        bool operator==(const Line&) const = default;
    };

    FormulaView();

    void setLines(std::vector<Line> lines);
    [[nodiscard]] const std::vector<Line>& lines() const { return m_lines; }

    [[nodiscard]] int heightForWidth(int width) const override;
    [[nodiscard]] QSize sizeHint() const override { return {120, heightForWidth(width())}; }

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    struct Placed {
        MathBox box;
        double baseline;
        std::size_t line;
        bool isFirst;
    };

    void layOut(int width) const;

    std::vector<Line> m_lines;
    mutable std::vector<Placed> m_placed;
    mutable int m_laidOutWidth = -1;
    mutable double m_indent = 0.0;
    mutable double m_height = 0.0;
};

} // namespace innerpath
