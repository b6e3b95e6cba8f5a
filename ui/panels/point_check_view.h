#pragma once

#include "ui/model/workbench.h"
#include "ui/style/sheet_layout.h"

#include <QLineEdit>

namespace innerpath {

/// The checked point, which can be typed, and its conditions.
class PointCheckView : public QWidget {
    Q_OBJECT

public:
    explicit PointCheckView(Workbench& workbench);

    [[nodiscard]] const Sheet& sheet() const { return m_conditions->sheet(); }

private:
    void refresh();
    void readField();

    Workbench& m_workbench;
    QLabel* m_names;
    QLineEdit* m_field;
    Banner* m_error;
    SheetView* m_conditions;
};

} // namespace innerpath
