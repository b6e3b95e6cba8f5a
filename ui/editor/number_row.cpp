#include "ui/editor/number_row.h"

#include "core/text/numbers.h"
#include "ui/style/controls.h"

namespace innerpath {
namespace {

constexpr int sliderSteps = 200;

} // namespace

NumberRow::NumberRow(QGridLayout& grid, int row, const QString& name, const QString& help)
    : m_slider(named(new QSlider(Qt::Horizontal), name + " slider")),
      m_field(named(new QLineEdit, name, Qt::StrongFocus)) {
    setParent(m_field);
    m_slider->setRange(0, sliderSteps);
    m_slider->setSingleStep(2);
    m_slider->setMinimumWidth(40);
    m_slider->setToolTip(asToolTip(help));
    m_field->setToolTip(asToolTip(help));
    m_field->setFixedWidth(grid.parentWidget()->fontMetrics().horizontalAdvance("-0.00001") + 10);
    grid.addWidget(m_slider, row, 1);
    grid.addWidget(m_field, row, 2);
    connect(m_slider, &QSlider::sliderPressed, this, [this] { emit heldChanged(true); });
    connect(m_slider, &QSlider::sliderReleased, this, [this] { emit heldChanged(false); });
    connect(m_slider, &QSlider::valueChanged, this, [this](int step) {
        m_field->setText(toQt(formatExact(m_isWhole ? std::round(valueAt(step)) : valueAt(step))));
        emit entered(m_field->text());
    });
    connect(m_field, &QLineEdit::editingFinished, this, [this] {
        if (m_field->isModified()) {
            m_field->setModified(false);
            emit entered(m_field->text().trimmed().replace(u'−', '-'));
        }
    });
}

/// With few digits, as someone would type it.
double NumberRow::valueAt(int step) const {
    const Interval& range = m_scale.range;
    const double fraction = static_cast<double>(step) / sliderSteps;
    const auto rounded = [](double value, int digits) {
        return parseNumber(formatNumber(value, digits)).value_or(value);
    };
    if (m_scale.isLogarithmic) {
        const double least = range.lower - m_scale.origin;
        return std::clamp(
            rounded(m_scale.origin + rounded(least * std::pow((range.upper - m_scale.origin) / least, fraction), 2),
                    12),
            range.lower, range.upper);
    }
    const double unit = std::pow(10.0, std::floor(std::log10(range.width() / sliderSteps) + 0.35));
    return std::clamp(rounded(std::round(range.at(fraction) / unit) * unit, 12), range.lower, range.upper);
}

void NumberRow::setValue(double value) {
    if (!m_field->isModified() && !m_slider->isSliderDown()) {
        m_field->setText(toQt(formatExact(value)));
        m_field->setCursorPosition(0);
    }
    const auto warped = [this](double number) {
        return m_scale.isLogarithmic ? std::log(number - m_scale.origin) : number;
    };
    const double fraction =
        Interval{warped(m_scale.range.lower), warped(m_scale.range.upper)}.fractionOf(warped(value));
    if (!m_slider->isSliderDown() && valueAt(m_slider->value()) != value) {
        const QSignalBlocker blocker(m_slider);
        m_slider->setValue(std::isnan(fraction) ? 0 : qRound(sliderSteps * std::clamp(fraction, 0.0, 1.0)));
    }
}

} // namespace innerpath
