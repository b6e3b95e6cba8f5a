#include "ui/figures/plot_style.h"

#include "ui/style/controls.h"

namespace innerpath {

QString powerOfTen(int exponent) {
    if (exponent >= 0 && exponent <= 2) {
        return QString::number(std::pow(10.0, exponent));
    }
    QString text = "10";
    for (const QChar digit : QString::number(exponent)) {
        text += digit == '-' ? QChar(u'⁻') : QStringView(u"⁰¹²³⁴⁵⁶⁷⁸⁹")[digit.digitValue()];
    }
    return text;
}

void setTicks(QCPAxis& axis, const QMap<double, QString>& ticks) {
    const QSharedPointer<QCPAxisTickerText> ticker = QSharedPointer<QCPAxisTickerText>::create();
    ticker->setTicks(ticks);
    axis.setTicker(ticker);
}

std::vector<double> roundTicks(const Interval& range, int count) {
    const double rough = range.width() / std::max(count, 2);
    const double power = std::pow(10.0, std::floor(std::log10(rough)));
    const double step =
        power * (rough > 6.0 * power ? 10.0 : (rough > 2.5 * power ? 5.0 : (rough > 1.2 * power ? 2.0 : 1.0)));
    std::vector<double> ticks;
    const double first = std::ceil(range.lower / step);
    for (int i = 0; i < 100 && (first + i) * step <= range.upper; ++i) {
        ticks.push_back((first + i) * step);
    }
    return ticks;
}

void styleAxes(QCPAxisRect& axes, const Theme& theme, bool hasGrid, double textSize) {
    for (QCPAxis* const axis : axes.axes()) {
        const bool isLabelled = axis->axisType() == QCPAxis::atLeft || axis->axisType() == QCPAxis::atBottom;
        axis->setVisible(isLabelled || !hasGrid);
        axis->setTicks(isLabelled);
        axis->setTickLabels(isLabelled);
        axis->setSubTicks(false);
        axis->setBasePen(QPen(hasGrid ? theme.rule : withOpacity(theme.muted, 0.6), theme.scale));
        axis->setTickPen(axis->basePen());
        axis->setTickLength(0, qRound(3 * theme.scale));
        axis->setTickLabelFont(theme.figureFont(0.92 * textSize));
        axis->setTickLabelColor(theme.muted);
        axis->setTickLabelPadding(qRound(3 * theme.scale));
        axis->setLabelFont(theme.figureFont(textSize));
        axis->setLabelColor(theme.ink);
        axis->setLabelPadding(qRound(2 * theme.scale));
        axis->setPadding(2);
        axis->grid()->setVisible(hasGrid && axis->axisType() == QCPAxis::atLeft);
        axis->grid()->setPen(QPen(withOpacity(theme.rule, 0.6), 1.0));
        axis->grid()->setZeroLinePen(Qt::NoPen);
    }
}

void setLinearRange(QCPAxis& axis, const Interval& range, const QString& name, int tickCount) {
    const std::vector<double> values = roundTicks(range, tickCount);
    const bool needsOffset = !values.empty() && range.width() < 2e-3 * std::abs(range.centre());
    const double offset = needsOffset ? values[values.size() / 2] : 0.0;
    QMap<double, QString> ticks;
    for (const double value : values) {
        const double shown = std::abs(value - offset) < 1e-3 * range.width() ? 0.0 : value - offset;
        const bool isTiny = std::max(range.upper - offset, offset - range.lower) < 2e-3 && shown != 0.0;
        ticks[value] = isTiny
                           ? QString::number(shown, 'e', 1).replace(".0e", "e").replace("e-0", "e-").replace('-', u'−')
                           : shownNumber(shown, needsOffset ? 2 : 5);
    }
    setTicks(axis, ticks);
    axis.setScaleType(QCPAxis::stLinear);
    axis.setRange(range.lower, range.upper);
    axis.setLabel(needsOffset ? name + (offset > 0.0 ? " − " : " + ") + shownNumber(std::abs(offset), 14) : name);
}

void fitLogRange(QCPAxis& axis, int tickCount) {
    Interval exponents{infinity, -infinity};
    for (const QCPGraph* graph : axis.graphs()) {
        bool isFound = false;
        const QCPRange range = graph->getValueRange(isFound, QCP::sdPositive);
        if (isFound) {
            exponents = {std::min(exponents.lower, std::log10(range.lower)),
                         std::max(exponents.upper, std::log10(range.upper))};
        }
    }
    const bool isEmpty = exponents.lower > exponents.upper;
    const int lowest = isEmpty ? -1 : static_cast<int>(std::floor(exponents.lower));
    const int highest = std::max(lowest + 1, isEmpty ? 0 : static_cast<int>(std::ceil(exponents.upper)));
    const int stride = (highest - lowest + tickCount - 1) / tickCount;
    QMap<double, QString> ticks;
    for (int exponent = lowest; exponent <= highest; ++exponent) {
        if (exponent % stride == 0) {
            ticks[std::pow(10.0, exponent)] = powerOfTen(exponent);
        }
    }
    setTicks(axis, ticks);
    const double margin = 0.06 * (highest - lowest);
    axis.setScaleType(QCPAxis::stLogarithmic);
    axis.setRange(std::pow(10.0, lowest - margin), std::pow(10.0, highest + margin));
}

void setIterationRange(QCPAxis& axis, Index lastIteration) {
    const double last = static_cast<double>(std::max<Index>(lastIteration, 1));
    QMap<double, QString> ticks;
    for (const double value : roundTicks({0.0, last}, static_cast<int>(std::min(last, 5.0)))) {
        ticks[value] = value == std::round(value) ? shownNumber(value) : QString();
    }
    setTicks(axis, ticks);
    axis.setRange(-0.03 * last, 1.03 * last);
}

QCPGraph* addSeries(QCPAxisRect& axes, std::span<const double> values, const QPen& pen, bool isLogarithmic) {
    QVector<QCPGraphData> data;
    for (const double value : values) {
        const bool isDrawable = std::abs(value) < 1e100 && (!isLogarithmic || value > 1e-100);
        data.append({static_cast<double>(data.size()), isDrawable ? value : notANumber});
    }
    QCPGraph* const graph = axes.parentPlot()->addGraph(axes.axis(QCPAxis::atBottom), axes.axis(QCPAxis::atLeft));
    graph->data()->set(data, true);
    // Wide pens are slow to stroke, and dots merge, once there are many points.
    const bool isShort = data.size() <= 60;
    graph->setPen(data.size() <= 400 ? pen : QPen(pen.color(), 1.0));
    graph->setScatterStyle(
        isShort ? QCPScatterStyle(QCPScatterStyle::ssCircle, QPen(Qt::NoPen), pen.color(), 2.3 * pen.widthF())
                : QCPScatterStyle());
    return graph;
}

} // namespace innerpath
