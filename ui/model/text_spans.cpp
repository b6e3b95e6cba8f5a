#include "ui/model/text_spans.h"

#include <QTextDocument>

namespace innerpath {

std::string textOf(const QTextDocument& document) {
    return document.toRawText()
        .replace(QChar::ParagraphSeparator, '\n')
        .replace(QChar::LineSeparator, '\n')
        .toStdString();
}

QTextCursor selectionOf(QTextDocument& document, const SourceSpan& span) {
    const QString text = document.toRawText();
    const auto advance = [&text](int position, int characters) {
        for (; characters > 0 && position < text.size(); --characters) {
            position += text[position].isHighSurrogate() && position + 1 < text.size() ? 2 : 1;
        }
        return position;
    };
    QTextCursor cursor(&document);
    cursor.setPosition(advance(0, span.offset));
    cursor.setPosition(advance(cursor.position(), span.length), QTextCursor::KeepAnchor);
    return cursor;
}

int offsetOf(const QTextDocument& document, int position) {
    const QString before = document.toRawText().left(position);
    return position - static_cast<int>(std::ranges::count_if(before, [](QChar unit) { return unit.isLowSurrogate(); }));
}

void applyEdits(QTextDocument& document, std::vector<TextEdit> edits) {
    std::ranges::sort(edits, std::greater(), [](const TextEdit& edit) { return edit.span.offset; });
    QTextCursor block = selectionOf(document, edits.empty() ? SourceSpan() : edits.back().span); // where undo will go
    block.beginEditBlock();
    for (const TextEdit& edit : edits) {
        selectionOf(document, edit.span).insertText(QString::fromStdString(edit.replacement));
    }
    block.endEditBlock();
}

} // namespace innerpath
