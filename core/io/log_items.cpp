#include "core/io/log_items.h"

#include "core/language/spellings.h"
#include "core/text/encoding.h"
#include "core/text/strings.h"

#include <algorithm>

namespace innerpath {
namespace {

constexpr std::string_view keywordOfWrapper = "keyword";

class LogScanner {
public:
    explicit LogScanner(std::string_view text) : m_text(fromUtf8(text)) {
        std::ranges::transform(m_text, m_text.begin(), plainCharacter);
        m_text += '\n';
    }

    std::vector<LogItem> scan() {
        while (m_at < m_text.size()) {
            if (startsNumber()) {
                scanNumber();
            } else if (isNameLetter(peek(0)) || peek(0) == U'∇') {
                scanWord();
            } else {
                scanSign(m_text[m_at++]);
            }
        }
        endItem();
        return std::move(m_items);
    }

private:
    [[nodiscard]] char32_t peek(std::size_t ahead) const {
        return m_at + ahead < m_text.size() ? m_text[m_at + ahead] : U'\n';
    }

    [[nodiscard]] bool startsNumber() const {
        const std::size_t sign = peek(0) == '-' || peek(0) == '+' ? 1 : 0;
        return isDigit(peek(sign)) || (peek(sign) == '.' && isDigit(peek(sign + 1)));
    }

    [[nodiscard]] char32_t nextSign(std::size_t from) const {
        const std::size_t at = m_text.find_first_not_of(' ', from);
        return at == std::u32string::npos ? U'\n' : m_text[at];
    }

    void add(const std::optional<Printed>& number) {
        if (m_item.numbers.empty()) {
            m_item.line = m_line;
            m_item.depth = m_depth;
        }
        m_item.numbers.push_back(number);
    }

    void scanNumber() {
        const std::size_t first = m_at++;
        const auto isExponent = [this] {
            return std::u32string_view(U"eEdD").find(peek(0)) != std::u32string_view::npos &&
                   (isDigit(peek(1)) || ((peek(1) == '-' || peek(1) == '+') && isDigit(peek(2))));
        };
        while (isDigit(peek(0)) || peek(0) == '.' || isExponent()) {
            m_at += isExponent() ? 2 : 1;
        }
        std::string digits = toUtf8(m_text.substr(first, m_at - first));
        if (digits.ends_with('.')) { // of "1.", or of a sentence
            digits.pop_back();
        }
        const std::optional<Printed> number = Printed::read(digits);
        skipSuffix();
        if (number && number->value > 0.0 && nextSign(m_at) == '*' && m_item.numbers.empty()) {
            m_factor = number->value;
        } else {
            add(number ? std::optional(number->times(m_factor)) : std::nullopt);
        }
    }

    /// Letters that touch a number are its unit or its flag, as in Ipopt's 3.91e-03f, and no label of what follows.
    void skipSuffix() {
        std::size_t end = m_at;
        while (isNameLetter(m_text[end])) {
            ++end;
        }
        const bool isLabel = nextSign(end) == '=' || nextSign(end) == ':' || m_text[end] == '(' || m_text[end] == '[';
        m_at = isLabel ? m_at : end;
    }

    void scanWord() {
        const std::size_t first = m_at++;
        while (isNameLetter(peek(0)) || isDigit(peek(0)) || peek(0) == '_' ||
               ((peek(0) == '.' || peek(0) == '/') && isNameLetter(peek(1)))) {
            ++m_at;
        }
        // The brackets of f(x) = and x[0]: belong to the label.
        const std::size_t close = std::u32string_view(m_text).substr(m_at, 8).find_first_of(U")]");
        if ((peek(0) == '(' || peek(0) == '[') && close != std::u32string_view::npos &&
            (nextSign(m_at + close + 1) == '=' || nextSign(m_at + close + 1) == ':')) {
            m_at += close + 1;
        }
        const std::string word = toUtf8(m_text.substr(first, m_at - first));
        const std::string plain = lowerCase(word.substr(word.rfind('.') + 1));
        if (Printed::isNotFinite(plain)) {
            add(std::nullopt);
        } else if (peek(0) == '(' &&
                   (plain == "array" || plain == "tensor" || plain == "matrix" || plain.starts_with("float"))) {
            m_isWrapper.push_back(true);
            ++m_at;
        } else if (!m_isWrapper.empty() && m_isWrapper.back()) { // dtype=float64, or shape=(4, 4)
            endItem();
            m_item.label = keywordOfWrapper;
        } else {
            if (!m_item.numbers.empty() || m_isBlock) {
                endItem();
            }
            m_item.label += (m_item.label.empty() ? "" : " ") + word;
            m_lastSign = ' ';
            m_item.label.erase(0, m_item.label.size() > 200 ? m_item.label.size() - word.size() : 0);
        }
    }

    void scanSign(char32_t sign) {
        const bool closes = sign == ')' || sign == ']' || sign == '}';
        if (closes && !m_isWrapper.empty() && m_isWrapper.back()) {
            m_isWrapper.pop_back();
            if (m_item.label == keywordOfWrapper) {
                m_item = {};
            }
            return;
        }
        const bool opens = sign == '(' || sign == '[' || sign == '{';
        const bool endsLine = sign == '\n' && m_depth == 0 && !m_isBlock;
        if ((opens || closes || endsLine || sign == ':' || sign == '=' || sign == '|' || sign == ';') &&
            !m_item.numbers.empty()) {
            const std::string label = m_item.label;
            endItem();
            m_item.label =
                m_depth - (closes ? 1 : 0) > 0 && !opens ? label : ""; // the rows of a matrix share its label
        } else if (endsLine) {
            m_isBlock = !m_item.label.empty() && (m_lastSign == '=' || m_lastSign == ':');
            m_item.label = m_isBlock ? m_item.label : "";
        } else if (closes && m_depth == 1) {
            m_item.label.clear();
        }
        if (opens) {
            m_isWrapper.push_back(false);
            ++m_depth;
        } else if (closes && m_depth > 0) {
            m_isWrapper.pop_back();
            --m_depth;
        }
        m_line += sign == '\n' ? 1 : 0;
        m_lastSign = sign == ' ' ? m_lastSign : sign;
    }

    void endItem() {
        if (!m_item.numbers.empty() && m_item.label != keywordOfWrapper) {
            m_items.push_back(std::move(m_item));
        }
        m_item = {};
        m_isBlock = false;
        m_factor = 1.0;
    }

    std::u32string m_text;
    std::size_t m_at = 0;
    int m_line = 1;
    int m_depth = 0;
    std::vector<bool> m_isWrapper; ///< per open bracket
    char32_t m_lastSign = '\n';
    bool m_isBlock = false; ///< the item's label stood alone on its line
    double m_factor = 1.0;
    LogItem m_item;
    std::vector<LogItem> m_items;
};

} // namespace

std::vector<LogItem> itemsOfLog(std::string_view text) {
    return LogScanner(text).scan();
}

} // namespace innerpath
