#pragma once

#include "ui/model/workbench.h"

#include <QHBoxLayout>

namespace innerpath {

class Chart;

/// μ and ρ, the errors, the step length, and one chart per watched expression.
class ChartsPanel : public QWidget {
    Q_OBJECT

public:
    enum class Scope { Penalties, All };

    ChartsPanel(Workbench& workbench, Scope scope);

    [[nodiscard]] QSize sizeHint() const override { return {600, 112}; }

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    void refresh();

    Workbench& m_workbench;
    Scope m_scope;
    QHBoxLayout* m_row;
    std::vector<Chart*> m_charts;
    LatestJob m_job{this};
};

} // namespace innerpath
