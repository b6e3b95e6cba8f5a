#include "ui/style/typesetter.h"

#include "core/math/types.h"

#include <QFontMetricsF>

namespace innerpath {
namespace {

struct Style {
    double size;
    bool isScript = false;
    bool isValue = false;
    bool isBold = false;
    int symbol = -1;

    [[nodiscard]] Style smaller(double factor, bool asScript) const {
        return {std::max(8.0, size * factor), isScript || asScript, isValue, isBold, symbol};
    }
};

/// A box with the kind of gap that may follow it.
struct Atom {
    enum class Kind { Value, Operator, Relation, Comma, Opening };
    MathBox box;
    Kind kind = Kind::Value;
};

MathBox textBox(const QString& text, const Style& style, bool isItalic) {
    QFont font(QStringLiteral("DejaVu Serif"));
    font.setStyleHint(QFont::Serif);
    font.setPixelSize(qRound(style.size));
    font.setItalic(isItalic);
    font.setBold(style.isBold);
    return {QFontMetricsF(font).horizontalAdvance(text),
            0.8 * style.size,
            0.25 * style.size,
            {{text, font, {}, style.isValue, style.symbol}},
            {}};
}

MathBox gap(double width) {
    return {width, 0.0, 0.0, {}, {}};
}

MathBox joined(const std::vector<Atom>& atoms) {
    MathBox box;
    for (const Atom& atom : atoms) {
        box.append(atom.box);
    }
    return box;
}

MathBox fraction(const MathBox& top, const MathBox& bottom, const Style& style) {
    const double axis = -0.3 * style.size;
    MathBox box = gap(std::max(top.width, bottom.width) + 0.4 * style.size);
    box.place(top, {0.5 * (box.width - top.width), axis - top.descent - 1.0});
    box.place(bottom, {0.5 * (box.width - bottom.width), axis + bottom.ascent + 2.0});
    box.rules.moveTo(0.1 * style.size, axis);
    box.rules.lineTo(box.width - 0.1 * style.size, axis);
    return box;
}

MathBox radical(const MathBox& inside, const Style& style) {
    MathBox box = gap(0.7 * style.size);
    const double top = -inside.ascent - 1.5;
    box.rules.addPolygon(QPolygonF({{0.05 * style.size, -0.25 * style.size},
                                    {0.18 * style.size, -0.35 * style.size},
                                    {0.36 * style.size, inside.descent - 1.0},
                                    {0.62 * style.size, top},
                                    {box.width + inside.width + 1.0, top}}));
    box.append(inside);
    box.width += 2.0;
    box.ascent = 1.0 - top;
    return box;
}

/// The font's own bracket where the content is one line high, else a drawn one.
MathBox bracket(QChar sign, const MathBox& inside, const Style& style) {
    if (inside.ascent + inside.descent < 1.5 * style.size) {
        return textBox(sign, style, false);
    }
    MathBox box{0.45 * style.size, inside.ascent, inside.descent, {}, {}};
    const auto upright = [&](double fraction) {
        box.rules.moveTo(fraction * box.width, -inside.ascent);
        box.rules.lineTo(fraction * box.width, inside.descent);
    };
    if (sign == u'|') {
        upright(0.5);
        return box;
    }
    if (sign == u'‖') {
        upright(0.3);
        upright(0.7);
        return box;
    }
    const double bulge = (sign == '(' ? -0.2 : 0.2) * style.size;
    box.rules.moveTo(0.5 * box.width - 0.6 * bulge, -inside.ascent);
    box.rules.quadTo(0.5 * box.width + 1.6 * bulge, 0.5 * (inside.descent - inside.ascent),
                     0.5 * box.width - 0.6 * bulge, inside.descent);
    return box;
}

/// Columns of centred entries, in brackets, about the axis of the line.
MathBox matrixBox(const std::vector<std::vector<MathBox>>& rows, const Style& style) {
    std::vector<double> widths;
    for (const std::vector<MathBox>& row : rows) {
        widths.resize(std::max(widths.size(), row.size()));
        for (std::size_t column = 0; column < row.size(); ++column) {
            widths[column] = std::max(widths[column], row[column].width + 0.7 * style.size);
        }
    }
    MathBox stacked; // from y = 0 downwards
    double top = 0.0;
    for (const std::vector<MathBox>& row : rows) {
        const double baseline = top + std::ranges::max(row, {}, &MathBox::ascent).ascent;
        double left = 0.0;
        for (std::size_t column = 0; column < row.size(); ++column) {
            stacked.place(row[column], {left + 0.5 * (widths[column] - row[column].width), baseline});
            left += widths[column];
        }
        stacked.width = std::max(stacked.width, left);
        top = baseline + std::ranges::max(row, {}, &MathBox::descent).descent + 0.2 * style.size;
    }
    MathBox entries;
    entries.place(stacked, {0.0, -0.5 * stacked.descent - 0.275 * style.size});
    MathBox box = bracket('(', entries, style);
    box.append(entries);
    box.append(bracket(')', entries, style));
    return box;
}

class Parser {
public:
    explicit Parser(QString tex) : m_tex(std::move(tex)) {}

