#pragma once

#include "core/language/diagnostic.h"

#include <QTextCursor>

namespace innerpath {

/// The text as the reader sees it: toPlainText() would alter some spaces.
[[nodiscard]] std::string textOf(const QTextDocument& document);

/// Selects a span, which counts characters where Qt counts UTF-16 units.
[[nodiscard]] QTextCursor selectionOf(QTextDocument& document, const SourceSpan& span);
/// The character offset of a position in the document.
[[nodiscard]] int offsetOf(const QTextDocument& document, int position);

// Each of these is one step of undo.
void applyEdit(QTextDocument& document, const TextEdit& edit);
/// Touches only the part that differs, so that the caret and the scroll position stay.
void replaceText(QTextDocument& document, const QString& text);

} // namespace innerpath
