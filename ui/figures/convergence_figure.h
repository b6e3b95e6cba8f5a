#pragma once

#include "core/analysis/convergence.h"
#include "ui/figures/figure.h"

namespace innerpath {

/// The distance to the limit, the ratios of successive errors, and the method's own measures if it has any.
class ConvergenceFigure : public Figure {
    Q_OBJECT

public:
    [[nodiscard]] QString subtitle() const override;
    [[nodiscard]] std::optional<QString> caption() const override;
    /// The iteration under the pointer, if that is on a chart.
    [[nodiscard]] std::optional<Index> iterationAt(const QPointF& pixel) const;

protected:
    [[nodiscard]] std::vector<LegendEntry> legendEntries() const override;
    void arrange() override;
    [[nodiscard]] Work neededWork() override;
    void drawContent(QPainter& painter) override;

private:
    using Measures = std::vector<std::pair<std::size_t, Convergence>>; ///< by run, the one in focus first

    [[nodiscard]] QPen measurePen(std::size_t measure) const;
    [[nodiscard]] bool isCharted(std::size_t run) const;
    void buildCharts();

    std::vector<RunPtr> m_requested;
    Measures m_measures;
    std::optional<std::pair<bool, double>> m_builtFor; ///< the theme of the charts
};

} // namespace innerpath