    /// Up to a closing brace, a \right or the end.
    std::vector<Atom> row(const Style& style) {
        std::vector<Atom> atoms;
        while (m_position < m_tex.size() && m_tex[m_position] != '}' &&
               !(m_isInMatrix && (m_tex[m_position] == '&' || m_tex[m_position] == ';')) &&
               !QStringView(m_tex).mid(m_position).startsWith(u"\\right")) {
            if (take(" ")) {
                continue;
            }
            const bool followsValue = !atoms.empty() && atoms.back().kind == Atom::Kind::Value;
            if (take("\\left")) { // its content joins this row, so that a long bracket can be broken too
                const QChar open = next();
                const std::vector<Atom> inside = row(style);
                const MathBox whole = joined(inside);
                atoms.push_back({bracket(open, whole, style), Atom::Kind::Opening});
                atoms.insert(atoms.end(), inside.begin(), inside.end());
                atoms.push_back({take("\\right") ? bracket(next(), whole, style) : MathBox()});
            } else if (take("\\value{")) { // likewise a long vector
                Style ofValue = style;
                ofValue.isValue = true;
                std::ranges::move(row(ofValue), std::back_inserter(atoms));
                atoms.emplace_back();
                take("}");
            } else if (take("\\text{")) {
                addWords(atoms, style);
            } else {
                atoms.push_back(atom(style, followsValue));
            }
            addScripts(atoms.back().box, style);
        }
        return atoms;
    }

private:
    QChar next() { return m_position < m_tex.size() ? m_tex[m_position++] : QChar(' '); }

    bool take(const char* word) {
        const QLatin1String wanted(word);
        const bool isThere = QStringView(m_tex).mid(m_position).startsWith(wanted);
        m_position += isThere ? wanted.size() : 0;
        return isThere;
    }

    QString restOfGroup() {
        QString text = m_tex.mid(m_position).section('}', 0, 0);
        m_position = std::min(m_tex.size(), m_position + text.size() + 1);
        return text;
    }

    void addWords(std::vector<Atom>& atoms, const Style& style) {
        const QStringList words = restOfGroup().split(' ');
        for (qsizetype i = 0; i < words.size(); ++i) {
            if (i > 0) {
                atoms.push_back({gap(0.32 * style.size), Atom::Kind::Comma});
            }
            if (!words[i].isEmpty() || words.size() == 1) {
                atoms.push_back({textBox(words[i], style, false)});
            }
        }
    }

    MathBox matrix(const Style& style) {
        const bool wasInMatrix = std::exchange(m_isInMatrix, true);
        std::vector<std::vector<MathBox>> rows(1);
        for (bool goesOn = true; goesOn;) {
            rows.back().push_back(joined(row(style)));
            goesOn = take("&");
            if (!goesOn && take(";")) {
                rows.emplace_back();
                goesOn = true;
            }
        }
        take("}");
        m_isInMatrix = wasInMatrix;
        return matrixBox(rows, style);
    }

    MathBox argument(const Style& style) {
        if (!take("{")) {
            return atom(style, false).box;
        }
        MathBox box = joined(row(style));
        take("}");
        return box;
    }

    void addScripts(MathBox& base, const Style& style) {
        const MathBox before{base.width, base.ascent, base.descent, {}, {}};
        for (int count = 0; count < 2; ++count) {
            if (take("^")) {
                const MathBox script = argument(style.smaller(0.72, true));
                base.place(script, {before.width + 0.5,
                                    -std::max(before.ascent - 0.42 * style.size, script.descent + 0.15 * style.size)});
            } else if (take("_")) {
                base.place(argument(style.smaller(0.72, true)), {before.width, 0.22 * style.size});
            }
        }
    }

    Atom atom(const Style& style, bool followsValue) {
        if (m_position < m_tex.size() && m_tex[m_position] == '{') {
            return {argument(style)};
        }
        if (take("\\")) {
            return command(style);
        }
        const QChar typed = next();
        const QChar sign = typed == '-' ? QChar(u'−') : (typed == '\'' ? QChar(u'′') : typed);
        const bool isRelation = QStringView(u"=<>≤≥≈≠←→∪:").contains(sign);
        const bool isOperator = sign == '+' || sign == u'−';
        const double space =
            style.isScript ? 0.0 : (isRelation ? 0.28 : (isOperator && followsValue ? 0.2 : 0.0)) * style.size;
        MathBox box = gap(sign == u'∑' ? 0.15 * style.size : space);
        QString marked = sign;
        while (m_position < m_tex.size() && m_tex[m_position].isMark()) { // a hat, bar or tilde
            marked += next();
        }
        box.append(
            textBox(marked, style, sign.isLetter() && !(sign.script() == QChar::Script_Greek && sign.isUpper())));
        box.width += sign == ',' || sign == u'∑' ? 0.25 * style.size : space;
        if (isRelation || (isOperator && followsValue)) {
            return {box, isRelation ? Atom::Kind::Relation : Atom::Kind::Operator};
        }
        return {box, sign == ','
                         ? Atom::Kind::Comma
                         : (isOperator || sign == '(' || sign == u'·' ? Atom::Kind::Opening : Atom::Kind::Value)};
    }

