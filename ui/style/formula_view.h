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
        std::vector<std::string> meanings = {}; ///< of its symbols, by their numbers

        bool operator==(const Line&) const = default;
    };

    FormulaView();

    void setLines(std::vector<Line> lines);
    [[nodiscard]] const std::vector<Line>& lines() const { return m_lines; }

    /// Of the symbol at a point. Empty if there is none.
    [[nodiscard]] QString meaningAt(const QPointF& point) const;

    [[nodiscard]] int heightForWidth(int width) const override;
    [[nodiscard]] QSize sizeHint() const override { return {120, heightForWidth(width())}; }

protected:
    bool event(QEvent* event) override;
    void paintEvent(QPaintEvent* event) override;

private:
    struct Placed {
        MathBox box;
        double baseline;
        std::size_t line;
        bool isFirst;
    };

    void layOut(int width) const;
    /// What cannot be broken, such as a matrix, is shrunk by this factor.
    [[nodiscard]] double fitOf(const Placed& placed) const;

    std::vector<Line> m_lines;
    mutable std::vector<Placed> m_placed;
    mutable int m_laidOutWidth = -1;
    mutable double m_indent = 0.0;
    mutable double m_height = 0.0;
};

} // namespace innerpath
