#include "core/language/lexer.h"

#include "core/language/spellings.h"
#include "core/text/encoding.h"
#include "core/text/strings.h"

#include <algorithm>
#include <array>

namespace innerpath {
namespace {

using Kind = Token::Kind;

constexpr std::u32string_view bullets = U"•◦▪▫●○■□‣⁃➢➤►\uF0B7\uF0A7"; // the last two are Word's

class Lexer {
public:
    explicit Lexer(std::u32string_view original) : m_original(original), m_text(original) {
        std::ranges::transform(m_text, m_text.begin(), plainCharacter);
    }

    std::vector<Token> run() {
        while (m_position < m_text.size()) {
            beginToken();
            readOne();
        }
        return std::move(m_tokens);
    }

private:
    [[nodiscard]] char32_t peek(std::size_t ahead = 0) const {
        return m_position + ahead < m_text.size() ? m_text[m_position + ahead] : U'\n';
    }
    [[nodiscard]] bool startsLine() const { return m_tokens.empty() || m_tokens.back().span.line < m_line; }
    [[nodiscard]] std::string taken() const {
        return toUtf8(std::u32string_view(m_text).substr(m_start, m_position - m_start));
    }

    void beginToken() {
        for (; m_start < m_position; ++m_start) {
            if (m_text[m_start] == '\n') {
                ++m_line;
                m_lineStart = m_start + 1;
            }
        }
    }

    /// Consumes the word if it comes next, in any letter case.
    bool take(std::u32string_view word) {
        for (std::size_t i = 0; i < word.size(); ++i) {
            if ((isAsciiLetter(peek(i)) ? peek(i) | 0x20U : peek(i)) != word[i]) {
                return false;
            }
        }
        m_position = std::min(m_position + word.size(), m_text.size());
        return true;
    }

    template <typename Test>
    void skipWhile(Test test) {
        while (m_position < m_text.size() && test(m_text[m_position])) {
            ++m_position;
        }
    }
    void skipSpaces() {
        skipWhile([](char32_t next) { return next == ' '; });
    }
    void skipToLineEnd() {
        skipWhile([](char32_t next) { return next != '\n'; });
    }
    void skipPast(std::u32string_view end) {
        const std::size_t found = m_text.find(end, m_position);
        m_position = found == std::u32string::npos ? m_text.size() : found + end.size();
    }

    void add(Kind kind, std::string text) {
        const SourceSpan span{static_cast<int>(m_start), static_cast<int>(m_position - m_start), m_line,
                              static_cast<int>(m_start - m_lineStart) + 1};
        const bool followsSpace = m_tokens.empty() || m_tokens.back().span.end() < span.offset;
        m_tokens.push_back({kind, std::move(text), span, followsSpace});
    }

    void readOne() {
        const char32_t next = peek();
        if (readEndOfDisplay() || take(U"\n")) {
            add(Kind::LineBreak, "");
        } else if (next == ' ' || next == '$' || next == '~' || next == '`' || next == 0x1A ||
                   (startsLine() && bullets.find(next) != std::u32string_view::npos)) {
            ++m_position;
        } else if (readComment() || (startsLine() && readHeading()) || readSubjectTo()) {
            return;
        } else if (isDigit(next) || (next == '.' && isDigit(peek(1)))) {
            readNumber();
        } else if (isNameLetter(next)) {
            readName("");
        } else if (next == '\\') {
            readCommand();
        } else if (take(U"\x1B[")) {
            add(Kind::LineBreak, "");
            throw InputError(m_tokens.back().span, "this is a terminal's colour code: copy the text without colours");
        } else if (next == '"') {
            readQuoted();
        } else if (fromSubscript(next) != 0 || fromIndexLetter(next) != 0) { // as in ‖x‖₂ and ∑ᵢ
            ++m_position;
            addSpelledOut({U'_', U' ', fromSubscript(next) != 0 ? fromSubscript(next) : fromIndexLetter(next)});
        } else if (fromSuperscript(next) != 0) {
            readSuperscript();
        } else {
            readSymbol();
        }
    }

    /// $$, \[ and \] set a formula apart, and so does a $ that another follows.
    bool readEndOfDisplay() {
        std::size_t gap = 1;
        while (peek() == '$' && peek(gap) == ' ') {
            ++gap;
        }
        const bool follows = peek() == '$' && peek(gap) == '$';
        m_position += follows ? gap + 1 : 0;
        return follows || take(U"\\[") || take(U"\\]");
    }

