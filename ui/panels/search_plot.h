#pragma once

#include "core/analysis/cursor.h"
#include "core/picture/geometry.h"
#include "ui/figures/plot_style.h"
#include "ui/model/latest_job.h"

namespace innerpath {

/// The merit function along the step or arc, with the Armijo line, the boundary's limit and the trials so far.
/// It shows the change from the iterate's own merit, which near a solution is far below the merit's last digit shown.
class SearchPlot : public QCustomPlot {
    Q_OBJECT

public:
    SearchPlot();

    void display(const RunPtr& run, const Cursor& cursor, const Theme& theme);
    /// Per curve of the search on show.
    [[nodiscard]] const std::vector<Polyline>& profiles() const { return m_profiles; }

private:
    void arrange();
    void drawContent(QPainter& painter) const;
    [[nodiscard]] QPointF pixelOf(double alpha, double merit) const;

    Theme m_theme = Theme::light();
    SearchProgress m_progress;
    bool m_isAtTrial = false;
    std::vector<Polyline> m_profiles;
    double m_reach = 1.0;
    LatestJob m_job{this};
};

} // namespace innerpath
