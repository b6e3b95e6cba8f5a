#pragma once

#include "ui/model/workbench.h"

namespace innerpath {

/// How the current run ended, in a sentence; or that a long solve is under way.
class VerdictBar : public Banner {
    Q_OBJECT

public:
    explicit VerdictBar(Workbench& workbench);

signals:
    void explanationWanted();

private:
    void refresh();
    void showCheckedPoint();
    void showVerdict();

    Workbench& m_workbench;
};

} // namespace innerpath