    bool readComment() {
        if (take(U"/*")) {
            const bool isClosed = m_text.find(U"*/", m_position) != std::u32string::npos;
            if (!isClosed) {
                add(Kind::Invalid, "this comment is never closed by */");
            }
            skipPast(U"*/");
        } else if (peek() == '.' && peek(1) == '.' && peek(2) == '.') {
            m_position += 3;
            skipSpaces();
            if (!take(U"\n")) { // at the end of a line it is MATLAB's continuation
                m_position = m_start + 3;
                add(Kind::Symbol, "…");
            }
        } else if (take(U"#")) {
            skipToLineEnd();
        } else if (take(U"%") || take(U"//")) {
            // After a value these may be a percentage, a remainder or Python's whole division, so a comment needs
            // words.
            const std::string sign = taken();
            const bool touchesValue =
                !startsLine() && m_tokens.back().span.end() == static_cast<int>(m_start) && !m_tokens.back().is(";");
            const std::size_t afterSign = m_position;
            skipSpaces();
            const bool hasWords = peek() == '\n' || (isNameLetter(peek()) && isNameLetter(peek(1)));
            if (startsLine() || m_tokens.back().is(";") || (hasWords && !touchesValue)) {
                skipToLineEnd();
            } else {
                m_position = afterSign;
                add(Kind::Invalid, inQuotes(sign) + " is not an operator here; a comment starts with #");
            }
        } else {
            return false;
        }
        return true;
    }

    bool readHeading() {
        if (take(U"title") || take(U"note") || take(U"source")) {
            const std::string heading = lowerCase(taken());
            skipSpaces();
            if (take(U":")) {
                add(Kind::Heading, heading);
                skipSpaces();
                beginToken();
                skipToLineEnd();
                std::size_t end = m_position;
                while (end > m_start && m_text[end - 1] == ' ') {
                    --end;
                }
                std::u32string words(m_original.substr(m_start, end - m_start));
                std::ranges::replace_if(
                    words, [](char32_t letter) { return letter < ' ' || letter == 0xA0; }, U' ');
                add(Kind::Quoted, toUtf8(words));
                return true;
            }
        }
        m_position = m_start;
        return false;
    }

    bool readSubjectTo() {
        // s.a. is Spanish and Portuguese, and s.c. French.
        using Phrase = std::array<std::u32string_view, 2>;
        static constexpr std::array phrases = std::to_array<Phrase>({{U"s.", U"t"},
                                                                     {U"subject", U"to"},
                                                                     {U"subj", U"to"},
                                                                     {U"such", U"that"},
                                                                     {U"so", U"that"},
                                                                     {U"subjected", U"to"},
                                                                     {U"s.", U"a"},
                                                                     {U"s.", U"c"},
                                                                     {U"sujeto", U"a"},
                                                                     {U"sujeito", U"a"}});
        for (const Phrase& phrase : phrases) {
            if (take(phrase[0])) {
                skipWhile([](char32_t next) {
                    return next == ' ' || next == '~' || next == '\\' || next == ',' || next == '.';
                });
                if (take(phrase[1]) && !isNameLetter(peek())) {
                    take(U".");
                    add(Kind::Name, "s.t.");
                    return true;
                }
            }
            m_position = m_start;
        }
        return false;
    }

    void readNumber() {
        skipWhile(isDigit<char32_t>);
        const bool isExponent = !m_tokens.empty() && m_tokens.back().is("^"); // as in x^2_100
        const auto groupFollows = [this](std::size_t gap) {
            return isDigit(peek(gap)) && isDigit(peek(gap + 1)) && isDigit(peek(gap + 2)) && !isDigit(peek(gap + 3));
        };
        // Python's 10_000, and LaTeX's 10\,000 and 10{,}000.
        const bool mayHaveCommas = m_position - m_start <= 3 && m_text[m_start] != '0';
        while (!isExponent && ((groupFollows(1) && take(U"_")) || (groupFollows(2) && take(U"\\,")) ||
                               (mayHaveCommas && groupFollows(3) && take(U"{,}")))) {
            m_position += 3;
        }
        const bool mayBeDecimal = std::ranges::count(taken(), '{') == 1 && !taken().ends_with("000") && peek() != '.';
        const bool isOperatorsDot = peek(1) == '^' || peek(1) == '/' || (peek(1) == '*' && peek(2) != '*');
        if (peek() == '.' && peek(1) != '.' && !isOperatorsDot) {
            ++m_position;
            skipWhile(isDigit<char32_t>);
        }
        const std::size_t sign = peek(1) == '+' || peek(1) == '-' ? 1 : 0;
        if ((peek() == 'e' || peek() == 'E') && isDigit(peek(1 + sign))) {
            m_position += 1 + sign;
            skipWhile(isDigit<char32_t>);
        }
        std::string digits = taken();
        std::erase_if(digits, [](char character) {
            return std::string_view("_\\,{}").find(character) != std::string_view::npos;
        });
        add(Kind::Number, digits);
        m_tokens.back().mayBeDecimal = mayBeDecimal;
    }

