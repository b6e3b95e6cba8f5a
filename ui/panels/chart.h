#pragma once

#include "ui/figures/plot_style.h"
#include "ui/model/workbench.h"

namespace innerpath {

/// Numbers against the iteration, with the cursor. A click or a drag moves the cursor.
class Chart : public QCustomPlot {
    Q_OBJECT

public:
    struct Line {
        QString name;
        QColor colour;
        std::vector<double> values;
        QString term = {};   ///< of the glossary, if the name is only a symbol
        bool isFlat = false; ///< then the title gives its value, and no line is drawn
    };
    /// The lines of the current run, and the first of them for each pinned run.
    struct Content {
        std::vector<Line> lines;
        std::vector<std::vector<double>> pinned;
        bool isLogarithmic = true;

        [[nodiscard]] bool isEmpty() const { return std::ranges::all_of(lines, &Line::isFlat); }
    };

    Chart(Workbench& workbench, const QString& name);

    void setContent(Content content);
    [[nodiscard]] const Content& content() const { return m_content; }

protected:
    bool event(QEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override { mouseMoveEvent(event); }
    void mouseMoveEvent(QMouseEvent* event) override;

private:
    void drawCursor(QPainter& painter) const;

    Workbench& m_workbench;
    Content m_content;
};

} // namespace innerpath
