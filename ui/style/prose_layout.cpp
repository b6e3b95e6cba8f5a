#include "ui/style/prose_layout.h"

#include "core/text/prose.h"
#include "ui/style/controls.h"
#include "ui/style/terms.h"
#include "ui/style/typesetter.h"

#include <QTextLayout>

namespace innerpath {
namespace {

/// Qt breaks the lines. Each formula stands in its text as a space that cannot be broken, and is as wide.
class Paragraph {
public:
    Paragraph(const ProseBlock& block, const QFont& font, double width)
        : m_marker(toQt(block.marker)), m_indent(m_marker.isEmpty() ? 0.0 : 1.6 * font.pixelSize()) {
        const double room = std::max(1.0, width - m_indent);
        QString text;
        QList<QTextLayout::FormatRange> formats;
        for (const ProseSpan& span : block.spans) {
            QTextCharFormat format;
            if (!span.isFormula) {
                format.setFontItalic(span.isItalic);
                format.setFontWeight(span.isBold ? QFont::Bold : QFont::Normal);
                const QString words = withUnbrokenRelations(toQt(span.text));
                formats.push_back({static_cast<int>(text.size()), static_cast<int>(words.size()), format});
                text += words;
                continue;
            }
            const qsizetype start = text.size();
            for (MathBox& box : typeset(toQt(span.text), font.pixelSize(), room - font.pixelSize())) {
                text += text.size() > start ? " " : "";
                format.setFontLetterSpacingType(QFont::AbsoluteSpacing);
                format.setFontLetterSpacing(box.width + 1.0 - QFontMetricsF(font).horizontalAdvance(QChar::Nbsp));
                formats.push_back({static_cast<int>(text.size()), 1, format});
                m_formulas.emplace(static_cast<int>(text.size()), std::move(box));
                text += QChar::Nbsp;
            }
        }
        m_terms = termsIn(text);
        m_layout.setText(text);
        m_layout.setFont(font);
        m_layout.setFormats(formats);
        QTextOption option;
        option.setWrapMode(QTextOption::WrapAtWordBoundaryOrAnywhere);
        m_layout.setTextOption(option);
        m_layout.beginLayout();
        for (QTextLine line = m_layout.createLine(); line.isValid(); line = m_layout.createLine()) {
            line.setLineWidth(room);
        }
        m_layout.endLayout();
    }

    [[nodiscard]] int lineCount() const { return m_layout.lineCount(); }

    /// Above and below the baseline.
    [[nodiscard]] std::pair<double, double> extentOf(int number) const {
        double ascent = 0.95 * m_layout.font().pixelSize();
        double descent = 0.35 * m_layout.font().pixelSize();
        for (const auto& [position, box] : m_formulas) {
            if (m_layout.lineForTextPosition(position).lineNumber() == number) {
                ascent = std::max(ascent, box.ascent);
                descent = std::max(descent, box.descent);
            }
        }
        return {std::round(ascent), descent};
    }

    [[nodiscard]] std::vector<std::pair<QRectF, QString>> termsOn(int number) const {
        const QTextLine line = m_layout.lineAt(number);
        std::vector<std::pair<QRectF, QString>> boxes;
        for (const TermInText& term : m_terms) {
            if (m_layout.lineForTextPosition(term.start).lineNumber() == number) {
                const int end = std::min(term.start + term.length, line.textStart() + line.textLength());
                boxes.emplace_back(QRectF(QPointF(m_indent + line.cursorToX(term.start), 0.0),
                                          QPointF(m_indent + line.cursorToX(end), extentOf(number).first)),
                                   term.term->spellings.front());
            }
        }
        return boxes;
    }

    void draw(QPainter& painter, int number, const QColor& ink) const {
        const QTextLine line = m_layout.lineAt(number);
        const double baseline = extentOf(number).first;
        painter.setPen(ink);
        if (number == 0) {
            painter.setFont(m_layout.font());
            painter.drawText(QPointF(0.0, baseline), m_marker);
        }
        line.draw(&painter, {m_indent, baseline - line.ascent()});
        for (const auto& [position, box] : m_formulas) {
            if (m_layout.lineForTextPosition(position).lineNumber() == number) {
                const double left = std::min(line.cursorToX(position), line.cursorToX(position, QTextLine::Trailing));
                box.draw(painter, {m_indent + left, baseline}, ink, ink);
            }
        }
    }

private:
    QString m_marker;
    double m_indent;
    QTextLayout m_layout;
    std::vector<TermInText> m_terms;
    std::map<int, MathBox> m_formulas; ///< by their places in the text
};

} // namespace

std::vector<SheetLayout::Row> rowsOfProse(std::string_view prose, const QFont& font, const QColor& ink, double width) {
    std::vector<SheetLayout::Row> rows;
    for (const ProseBlock& block : readProse(prose)) {
        if (block.spans.empty()) {
            rows.push_back({0.5 * font.pixelSize(), [](QPainter&) {}});
            continue;
        }
        const auto paragraph = std::make_shared<const Paragraph>(block, font, width);
        for (int number = 0; number < paragraph->lineCount(); ++number) {
            const auto [ascent, descent] = paragraph->extentOf(number);
            rows.push_back({ascent + descent,
                            [paragraph, number, ink](QPainter& painter) { paragraph->draw(painter, number, ink); },
                            paragraph->termsOn(number)});
        }
    }
    return rows;
}

} // namespace innerpath
