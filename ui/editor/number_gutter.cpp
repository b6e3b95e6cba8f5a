#include "ui/editor/number_gutter.h"

#include "ui/style/controls.h"

#include <QPainter>
#include <QTextBlock>

namespace innerpath {

NumberGutter::NumberGutter(QPlainTextEdit& editor) : QWidget(&editor), m_editor(editor) {
    named(this, "Numbers of the constraints", Qt::NoFocus);
    setToolTip("The constraints' numbers, as in the picture and the solution");
    connect(&editor, &QPlainTextEdit::updateRequest, this, [this] { update(); });
}

void NumberGutter::number(const Problem* problem, const Theme& theme) {
    m_theme = theme;
    m_numbers.clear();
    for (Index i = 0; problem != nullptr && i < problem->constraintCount(); ++i) {
        m_numbers.try_emplace(problem->constraints[i].span.line, i, i).first->second.second = i;
    }
    setFont(theme.figureFont(0.92 / theme.scale));
    if (problem != nullptr) { // else the text would jump sideways with each error
        m_width = fontMetrics().horizontalAdvance("(1)");
        for (const auto& [line, numbers] : m_numbers) {
            m_width = std::max(m_width, fontMetrics().horizontalAdvance(textAt(line)));
        }
    }
    update();
}

QString NumberGutter::textAt(int line) const {
    const auto found = m_numbers.find(line);
    if (found == m_numbers.end()) {
        return {};
    }
    const auto [first, last] = found->second;
    return first == last ? QStringLiteral("(%1)").arg(first + 1)
                         : QStringLiteral("(%1–%2)").arg(first + 1).arg(last + 1);
}

QSize NumberGutter::sizeHint() const {
    return {m_width + 3, 0};
}

void NumberGutter::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.fillRect(rect(), m_theme.paper);
    for (QTextBlock block = m_editor.cursorForPosition({0, 0}).block(); block.isValid(); block = block.next()) {
        const QRect row = m_editor.cursorRect(QTextCursor(block));
        if (row.top() > height()) {
            return;
        }
        if (const auto found = m_numbers.find(block.blockNumber() + 1); found != m_numbers.end()) {
            const auto [first, last] = found->second;
            painter.setPen(first == last ? m_theme.constraintColour(first) : m_theme.muted);
            painter.drawText(QRect(0, row.top(), width(), row.height()), Qt::AlignRight | Qt::AlignVCenter,
                             textAt(found->first));
        }
    }
}

} // namespace innerpath
