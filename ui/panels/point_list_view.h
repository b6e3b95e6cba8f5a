#pragma once

#include "core/report/point_list.h"
#include "ui/model/workbench.h"

#include <QToolButton>
#include <QVBoxLayout>

namespace innerpath {

/// All KKT points, under a fold that is also the view's switch for their marks.
class PointListView : public QWidget {
    Q_OBJECT

public:
    explicit PointListView(Workbench& workbench);

    /// Empty while it is folded.
    [[nodiscard]] Sheet sheet() const { return m_shown ? sheetOf(m_list) : Sheet(); }

signals:
    void unfolded();

private:
    void refresh();
    void addRow(const PointList::Row& row, const KktPoint& point, std::string_view kind);

    Workbench& m_workbench;
    QWidget* m_content;
    QVBoxLayout* m_rows;
    QToolButton* m_fold;
    std::shared_ptr<const KktPoints> m_shown;
    PointList m_list;
    bool m_wasOpen = false;
    bool m_isUnfolding = false; ///< and still waiting for the points
};

} // namespace innerpath
