#pragma once

#include "core/math/types.h"

#include <QGridLayout>
#include <QLineEdit>
#include <QSlider>

namespace innerpath {

/// A slider and a field for one number, placed in two columns of a grid.
class NumberRow : public QObject {
    Q_OBJECT

public:
    struct Scale {
        Interval range;
        bool isLogarithmic = false;
        double origin = 0.0; ///< a logarithmic slider is so in the distance from here
    };

    NumberRow(QGridLayout& grid, int row, const QString& name, const QString& help);

    void setScale(const Scale& scale) { m_scale = scale; }
    void setWhole(bool isWhole) { m_isWhole = isWhole; }
    void setValue(double value);

signals:
    /// As text, so that whoever knows the valid range can explain a bad one.
    void entered(const QString& text);
    void heldChanged(bool isHeld);

private:
    [[nodiscard]] double valueAt(int step) const;

    Scale m_scale;
    bool m_isWhole = false;
    QSlider* m_slider;
    QLineEdit* m_field;
};

} // namespace innerpath
