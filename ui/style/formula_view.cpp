#include "ui/style/formula_view.h"

#include "ui/style/controls.h"
#include "ui/style/theme.h"

#include <QHelpEvent>
#include <QToolTip>

namespace innerpath {

FormulaView::FormulaView() {
    QSizePolicy policy(QSizePolicy::Preferred, QSizePolicy::Preferred);
    policy.setHeightForWidth(true);
    setSizePolicy(policy);
}

void FormulaView::setLines(std::vector<Line> lines) {
    if (lines == m_lines) {
        return;
    }
    m_lines = std::move(lines);
    m_laidOutWidth = -1;
    updateGeometry();
    update();
}

void FormulaView::layOut(int width) const {
    if (std::exchange(m_laidOutWidth, width) == width) {
        return;
    }
    m_indent = 2.0;
    for (const Line& line : m_lines) {
        m_indent =
            line.lead.isEmpty() ? m_indent : std::max(m_indent, fontMetrics().horizontalAdvance(line.lead) + 10.0);
    }
    m_placed.clear();
    m_height = 0.0;
    for (std::size_t line = 0; line < m_lines.size(); ++line) {
        bool isFirst = true;
        for (MathBox& box : typeset(m_lines[line].tex, fontInfo().pixelSize() + 1, width - m_indent - 2.0)) {
            const double baseline = std::ceil(m_height + box.ascent + (isFirst ? 3.0 : 1.0));
            m_height = baseline + box.descent + 1.0;
            m_placed.push_back({std::move(box), baseline, line, std::exchange(isFirst, false)});
        }
    }
}

int FormulaView::heightForWidth(int width) const {
    layOut(width);
    return static_cast<int>(std::ceil(m_height)) + 2;
}

double FormulaView::fitOf(const Placed& placed) const {
    return std::min(1.0, (width() - m_indent) / std::max(1.0, placed.box.width));
}

QString FormulaView::meaningAt(const QPointF& point) const {
    layOut(width());
    for (const Placed& placed : m_placed) {
        const int symbol = placed.box.symbolAt((point - QPointF(m_indent, placed.baseline)) / fitOf(placed));
        if (symbol >= 0 && symbol < std::ssize(m_lines[placed.line].meanings)) {
            return toQt(m_lines[placed.line].meanings[symbol]);
        }
    }
    return {};
}

bool FormulaView::event(QEvent* event) {
    const QHelpEvent* const help = event->type() == QEvent::ToolTip ? dynamic_cast<QHelpEvent*>(event) : nullptr;
    if (help == nullptr) {
        return QWidget::event(event);
    }
    const QString meaning = meaningAt(help->pos());
    QToolTip::showText(help->globalPos(), meaning.isEmpty() ? meaning : asToolTip(meaning), this);
    return true;
}

void FormulaView::paintEvent(QPaintEvent* /*event*/) {
    layOut(width());
    QPainter painter(this);
    painter.setRenderHint(QPainter::Antialiasing);
    for (const Placed& placed : m_placed) {
        const Line& line = m_lines[placed.line];
        const double top = placed.baseline - placed.box.ascent - 2.0;
        if (line.isLit) {
            painter.fillRect(QRectF(m_indent - 2.0, top, width(), placed.box.ascent + placed.box.descent + 3.0),
                             withOpacity(Theme::light().highlight, 0.4));
        }
        if (placed.isFirst) {
            painter.setFont(font());
            painter.setPen(palette().color(QPalette::PlaceholderText));
            painter.drawText(QPointF(0.0, placed.baseline), line.lead);
        }
        const double fit = fitOf(placed);
        painter.save();
        painter.translate(m_indent, placed.baseline);
        painter.scale(fit, fit);
        placed.box.draw(painter, {}, palette().color(QPalette::Text), palette().color(QPalette::Link));
        painter.restore();
    }
}

} // namespace innerpath