    /// Reads the rest of a name whose start, from a LaTeX command, may be given.
    void readName(std::string name) {
        if (name.empty() && (take(U"np.") || take(U"numpy.") || take(U"math.") || take(U"sp.") || take(U"sympy."))) {
            take(U"linalg.");
            if (!isNameLetter(peek())) {
                m_position = m_start;
            }
        }
        const std::size_t first = m_position;
        if (name.empty()) {
            skipWhile([](char32_t next) { return isNameLetter(next) || isDigit(next); });
        }
        const auto read = [&] { return toUtf8(std::u32string_view(m_text).substr(first, m_position - first)); };
        const Token stem{Kind::Name, name + read(), {}, false};
        const bool sumsOverIndex =
            stem.isWord("sum prod Σ") && peek() == '_' && peek(1) >= 'i' && peek(1) <= 'k' && !isNameLetter(peek(2));
        if (stem.isWord("min max minimize maximize minimise maximise") || sumsOverIndex) {
            add(Kind::Name, stem.text); // its subscript is no part of the name
            return;
        }
        while (peek() == '_' && (isNameLetter(peek(1)) || isDigit(peek(1)))) {
            ++m_position;
            const std::size_t index = m_position;
            skipWhile(isDigit<char32_t>);
            const auto isRunning = [this](std::size_t ahead) { return peek(ahead) >= 'i' && peek(ahead) <= 'k'; };
            const bool isRunningPair = isRunning(0) && isRunning(3) && (!isNameLetter(peek(4)) || peek(5) == '_');
            m_position += m_position == index && isRunningPair ? 1 : 0;
            if (m_position > index && isNameLetter(peek()) && peek(1) == '_') {
                break; // x_1x_2 and c_ix_i are products
            }
            skipWhile([](char32_t next) { return isNameLetter(next) || isDigit(next); });
        }
        skipWhile([](char32_t next) { return fromSubscript(next) != 0; });
        name += read();
        for (; fromIndexLetter(peek()) != 0; ++m_position) {
            name += "_" + toUtf8(std::u32string(1, fromIndexLetter(peek())));
        }
        bool hasTwoIndices = false;
        if (peek() == '_' && peek(1) == '{' && !stem.isWord("sum prod Σ")) {
            std::size_t length = 2;
            while (isNameLetter(peek(length)) || isDigit(peek(length)) || peek(length) == ',' || peek(length) == ' ') {
                ++length;
            }
            if (peek(length) == '}' && length > 2) {
                const std::string index = toUtf8(std::u32string_view(m_text).substr(m_position + 2, length - 2));
                name += "_" + replaceAll(replaceAll(index, " ", ""), ",", "_");
                hasTwoIndices = index.find(',') != std::string::npos;
                m_position += length + 1;
            }
        }
        add(Kind::Name, canonicalName(name));
        m_tokens.back().hasTwoIndices = hasTwoIndices;
    }

    void readCommand() {
        ++m_position;
        if (take(U"\\")) {
            add(Kind::LineBreak, "\\\\");
            if (peek() == '[' && isDigit(peek(1))) {
                skipPast(U"]"); // a vertical gap, as in \\[2pt]
            }
            return;
        }
        if (take(U"|")) {
            add(Kind::Symbol, "‖");
            return;
        }
        if (!isAsciiLetter(peek())) {
            // \{ is a bracket. The rest are spaces, maths delimiters and Python's continuation.
            const bool isLayout = std::u32string_view(U",;:! ()\n").find(peek()) != std::u32string_view::npos;
            m_position += isLayout && m_position < m_text.size() ? 1 : 0;
            return;
        }
        skipWhile(isAsciiLetter<char32_t>);
        const std::string command = taken().substr(1);
        const std::optional<std::string_view> replacement = latexReplacement(command);
        if (replacement && replacement->empty()) {
            take(U"."); // \left. and \right.
        } else if (replacement && isNameLetter(fromUtf8(*replacement)[0])) {
            readName(std::string(*replacement));
        } else if (replacement) {
            add(Kind::Symbol, std::string(*replacement));
        } else if (command != "sqrt" && builtInFunction(command)) {
            readName(command);
        } else {
            take(U"*");
            add(Kind::Command, command);
        }
    }

    void readQuoted() {
        ++m_position;
        skipWhile([](char32_t next) { return next != '"' && next != '\n'; });
        const std::string words = toUtf8(m_original.substr(m_start + 1, m_position - m_start - 1));
        if (take(U"\"")) {
            add(Kind::Quoted, words);
        } else {
            add(Kind::Invalid, "this quotation mark is never closed");
        }
    }

