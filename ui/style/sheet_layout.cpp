#include "ui/style/sheet_layout.h"

#include "ui/style/controls.h"
#include "ui/style/glyphs.h"
#include "ui/style/prose_layout.h"
#include "ui/style/terms.h"
#include "ui/style/typesetter.h"

#include <QHelpEvent>
#include <QRegularExpression>
#include <QTextLayout>

namespace innerpath {

QString withUnbrokenRelations(QString words) {
    static const QRegularExpression relation(" ([=≤≥<>]) ");
    return words.replace(relation, "\u00A0\\1\u00A0");
}

SheetLayout::SheetLayout(std::span<const SheetLine> sheet, const Theme& theme, double width, int pixelSize)
    : m_pixelSize(pixelSize) {
    for (const SheetLine& line : sheet) {
        if (line.kind == SheetLine::Kind::Picture) {
            continue;
        }
        if (!m_rows.empty()) {
            m_rows.back().height += (line.kind == SheetLine::Kind::Heading ? 0.8 : 0.3) * pixelSize;
        }
        const double room = width - (line.holds ? 1.4 * pixelSize : 0.0);
        line.kind == SheetLine::Kind::Formula ? addFormula(line, theme, room) : addWords(line, theme, room);
        if (line.holds && !m_rows.empty()) {
            addMark(*line.holds, theme, width - pixelSize);
        }
    }
}

SheetLayout SheetLayout::fitted(std::span<const SheetLine> sheet, const Theme& theme, const QSizeF& room, int pixelSize,
                                int minPixelSize) {
    SheetLayout layout(sheet, theme, room.width(), pixelSize);
    while (layout.height() > room.height() && pixelSize > minPixelSize) {
        pixelSize = std::max(minPixelSize, pixelSize - 1 - pixelSize / 24);
        layout = SheetLayout(sheet, theme, room.width(), pixelSize);
    }
    return layout;
}

void SheetLayout::addWords(const SheetLine& line, const Theme& theme, double width) {
    using Kind = SheetLine::Kind;
    QFont font = theme.figureFont(1.0, line.kind == Kind::Title || line.kind == Kind::Heading);
    font.setPixelSize(qRound(m_pixelSize * (line.kind == Kind::Title ? 1.4 : (line.kind == Kind::Aside ? 0.92 : 1.0))));
    const QColor colour = line.kind == Kind::Aside ? theme.muted : theme.ink;
    if (line.kind == Kind::Prose) {
        std::ranges::move(rowsOfProse(line.text, font, colour, width), std::back_inserter(m_rows));
        return;
    }
    QTextLayout layout(withUnbrokenRelations(toQt(line.text).replace('\n', QChar::LineSeparator)), font);
    QTextOption option;
    option.setWrapMode(QTextOption::WrapAtWordBoundaryOrAnywhere);
    layout.setTextOption(option);
    layout.beginLayout();
    for (QTextLine row = layout.createLine(); row.isValid(); row = layout.createLine()) {
        row.setLineWidth(width);
        const QString words = layout.text().mid(row.textStart(), row.textLength()).trimmed();
        m_rows.push_back({(words.isEmpty() ? 0.5 : 1.25) * font.pixelSize(), [font, colour, words](QPainter& painter) {
                              painter.setFont(font);
                              painter.setPen(colour);
                              painter.drawText(QPointF(0.0, 0.95 * font.pixelSize()), words);
                          }});
    }
    layout.endLayout();
}

void SheetLayout::addFormula(const SheetLine& line, const Theme& theme, double width) {
    for (const MathBox& box : typeset(toQt(line.text), qRound(1.06 * m_pixelSize), width)) {
        const double fit = std::min(1.0, width / std::max(1.0, box.width)); // a matrix cannot be broken
        m_rows.push_back({fit * (box.ascent + box.descent) + 0.2 * m_pixelSize,
                          [box, fit, ink = theme.ink, accent = theme.accent](QPainter& painter) {
                              painter.scale(fit, fit);
                              box.draw(painter, {0.0, std::ceil(box.ascent) + 1.0}, ink, accent);
                          }});
    }
}

void SheetLayout::addMark(bool holds, const Theme& theme, double left) {
    Row& row = m_rows.back();
    row.draw = [drawRest = row.draw, holds, colour = holds ? theme.good : theme.bad, size = m_pixelSize,
                centre = QPointF(left + 0.45 * m_pixelSize, 0.5 * row.height)](QPainter& painter) {
        painter.save();
        painter.translate(centre);
        painter.scale(0.1 * size, 0.1 * size);
        painter.setPen(roundPen(colour, 1.5));
        if (holds) {
            painter.drawPolyline(QPolygonF({{-3.8, 0.3}, {-1.2, 3.0}, {3.8, -3.2}}));
        } else {
            painter.drawLines({QLineF(-3, -3, 3, 3), QLineF(-3, 3, 3, -3)});
        }
        painter.restore();
        drawRest(painter);
    };
}

double SheetLayout::height() const {
    return std::accumulate(m_rows.begin(), m_rows.end(), 0.0,
                           [](double sum, const Row& row) { return sum + row.height; });
}

void SheetLayout::draw(QPainter& painter, const QRectF& area) const {
    painter.setRenderHint(QPainter::Antialiasing);
    double top = area.top();
    for (const Row& row : m_rows) {
        if (top + row.height > area.bottom() + 1.0) {
            return;
        }
        painter.save();
        painter.translate(area.left(), std::round(top));
        row.draw(painter);
        painter.restore();
        top += row.height;
    }
}

SheetView::SheetView() {
    QSizePolicy policy(QSizePolicy::Preferred, QSizePolicy::Preferred);
    policy.setHeightForWidth(true);
    setSizePolicy(policy);
}

void SheetView::setSheet(Sheet sheet, const Theme& theme) {
    m_sheet = std::move(sheet);
    m_theme = theme;
    m_laidOutWidth = -1;
    updateGeometry();
    update();
}

const SheetLayout& SheetView::layoutFor(int width) const {
    if (std::exchange(m_laidOutWidth, width) != width) {
        m_layout = SheetLayout(m_sheet, m_theme, width - 2.0, fontInfo().pixelSize());
    }
    return m_layout;
}

int SheetView::heightForWidth(int width) const {
    return qCeil(layoutFor(width).height()) + 2;
}

std::vector<std::pair<QRectF, QString>> SheetView::terms() const {
    std::vector<std::pair<QRectF, QString>> placed;
    double top = 0.0;
    for (const SheetLayout::Row& row : layoutFor(width()).rows()) {
        for (const auto& [box, term] : row.terms) {
            placed.emplace_back(box.translated(0.0, std::round(top)), term);
        }
        top += row.height;
    }
    return placed;
}

bool SheetView::event(QEvent* event) {
    if (const QHelpEvent* const help = event->type() == QEvent::ToolTip ? dynamic_cast<QHelpEvent*>(event) : nullptr) {
        for (const auto& [box, term] : terms()) {
            if (box.adjusted(-3, -2, 3, 5).contains(help->pos())) {
                return explainTerms(*this, help->globalPos(), term);
            }
        }
    }
    return QWidget::event(event);
}

void SheetView::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    layoutFor(width()).draw(painter, rect());
    painter.setRenderHint(QPainter::Antialiasing, false);
    painter.setPen(QPen(palette().color(QPalette::PlaceholderText), 1.0, Qt::DotLine));
    for (const auto& [box, term] : terms()) {
        painter.drawLine(QLineF(box.bottomLeft(), box.bottomRight()).toLine().translated(0, 2));
    }
}

} // namespace innerpath
