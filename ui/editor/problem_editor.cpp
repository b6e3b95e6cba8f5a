#include "ui/editor/problem_editor.h"

#include "core/language/spellings.h"
#include "core/text/encoding.h"
#include "ui/editor/highlighter.h"
#include "ui/model/text_spans.h"
#include "ui/style/controls.h"

#include <QAbstractItemView>
#include <QMimeData>
#include <QScrollBar>
#include <QStringListModel>
#include <QTextBlock>

namespace innerpath {

QString nameBefore(const QString& line, int position) {
    qsizetype start = position;
    while (start > 0 && (line[start - 1].isLetterOrNumber() || line[start - 1] == '_')) {
        --start;
    }
    while (start < position && line[start].isDigit()) {
        ++start; // the coefficient of 2x
    }
    return line.mid(start, position - start);
}

ProblemEditor::ProblemEditor(Workbench& workbench)
    : m_workbench(workbench), m_completer(new QCompleter(this)), m_gutter(new NumberGutter(*this)) {
    named(this, "Problem text", Qt::StrongFocus);
    Document& document = workbench.document();
    setDocument(&document.text());
    QFont code(QStringLiteral("DejaVu Sans Mono"));
    code.setStyleHint(QFont::Monospace);
    code.setPixelSize(fontInfo().pixelSize());
    setFont(code);
    document.text().setDefaultFont(code);
    setTabChangesFocus(true);
    setTabStopDistance(2.0 * fontMetrics().horizontalAdvance(' '));
    setPlaceholderText("minimize (x - 2)^2 + y^2\nsubject to\n  x^2 + y^2 <= 1");
    setMouseTracking(true);
    new Highlighter(document.text(), workbench.appearance());

    m_completer->setModel(new QStringListModel(m_completer));
    m_completer->setWidget(this);
    connect(m_completer, qOverload<const QString&>(&QCompleter::activated), this,
            [this](const QString& name) { insertPlainText(name.mid(m_completer->completionPrefix().size())); });
    connect(&document, &Document::readingChanged, this, &ProblemEditor::refreshMarks);
    connect(&document, &Document::readingChanged, this, &ProblemEditor::refreshNumbers);
    connect(&workbench.appearance(), &Appearance::changed, this, &ProblemEditor::refreshNumbers);
    refreshNumbers();
    connect(&workbench, &Workbench::litConstraintChanged, this, &ProblemEditor::refreshMarks);
    connect(&document, &Document::solutionChanged, this, [this](Document::Cause cause) {
        if (cause == Document::Cause::Opened) {
            moveCursor(QTextCursor::Start);
        }
    });
}

const ReadResult* ProblemEditor::freshResult() const {
    const Document& document = m_workbench.document();
    return document.reading() && document.reading()->text == document.scene().text ? &document.reading()->result
                                                                                   : nullptr;
}

void ProblemEditor::goTo(const SourceSpan& span) {
    setTextCursor(selectionOf(*document(), span));
    setFocus();
}

void ProblemEditor::refreshNumbers() {
    const std::shared_ptr<const Reading>& reading = m_workbench.document().reading();
    m_gutter->number(reading ? reading->result.problem.get() : nullptr, m_workbench.theme());
    setViewportMargins(m_gutter->sizeHint().width(), 0, 0, 0);
    placeGutter();
}

void ProblemEditor::placeGutter() {
    m_gutter->setGeometry(QRect(contentsRect().topLeft(), QSize(viewportMargins().left(), contentsRect().height())));
}

void ProblemEditor::refreshMarks() {
    const ReadResult* const result = freshResult();
    const Theme& theme = m_workbench.theme();
    QList<QTextEdit::ExtraSelection> marks;
    const auto mark = [&](SourceSpan span, const QColor& colour, bool isUnderlined) {
        span.length = std::max(span.length, 1);
        QTextEdit::ExtraSelection selection{selectionOf(*document(), span), {}};
        selection.format.setBackground(theme.tint(colour, isUnderlined ? 0.2 : 0.45));
        selection.format.setUnderlineStyle(isUnderlined ? QTextCharFormat::WaveUnderline
                                                        : QTextCharFormat::NoUnderline);
        selection.format.setUnderlineColor(colour);
        marks << selection;
    };
    if (result != nullptr && result->error) {
        mark(result->error->span, theme.bad, true);
    } else if (result != nullptr) {
        for (const Diagnostic& warning : result->warnings) {
            mark(warning.span, theme.warning, true);
        }
        if (const Index lit = m_workbench.litConstraint(); lit != noIndex && lit < result->problem->constraintCount()) {
            mark(result->problem->constraints[lit].span, theme.highlight, false);
        }
    }
    setExtraSelections(marks);
}

void ProblemEditor::mouseMoveEvent(QMouseEvent* event) {
    QPlainTextEdit::mouseMoveEvent(event);
    const ReadResult* const result = freshResult();
    if (result == nullptr || !result->problem) {
        return;
    }
    const QTextCursor cursor = cursorForPosition(event->pos());
    const int offset =
        offsetOf(*document(), cursor.position()) - (cursor.atBlockEnd() && !cursor.atBlockStart() ? 1 : 0);
    const std::vector<Constraint>& constraints = result->problem->constraints;
    const auto hovered = std::find_if(constraints.rbegin(), constraints.rend(), [offset](const Constraint& constraint) {
        return constraint.span.contains(offset);
    });
    m_workbench.lightConstraint(constraints.rend() - hovered - 1);
}

/// The scroll position counts wrapped lines, so at another width it may lie past the end of the text.
void ProblemEditor::resizeEvent(QResizeEvent* event) {
    const QTextBlock top = firstVisibleBlock();
    QPlainTextEdit::resizeEvent(event);
    placeGutter();
    if (event->oldSize().width() != event->size().width()) {
        scrollTo(top);
    }
}

void ProblemEditor::scrollTo(const QTextBlock& top) {
    for (QTextBlock block = document()->begin(); block.isValid() && block != top && block.blockNumber() < 200;
         block = block.next()) {
        static_cast<void>(blockBoundingRect(block)); // wraps it, so that its lines count
    }
    verticalScrollBar()->setValue(top.firstLineNumber());
}

void ProblemEditor::leaveEvent(QEvent* /*event*/) {
    m_workbench.lightConstraint(noIndex);
}

/// While completions are offered, Tab takes one.
bool ProblemEditor::focusNextPrevChild(bool isForward) {
    return !m_completer->popup()->isVisible() && QPlainTextEdit::focusNextPrevChild(isForward);
}

void ProblemEditor::keyPressEvent(QKeyEvent* event) {
    QAbstractItemView* const popup = m_completer->popup();
    const bool isEnter = event->key() == Qt::Key_Return || event->key() == Qt::Key_Enter;
    // Enter takes a completion only once one has been chosen, so typing on never meets a surprise.
    if (popup->isVisible() && (event->key() == Qt::Key_Tab || (isEnter && popup->currentIndex().isValid()))) {
        const QString name = popup->model()->index(std::max(0, popup->currentIndex().row()), 0).data().toString();
        popup->hide();
        emit m_completer->activated(name);
        return;
    }
    if (popup->isVisible() && event->key() == Qt::Key_Escape) {
        event->ignore();
        return;
    }
    const bool isAskedFor = event->key() == Qt::Key_Space && event->modifiers().testFlag(Qt::ControlModifier);
    if (!isAskedFor) {
        QPlainTextEdit::keyPressEvent(event);
    }
    if (isAskedFor || !event->text().isEmpty()) {
        offerCompletions(isAskedFor);
    }
}

void ProblemEditor::offerCompletions(bool isAskedFor) {
    const QString line = textCursor().block().text();
    const QString prefix = nameBefore(line, textCursor().positionInBlock());
    QStringList names = {"minimize", "maximize", "subject to", "variables", "parameter", "start", "view", "known"};
    std::vector<std::string> known = builtInFunctionNames();
    if (const SolutionPtr& solution = m_workbench.document().solution()) {
        const Problem& problem = solution->problem();
        known.insert(known.end(), problem.variables.begin(), problem.variables.end());
        known.insert(known.end(), problem.definitionNames.begin(), problem.definitionNames.end());
        std::ranges::transform(problem.parameters, std::back_inserter(known), &Parameter::name);
    }
    std::ranges::transform(known, std::back_inserter(names), toQt);
    const bool isComplete = names.contains(prefix);
    names.sort();
    dynamic_cast<QStringListModel&>(*m_completer->model()).setStringList(names);
    m_completer->setCompletionPrefix(prefix);
    const bool isProse = line.contains('#') || line.contains(QRegularExpression(R"(^\s*(title|note|source)\s*:)"));
    if (m_completer->completionCount() == 0 || (!isAskedFor && (prefix.size() < 2 || isComplete || isProse))) {
        m_completer->popup()->hide();
        return;
    }
    m_completer->complete(cursorRect().adjusted(0, 0, 130, 0));
}

bool ProblemEditor::canInsertFromMimeData(const QMimeData* source) const {
    return source->hasText() && !source->hasUrls(); // a dropped file is for the window to open
}

void ProblemEditor::insertFromMimeData(const QMimeData* source) {
    const std::string text = decodeText(source->text().toStdString());
    const std::size_t kept = m_workbench.document().scene().text.size() -
                             textCursor().selectedText().replace(QChar::ParagraphSeparator, '\n').toStdString().size();
    if (kept + text.size() > limits::textBytes) {
        m_workbench.notify(
            {"With the pasted text, the problem would be longer than the limit of 4 MB.", Notice::Tone::Bad});
    } else {
        insertPlainText(toQt(text));
    }
}

} // namespace innerpath
