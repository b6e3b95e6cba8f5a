#pragma once

#include "ui/style/appearance.h"

#include <QSyntaxHighlighter>

namespace innerpath {

/// Colours the text by the reader's own tokens, so that it shows what is understood as what.
class Highlighter : public QSyntaxHighlighter {
public:
    Highlighter(QTextDocument& text, const Appearance& appearance);

protected:
    void highlightBlock(const QString& line) override;

private:
    const Appearance& m_appearance;
};

} // namespace innerpath
