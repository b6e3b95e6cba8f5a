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

/// Makes the edits as one step of undo. They must not overlap.
void applyEdits(QTextDocument& document, std::vector<TextEdit> edits);

} // namespace innerpath
