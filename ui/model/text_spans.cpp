#include "ui/model/text_spans.h"

#include <QTextDocument>

namespace innerpath {
namespace {

/// The block keeps it from merging with the typing before and after.
void replaceSelection(QTextCursor selection, const QString& text) {
    selection.beginEditBlock();
    selection.insertText(text);
    selection.endEditBlock();
}

} // namespace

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

void applyEdit(QTextDocument& document, const TextEdit& edit) {
    replaceSelection(selectionOf(document, edit.span), QString::fromStdString(edit.replacement));
}

void replaceText(QTextDocument& document, const QString& text) {
    const std::u32string before = QString::fromStdString(textOf(document)).toStdU32String();
    const std::u32string after = text.toStdU32String();
    const std::ptrdiff_t head = std::ranges::mismatch(before, after).in1 - before.begin();
    const std::ptrdiff_t tail =
        std::mismatch(before.rbegin(), before.rend() - head, after.rbegin(), after.rend() - head).first -
        before.rbegin();
    if (before != after) {
        replaceSelection(
            selectionOf(document, {static_cast<int>(head), static_cast<int>(std::ssize(before) - head - tail)}),
            QString::fromUcs4(after.data() + head, std::ssize(after) - head - tail));
    }
}

} // namespace innerpath
