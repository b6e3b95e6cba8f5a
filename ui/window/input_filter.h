#pragma once

#include <QObject>

namespace innerpath {

/// The window's shortcuts are plain keys. This lets a control that the user has tabbed to keep the keys that work it,
/// keeps the wheel from changing controls that it merely passes over, and moves a slider to where it is clicked.
class InputFilter : public QObject {
public:
    InputFilter();

    bool eventFilter(QObject* watched, QEvent* event) override;
};

} // namespace innerpath
