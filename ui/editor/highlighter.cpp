#include "ui/editor/highlighter.h"

#include "core/language/lexer.h"
#include "core/language/spellings.h"

namespace innerpath {
namespace {

QTextCharFormat formatOf(const Token& token, bool startsLine, const Theme& theme) {
    QTextCharFormat format;
    const bool opensStatement =
        startsLine && std::ranges::any_of(std::array{keywords::minimize, keywords::maximize, keywords::variables,
                                                     keywords::parameter, keywords::let},
                                          [&](std::string_view words) { return token.isWord(words); });
    if (token.kind == Token::Kind::Heading || opensStatement || token.isWord(keywords::subjectTo) ||
        token.isWord(keywords::others)) {
        format.setForeground(token.kind == Token::Kind::Heading ? theme.muted : theme.accent);
        format.setFontWeight(QFont::Bold);
    } else if (token.kind == Token::Kind::Quoted) {
        format.setForeground(theme.muted);
    } else if (token.isNumber()) {
        format.setForeground(theme.warning);
    } else if (token.isRelation()) {
        format.setForeground(theme.arrows[2]);
    } else {
        format.setForeground(token.kind == Token::Kind::Command || (token.isName() && builtInFunction(token.text))
                                 ? theme.equality
                                 : theme.ink);
    }
    return format;
}

} // namespace

Highlighter::Highlighter(QTextDocument& text, const Appearance& appearance)
    : QSyntaxHighlighter(&text), m_appearance(appearance) {
    connect(&appearance, &Appearance::changed, this, &QSyntaxHighlighter::rehighlight);
}

void Highlighter::highlightBlock(const QString& line) {
    constexpr qsizetype longestColoured = 2000;
    if (line.size() > longestColoured) {
        return;
    }
    const std::u32string characters = line.toStdU32String();
    std::vector<int> positions = {0}; // of each character, in UTF-16 units
    for (const char32_t character : characters) {
        positions.push_back(positions.back() + (QChar::requiresSurrogates(character) ? 2 : 1));
    }
    setFormat(0, positions.back(), m_appearance.theme().muted); // what no token covers is comment
    const std::vector<Token> tokens = tokenize(characters);
    for (const Token& token : tokens) {
        setFormat(positions[token.span.offset], positions[token.span.end()] - positions[token.span.offset],
                  formatOf(token, &token == tokens.data(), m_appearance.theme()));
    }
}

} // namespace innerpath