    void readSuperscript() {
        skipWhile([](char32_t next) { return fromSuperscript(next) != 0; });
        std::u32string exponent = m_text.substr(m_start, m_position - m_start);
        std::ranges::transform(exponent, exponent.begin(), fromSuperscript);
        addSpelledOut(U"^(" + exponent + U")");
    }

    /// Adds the tokens of a plain spelling, all in the place of the characters just read.
    void addSpelledOut(const std::u32string& spelling) {
        for (const Token& token : Lexer(spelling).run()) {
            add(token.kind, token.text);
        }
    }

    void readSymbol() {
        using Spelling = std::pair<std::u32string_view, std::string_view>;
        static constexpr std::array symbols = std::to_array<Spelling>(
            {{U"**", "**"}, {U".^", ".^"}, {U".*", ".*"}, {U"./", "./"}, {U"•", "·"},    {U"·", "·"},
             {U"∘", ".*"},  {U"⊙", ".*"},  {U"‖", "‖"},   {U"⟨", "⟨"},   {U"⟩", "⟩"},    {U".'", "ᵀ"},
             {U"⪯", "<="},  {U"⪰", ">="},  {U"==", "="},  {U"<=", "<="}, {U"=<", "<="},  {U"≤", "<="},
             {U">=", ">="}, {U"=>", ">="}, {U"≥", ">="},  {U"!=", "!="}, {U"<>", "!="},  {U"≠", "!="},
             {U":=", ":="}, {U"..", ".."}, {U"√", "√"},   {U"∛", "∛"},   {U"-->", "->"}, {U"⟶", "->"},
             {U"⇒", "->"},  {U"->", "->"}, {U"→", "->"},  {U"…", "…"},   {U"⋯", "…"},    {U"{,}", ","}});
        for (const Spelling& symbol : symbols) {
            if (take(symbol.first)) {
                add(Kind::Symbol, std::string(symbol.second));
                return;
            }
        }
        static constexpr std::array words = std::to_array<Spelling>({{U"π", "pi"},
                                                                     {U"∞", "inf"},
                                                                     {U"∈", "in"},
                                                                     {U"∀", "forall"},
                                                                     {U"∑", "sum"},
                                                                     {U"∏", "prod"},
                                                                     {U"&&", "and"},
                                                                     {U"∧", "and"},
                                                                     {U"₊", "_+"},
                                                                     {U"½", "(1/2)"},
                                                                     {U"⅓", "(1/3)"},
                                                                     {U"⅔", "(2/3)"},
                                                                     {U"¼", "(1/4)"},
                                                                     {U"¾", "(3/4)"}});
        for (const Spelling& word : words) {
            if (take(word.first)) {
                const bool isMixedNumber =
                    word.second.starts_with('(') && !m_tokens.empty() && m_tokens.back().isWholeNumber();
                isMixedNumber ? add(Kind::Invalid,
                                    "a fraction after a number is ambiguous: write a decimal, or + or * between them")
                              : addSpelledOut(fromUtf8(word.second));
                return;
            }
        }
        const char32_t character = m_text[m_position++];
        if (character == '=' && m_start > 0 && m_text[m_start - 1] == '~' && peek() != '~') {
            add(Kind::Symbol, "!="); // MATLAB's ~=; elsewhere a tilde is LaTeX's space
        } else if (character == U'ᵀ' || character == U'⊤' ||
                   (std::u32string_view(U"'’′").find(character) != std::u32string_view::npos && !startsLine() &&
                    m_tokens.back().span.end() == static_cast<int>(m_start) &&
                    (m_tokens.back().closes() || m_tokens.back().isName()))) {
            add(Kind::Symbol, "ᵀ");
        } else if (std::u32string_view(U"+-*/^()[]{}|,;:=<>_&@.?").find(character) != std::u32string_view::npos) {
            add(Kind::Symbol, taken());
        } else if (character < ' ' || (character >= 0x7F && character < 0xA0) || character == 0xFFFD) {
            add(Kind::Invalid, "this is a control character or a damaged byte; is the file text?");
        } else {
            add(Kind::Invalid, "the character " + inQuotes(taken()) + " has no meaning here");
        }
    }

    std::u32string_view m_original;
    std::u32string m_text;
    std::vector<Token> m_tokens;
    std::size_t m_position = 0;
    std::size_t m_start = 0;
    std::size_t m_lineStart = 0;
    int m_line = 1;
};

} // namespace

std::vector<Token> tokenize(std::u32string_view text) {
    return Lexer(text).run();
}

} // namespace innerpath
