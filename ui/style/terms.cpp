#include "ui/style/terms.h"

#include <QApplication>
#include <QFile>
#include <QHelpEvent>
#include <QPainter>
#include <QRegularExpression>
#include <QScreen>
#include <QTextLayout>
#include <QTimer>

namespace innerpath {
namespace {

const QString cardName = QStringLiteral("Meaning of a term");

/// It stays while the pointer is on it, or near where it was asked for.
class TermCard : public QLabel {
public:
    TermCard(QWidget& window, const QString& html, const QPoint& askedAt) : QLabel(html, &window, Qt::ToolTip) {
        setObjectName(cardName);
        setTextFormat(Qt::RichText);
        setWordWrap(true);
        setMargin(8);
        setFrameShape(QFrame::StyledPanel);
        setBackgroundRole(QPalette::Base);
        setAutoFillBackground(true);
        const int wide = 48 * fontMetrics().averageCharWidth();
        setFixedSize(wide, heightForWidth(wide));
        const QRect room = window.screen()->availableGeometry();
        const bool fitsBelow = askedAt.y() + 12 + height() <= room.bottom();
        move(std::max(room.left(), std::min(askedAt.x() - 24, room.right() - width())),
             askedAt.y() + (fitsBelow ? 12 : -12 - height()));
        QTimer* const watch = new QTimer(this);
        connect(watch, &QTimer::timeout, this, [this, askedAt] {
            if ((QCursor::pos() - askedAt).manhattanLength() > 30 &&
                !geometry().adjusted(-8, -8, 8, 8).contains(QCursor::pos())) {
                deleteLater();
            }
        });
        watch->start(300);
        connect(this, &QLabel::linkActivated, this, [this](const QString& page) {
            QObject* root = this;
            while (root->parent() != nullptr) {
                root = root->parent();
            }
            QCoreApplication::postEvent(root, new ManualRequest(page));
            deleteLater();
        });
    }
};

} // namespace

const std::vector<GlossaryTerm>& glossary() {
    static const std::vector<GlossaryTerm> terms = [] {
        static const QRegularExpression row(R"(^\| (.+?) \| (.+) \| \[.+\]\((.+)\) \|$)",
                                            QRegularExpression::MultilineOption);
        std::vector<GlossaryTerm> read;
        QFile page(":/docs/glossary.md");
        const QString text =
            page.open(QIODevice::ReadOnly | QIODevice::Text) ? QString::fromUtf8(page.readAll()) : QString();
        for (const QRegularExpressionMatch& match : row.globalMatch(text)) {
            read.push_back({match.captured(1).split(", "), match.captured(2).remove('`'), match.captured(3)});
        }
        return read;
    }();
    return terms;
}

std::vector<TermInText> termsIn(const QString& text) {
    // A group per term. Of two that begin at one place, as "KKT error" and "KKT" do, the glossary has the longer first.
    static const QRegularExpression anyTerm = [] {
        QStringList groups;
        for (const GlossaryTerm& term : glossary()) {
            groups << "(" + term.spellings.join('|') + ")";
        }
        return QRegularExpression("(?<![\\w'-])(?:" + groups.join('|') + ")s?(?![\\w-])",
                                  QRegularExpression::CaseInsensitiveOption |
                                      QRegularExpression::UseUnicodePropertiesOption);
    }();
    std::vector<TermInText> found;
    for (const QRegularExpressionMatch& match : anyTerm.globalMatch(text)) {
        const GlossaryTerm* const term =
            match.lastCapturedIndex() > 0 ? &glossary().at(match.lastCapturedIndex() - 1) : nullptr;
        if (term != nullptr && std::ranges::count(found, term, &TermInText::term) == 0) {
            found.push_back({term, static_cast<int>(match.capturedStart()), static_cast<int>(match.capturedLength())});
        }
    }
    return found;
}

bool explainTerms(QWidget& owner, const QPoint& globalPosition, const QString& text) {
    constexpr qsizetype maxAtOnce = 3;
    QStringList paragraphs;
    for (const TermInText& mention : termsIn(text)) {
        const GlossaryTerm& term = *mention.term;
        paragraphs << QStringLiteral("<b>%1</b>: %2 <a href=\"%3\">More in the manual</a>")
                          .arg(term.spellings.front().toHtmlEscaped(), term.meaning.toHtmlEscaped(),
                               term.page.toHtmlEscaped());
    }
    const QString html = paragraphs.mid(0, maxAtOnce).join("<br><br>");
    QLabel* const shown = owner.window()->findChild<QLabel*>(cardName, Qt::FindDirectChildrenOnly);
    if (!html.isEmpty() && (shown == nullptr || shown->text() != html)) {
        delete shown;
        (new TermCard(*owner.window(), html, globalPosition))->show();
    }
    return !html.isEmpty();
}

std::vector<std::pair<QRectF, const GlossaryTerm*>> TermLabel::termBoxes() const {
    std::vector<std::pair<QRectF, const GlossaryTerm*>> boxes;
    const std::vector<TermInText> terms = textFormat() == Qt::PlainText ? termsIn(text()) : std::vector<TermInText>();
    if (terms.empty()) {
        return boxes;
    }
    // QLabel does not tell where it puts its words, so they are laid out again by its rules.
    QTextLayout layout(text().replace('\n', QChar::LineSeparator), font());
    QTextOption option;
    option.setWrapMode(wordWrap() ? QTextOption::WordWrap : QTextOption::NoWrap);
    layout.setTextOption(option);
    layout.beginLayout();
    double bottom = 0.0;
    for (QTextLine line = layout.createLine(); line.isValid(); line = layout.createLine()) {
        line.setLineWidth(contentsRect().width());
        line.setPosition({0.0, std::ceil(bottom + (line.lineNumber() > 0 ? QFontMetricsF(font()).leading() : 0.0))});
        bottom = line.y() + line.ascent() + line.descent();
    }
    layout.endLayout();
    const double top = alignment().testFlag(Qt::AlignTop) ? 0.0 : 0.5 * (contentsRect().height() - bottom);
    for (const TermInText& term : terms) {
        const QTextLine line = layout.lineForTextPosition(term.start);
        const int end = std::min(term.start + term.length, line.textStart() + line.textLength());
        const QRectF box(QPointF(line.cursorToX(term.start), line.y()),
                         QPointF(line.cursorToX(end), line.y() + line.ascent() + line.descent()));
        boxes.emplace_back(box.translated(contentsRect().left(), contentsRect().top() + top), term.term);
    }
    return boxes;
}

bool TermLabel::event(QEvent* event) {
    if (const QHelpEvent* const help = event->type() == QEvent::ToolTip ? dynamic_cast<QHelpEvent*>(event) : nullptr) {
        for (const auto& [box, term] : termBoxes()) {
            if (box.adjusted(-3, -2, 3, 2).contains(help->pos())) {
                return explainTerms(*this, help->globalPos(), term->spellings.front());
            }
        }
    }
    return QLabel::event(event);
}

void TermLabel::paintEvent(QPaintEvent* event) {
    QLabel::paintEvent(event);
    QPainter painter(this);
    painter.setPen(QPen(palette().color(QPalette::PlaceholderText), 1.0, Qt::DotLine));
    for (const auto& [box, term] : termBoxes()) {
        painter.drawLine(box.toRect().bottomLeft(), box.toRect().bottomRight());
    }
}

} // namespace innerpath
