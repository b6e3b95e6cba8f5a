#pragma once

#include "core/scene/model_view.h"
#include "ui/figures/figure.h"

namespace innerpath {

/// Each indexed variable as a curve over its index, at the cursor.
class ModelFigure : public Figure {
    Q_OBJECT

public:
    [[nodiscard]] QString subtitle() const override;

protected:
    [[nodiscard]] std::optional<QString> caption() const override;
    [[nodiscard]] std::vector<LegendEntry> legendEntries() const override;
    void arrange() override;
    [[nodiscard]] Work neededWork() override { return {}; }
    void drawContent(QPainter& /*painter*/) override {}

private:
    [[nodiscard]] QPen startPen() const;
    [[nodiscard]] QPen boundPen() const;
    void fillChart(QCPAxisRect& axes, const IndexedVariable& variable);
};

} // namespace innerpath