    Atom command(const Style& style) {
        QString name;
        while (m_position < m_tex.size() && m_tex[m_position].isLetter() && m_tex[m_position].unicode() < 128) {
            name += next();
        }
        if (name == "frac") {
            const MathBox top = argument(style.smaller(0.92, false));
            return {fraction(top, argument(style.smaller(0.92, false)), style)};
        }
        if (name == "sqrt") {
            return {radical(argument(style), style)};
        }
        if (name == "bold" || (name == "symbol" && take("{"))) {
            Style marked = style;
            marked.isBold = style.isBold || name == "bold";
            marked.symbol = name == "symbol" ? restOfGroup().toInt() : style.symbol;
            return {argument(marked)};
        }
        if (name == "matrix" && take("{")) {
            return {matrix(style.smaller(0.92, false))};
        }
        if (name.isEmpty() && take(",")) {
            return {gap(0.17 * style.size)};
        }
        if (name == "quad") {
            return {gap(0.7 * style.size), Atom::Kind::Comma};
        }
        if (name == "text" && take("{")) {
            return {textBox(restOfGroup(), style, false)};
        }
        MathBox box = textBox(name.isEmpty() ? QString(next()) : name, style, false); // \{, or a function such as \min
        box.width += name.isEmpty() ? 0.0 : 0.12 * style.size;
        return {box};
    }

    QString m_tex;
    qsizetype m_position = 0;
    bool m_isInMatrix = false;
};

} // namespace

void MathBox::place(const MathBox& other, const QPointF& origin) {
    for (const Text& text : other.texts) {
        texts.push_back({text.text, text.font, text.position + origin, text.isValue, text.symbol});
    }
    rules.addPath(other.rules.translated(origin));
    width = std::max(width, origin.x() + other.width);
    ascent = std::max(ascent, other.ascent - origin.y());
    descent = std::max(descent, other.descent + origin.y());
}

int MathBox::symbolAt(const QPointF& point) const {
    int symbol = -1;
    double nearest = infinity;
    for (const Text& text : texts) {
        const double size = text.font.pixelSize();
        const QRectF box(text.position - QPointF(0.0, 0.8 * size),
                         QSizeF(QFontMetricsF(text.font).horizontalAdvance(text.text), size));
        const double distance = QLineF(box.center(), point).length();
        if (text.symbol >= 0 && box.adjusted(-2, -2, 2, 2).contains(point) && distance < nearest) {
            symbol = text.symbol;
            nearest = distance;
        }
    }
    return symbol;
}

void MathBox::draw(QPainter& painter, const QPointF& origin, const QColor& ink, const QColor& valueInk) const {
    painter.strokePath(rules.translated(origin),
                       QPen(ink, texts.empty() ? 1.0 : std::max(1.0, texts.front().font.pixelSize() / 18.0)));
    for (const Text& text : texts) {
        painter.setFont(text.font);
        painter.setPen(text.isValue ? valueInk : ink);
        painter.drawText(origin + text.position, text.text);
    }
}

std::vector<MathBox> typeset(const QString& tex, int pixelSize, double maxWidth) {
    // Each piece starts where a line may be broken: best after a comma, and next before a relation.
    struct Piece {
        MathBox box;
        int rank = 0;
    };
    std::vector<Piece> pieces;
    bool followsComma = true;
    for (const Atom& atom : Parser(tex).row({static_cast<double>(pixelSize)})) {
        const bool isLong = !pieces.empty() && pieces.back().box.width + atom.box.width > 0.9 * maxWidth;
        const bool startsClause = followsComma && atom.kind != Atom::Kind::Comma;
        const bool isRelation = atom.kind == Atom::Kind::Relation;
        if (startsClause || pieces.empty() || isLong || atom.kind == Atom::Kind::Operator || isRelation) {
            pieces.push_back({{}, startsClause ? 2 : static_cast<int>(isRelation)});
        }
        pieces.back().box.append(atom.box);
        followsComma = atom.kind == Atom::Kind::Comma;
    }
    std::vector<MathBox> lines(1);
    for (auto piece = pieces.begin(); piece != pieces.end(); ++piece) {
        double together = piece->box.width; // up to the next break that is as good
        for (auto next = piece + 1; next != pieces.end() && next->rank < piece->rank; ++next) {
            together += next->box.width;
        }
        const double needed = pixelSize + together <= maxWidth ? together : piece->box.width;
        if (!lines.back().texts.empty() && lines.back().width + needed > maxWidth) {
            lines.push_back(gap(pixelSize));
        }
        lines.back().append(piece->box);
    }
    return lines;
}

} // namespace innerpath
