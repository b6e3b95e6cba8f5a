#include "core/language/indexing.h"

#include "core/language/binders.h"
#include "core/language/expression_reader.h"
#include "core/language/spellings.h"
#include "core/language/subscripts.h"
#include "core/text/encoding.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

#include <algorithm>
#include <memory>
#include <set>
#include <utility>

namespace innerpath {
namespace {

/// The value of each name that stands for a whole number.
using WholeValues = std::map<std::string, double>;

/// Whether "n = 3" or "n := 3" starts here and is a whole statement, or a part of a `parameter` line.
bool definesNumber(Tokens tokens, std::size_t at) {
    const auto separates = [](const Token& token) {
        return token.kind == Token::Kind::LineBreak || token.is(";") || token.is(",") ||
               token.isWord(keywords::subjectTo);
    };
    return at + 2 < tokens.size() && tokens[at].isName() && (tokens[at + 1].is("=") || tokens[at + 1].is(":=")) &&
           tokens[at + 2].isNumber() &&
           (at == 0 || separates(tokens[at - 1]) || tokens[at - 1].isWord(keywords::let) ||
            tokens[at - 1].isWord(keywords::parameter)) &&
           (at + 3 == tokens.size() || separates(tokens[at + 3]) || tokens[at + 3].isWord("in"));
}

class RangeWriter {
public:
    RangeWriter(Tokens tokens, const WholeValues& parameters) : m_tokens(tokens) {
        for (std::size_t i = 0; i < tokens.size(); ++i) {
            const std::string& name = tokens[i].text;
            if (tokens[i].isName() && hasDoubleIndex(name)) {
                m_matrices.insert(name.substr(0, name.size() - 3));
            }
            if (definesNumber(tokens, i)) {
                m_constants.emplace(name, parameters.contains(name) ? parameters.at(name)
                                                                    : parseNumber(tokens[i + 2].text).value_or(-1.0));
            }
        }
    }

    std::vector<Token> run() {
        for (Tokens rest = m_tokens; !rest.empty();) {
            const std::size_t length = std::max<std::size_t>(lengthOfStatement(rest), 1);
            writeStatement(rest.first(length));
            rest = rest.subspan(length);
        }
        if (!m_indexNames.empty() || !m_sizes.empty()) {
            refuseLooseIndices();
            writeSizes();
        }
        return std::move(m_result);
    }

private:
    struct Running {
        std::string name;
        double value;
        bool isUsed = false;
    };

    void writeStatement(Tokens tokens) {
        m_bars = 0;
        const std::size_t name = tokens[0].isWord(keywords::variables) ? 1 : 0;
        const std::optional<Binder> declared = indexedDeclaration(tokens.subspan(name));
        if (declared && (name == 1 || (!declared->body.empty() && declared->body[0].is(":")))) {
            writeDeclarations(tokens.first(name + 1), *declared);
            return;
        }
        while (const std::optional<Binder> family = trailingRange(tokens)) {
            writeFamily(*family);
            m_result.back().span = m_result.back().span.through(tokens[family->length - 1].span);
            tokens = tokens.subspan(family->length);
            if (!tokens.empty()) {
                spend(costOfCopying(tokens), tokens[0]);
                add(tokens[0]);
                tokens = tokens.subspan(1);
            }
        }
        write(tokens);
    }

    /// "var x{1..2} >= 0" is "var x1 >= 0; var x2 >= 0", and likewise a named constraint.
    void writeDeclarations(Tokens head, const Binder& binder) {
        const bool declaresVariables = head.size() == 2;
        int count = 0;
        repeat(binder.ranges, [&] {
            if (declaresVariables && ++count > limits::variables) {
                throw InputError(head[1].span, "the problem has more than the limit of 100 variables");
            }
            spend(costOfCopying(head), head[0]);
            m_result.insert(m_result.end(), head.begin(), head.end());
            for (Running& index : m_running) {
                m_result.back().text += declaresVariables ? "_" + formatExact(index.value) : "";
                index.isUsed = index.isUsed || declaresVariables;
            }
            m_result.back().text = canonicalName(m_result.back().text);
            write(binder.body);
            m_result.push_back(head[0].asSymbol(";"));
        });
    }

    /// Each constraint is written once, also if it does not use every index.
    void writeFamily(const Binder& binder) {
        const std::vector<std::vector<Token>> constraints = singleConstraints(binder.body);
        std::set<std::string> written;
        const auto writeEach = [&] {
            for (const std::vector<Token>& constraint : constraints) {
                const std::size_t before = m_result.size();
                if (!written.empty()) {
                    m_result.push_back(constraint.front().asSymbol(","));
                }
                const std::size_t first = m_result.size();
                write(constraint);
                std::string spelling;
                for (const Token& token : Tokens(m_result).subspan(first)) {
                    spelling += token.text + " ";
                }
                m_result.resize(written.insert(spelling).second ? m_result.size() : before);
            }
        };
        repeat(binder.ranges, writeEach, binder.body);
        if (written.empty()) {
            throw InputError(binder.ranges.front().index.span, "this range is empty");
        }
    }

    void writeSum(Tokens whole, const Binder& binder) {
        const Token& sign = whole.front();
        const bool isProduct = sign.isWord("prod");
        add(sign.asSymbol("("));
        const std::size_t start = m_result.size();
        repeat(binder.ranges, [&] {
            if (m_result.size() > start) {
                add(sign.asSymbol(isProduct ? "*" : "+"));
                m_result.back().followsSpace = true;
            }
            const std::size_t first = m_result.size();
            if (isProduct) {
                add(sign.asSymbol("("));
            }
            write(binder.body);
            if (isProduct) {
                add(binder.body.back().asSymbol(")"));
            }
            m_result[first].followsSpace = first > start;
        });
        if (m_result.size() == start) {
            if (m_running.empty()) {
                throw InputError(binder.ranges.front().index.span, "this range is empty");
            }
            add(sign.as(Token::Kind::Number, isProduct ? "1" : "0"));
        }
        add(whole.back().asSymbol(")"));
    }

    /// Calls `action` once for each combination of values. A later range may depend on an earlier index.
    void repeat(std::span<const IndexRange> ranges, const std::function<void()>& action, Tokens body = {}) {
        if (ranges.empty()) {
            action();
            return;
        }
        const IndexRange& range = ranges.front();
        if (std::ssize(m_running) == limits::nesting) {
            throw InputError(range.index.span, "the nesting is deeper than the limit of 200 indices");
        }
        const auto visit = [&](double value) {
            spend(costOfCopying(range.index.text), range.index);
            m_running.push_back({range.index.text, value});
            repeat(ranges.subspan(1), action, body);
            if (!m_running.back().isUsed) {
                throw InputError(range.index.span, "the index " + inQuotes(range.index.text) +
                                                       " is not used in its formula; write it as in x_i or x[i]");
            }
            m_running.pop_back();
        };
        if (range.index.isName()) {
            m_indexNames.insert(range.index.text);
        }
        std::vector<double> values =
            range.form == IndexRange::Form::Entries ? entries(range.index, body) : std::vector<double>();
        for (const Tokens& value : range.values) {
            values.push_back(wholeValue(value, range.index));
        }
        if (range.form == IndexRange::Form::Listed || range.form == IndexRange::Form::Entries) {
            std::ranges::for_each(values, visit);
            return;
        }
        const double first = values.size() == 1 ? 0.0 : values.front();
        const double last = values.back() - (range.form == IndexRange::Form::Below ? 1.0 : 0.0);
        const double step = values.size() > 2 ? values[1] - first : 1.0;
        for (std::size_t i = 0; i + 1 < values.size(); ++i) {
            if (step <= 0.0 || values[i] != first + step * static_cast<double>(i)) {
                throw InputError(range.index.span, "the values before the dots must rise in equal steps");
            }
        }
        for (int count = 0; first + step * count <= last; ++count) {
            visit(first + step * count);
        }
    }

    /// For "x_i >= y_i for all i": the indices that x has anywhere in the text, if y has the same.
    std::vector<double> entries(const Token& index, Tokens body) {
        std::set<std::set<double>> choices;
        for (const std::string& stem : stemsIndexedBy(index.text, body)) {
            spend(costOfCopying(m_tokens) + costOfCopying(m_result), index);
            std::set<double> found = entriesOf(stem, m_tokens);
            found.merge(entriesOf(stem, m_result));
            choices.insert(std::move(found));
        }
        if (choices.size() != 1 || choices.begin()->empty()) {
            throw InputError(index.span, "say which values " + index.text + " takes, as in " + index.text + " = 1..3");
        }
        return {choices.begin()->begin(), choices.begin()->end()};
    }

    /// The innermost running index of this name, which then counts as used.
    std::optional<double> useIndex(std::string_view name) {
        const auto index = std::ranges::find(m_running.rbegin(), m_running.rend(), name, &Running::name);
        if (index == m_running.rend()) {
            return std::nullopt;
        }
        index->isUsed = true;
        return index->value;
    }

    double wholeValue(Tokens tokens, const Token& place) {
        constexpr double largestIndex = 1e9;
        spend(10 * costOfCopying(tokens), place);
        requireWellFormed(tokens);
        std::vector<Token> numbers(tokens.begin(), tokens.end());
        for (Token& token : numbers) {
            std::optional<double> value = token.isName() ? useIndex(token.text) : std::nullopt;
            if (token.isName() && !value && !m_constants.contains(token.text)) {
                throw InputError(token.span, inQuotes(token.text) +
                                                 " needs a value to be used in an index: add a line "
                                                 "such as " +
                                                 shortened(token.text, 30) + " = 3");
            }
            if (token.isName() && !value) {
                value = m_sizes[token.text] = m_constants.at(token.text);
            }
            if (value && (*value < 0.0 || *value != std::floor(*value))) {
                throw InputError(token.span,
                                 inQuotes(token.text) + " is used in an index, so it must be a whole number");
            }
            token.text = value ? formatExact(*value) : token.text;
        }
        if (!m_reader) {
            m_reader = std::make_unique<ExpressionReader>(m_scope, Tokens());
        }
        const double value = m_reader->readConstant(numbers, place.span);
        if (value < 0.0 || value > largestIndex || value != std::floor(value)) {
            throw InputError(spanOf(tokens), "an index must be a whole number from 0 to 1,000,000,000, but this is " +
                                                 formatExact(value));
        }
        return value + 0.0; // never −0
    }

    void write(Tokens tokens) {
        while (!tokens.empty()) {
            if (const std::optional<Binder> sum = leadingSum(tokens, m_bars % 2 == 1)) {
                spend(m_running.empty() ? 0 : costOfCopying(tokens.first(sum->length)), tokens[0]);
                writeSum(tokens.first(sum->length), *sum);
                tokens = tokens.subspan(sum->length);
            } else if (tokens[0].isName() && !m_running.empty()) {
                tokens = tokens.subspan(writeName(tokens));
            } else {
                m_bars += tokens[0].is("|") ? 1 : 0;
                if (m_running.empty() || tokens[0].kind != Token::Kind::LineBreak) {
                    add(tokens[0]);
                }
                tokens = tokens.subspan(1);
            }
        }
    }

    /// Writes the leading name with its index, and tells how many tokens that took.
    std::size_t writeName(Tokens tokens) {
        Token name = tokens[0];
        if (const std::optional<double> value = useIndex(name.text)) {
            add(name.as(Token::Kind::Name, formatExact(*value)));
            return 1;
        }
        name.text = withSubscriptsFilled(name);
        const std::size_t open = tokens.size() > 2 && tokens[1].is("_") ? 2 : 1;
        const bool mayBeIndexed = open < tokens.size() && !tokens[open].followsSpace && tokens[open].opens() &&
                                  tokens[open].is("{") == (open == 2) && !builtInFunction(name.text);
        const std::size_t close = mayBeIndexed ? closingBracket(tokens, open) : tokens.size();
        const Tokens inside = close < tokens.size() ? tokens.subspan(open + 1, close - open - 1) : Tokens();
        spend(mayBeIndexed ? costOfCopying(tokens.first(close)) : 0, name);
        if (!isIndex(inside) || (tokens[open].is("(") && splitAtCommas(inside).size() > 1)) {
            add(name);
            return 1;
        }
        if (tokens[open].is("(")) { // x(2) or a call: mergeIndices() tells which
            add(name);
            add(tokens[open]);
            add(inside[0].as(Token::Kind::Number, formatExact(wholeValue(inside, name))));
            add(tokens[close]);
            return close + 1;
        }
        for (const Tokens& part : splitAtCommas(inside)) {
            name.text += "_" + formatExact(wholeValue(part, name));
        }
        add({Token::Kind::Name, canonicalName(name.text), name.span.through(tokens[close].span), name.followsSpace});
        return close + 1;
    }

    /// Whether the tokens use a running index, and otherwise only whole numbers.
    [[nodiscard]] bool isIndex(Tokens tokens) const {
        const auto runs = [this](const Token& token) {
            return token.isName() && std::ranges::find(m_running, token.text, &Running::name) != m_running.end();
        };
        return std::ranges::any_of(tokens, runs) && std::ranges::all_of(tokens, [&](const Token& token) {
                   return runs(token) || token.isWholeNumber() || token.isSign() || token.is("*") || token.is(",") ||
                          (token.isName() && m_constants.contains(token.text));
               });
    }

    /// x_i becomes x3, and x_{ij} becomes x31.
    std::string withSubscriptsFilled(const Token& name) {
        std::vector<std::string> parts;
        for (const std::string_view part : split(name.text, '_')) {
            const std::optional<double> value = parts.empty() ? std::nullopt : useIndex(part);
            parts.push_back(value ? formatExact(*value)
                                  : (parts.empty() ? std::string(part) : pairFilled(part, parts[0], name)));
        }
        std::string filled = canonicalName(join(parts, "_"));
        const std::string& stem = parts[0];
        if (fromUtf8(stem).size() == 2 && !name.isWord("pi in ln") && !m_constants.contains(stem) &&
            ((filled != name.text && useIndex(stem.substr(0, 1))) ||           // ix_i
             (parts.size() == 1 && useIndex(stem.substr(stem.size() - 1))))) { // xi
            throw InputError(name.span,
                             inQuotes(name.text) + " reads as one name: write an index as in x_i, and * in a product");
        }
        return filled;
    }

    /// A subscript in which an index stands beside something else.
    std::string pairFilled(std::string_view subscript, const std::string& stem, const Token& name) {
        const bool startsWithNumber = !subscript.empty() && isDigit(subscript.front());
        if (subscript.empty() || (subscript.size() != 2 && !startsWithNumber) ||
            !useIndex(startsWithNumber ? subscript.substr(subscript.size() - 1) : subscript.substr(0, 1))) {
            return std::string(subscript);
        }
        std::string digits;
        for (const char letter : subscript) {
            const std::optional<double> value = useIndex({&letter, 1});
            digits += value ? formatExact(*value) : std::string(1, letter);
        }
        // Alone, x_{2i} may be row 2 or twice i.
        const bool hasNumber = startsWithNumber || isDigit(subscript.back());
        if (digits.size() != 2 || !isDigit(digits[1]) || (hasNumber && !m_matrices.contains(stem))) {
            throw InputError(name.span, "this index is ambiguous: write x_{i,j} for two indices, and * in a product");
        }
        return digits;
    }

    void add(Token token) {
        spend(m_running.empty() ? 0 : costOfCopying(token.text), token);
        token.isRepeated = token.isRepeated || !m_running.empty();
        m_result.push_back(std::move(token));
    }

    void spend(std::size_t operations, const Token& place) {
        m_spent += operations;
        if (m_spent > limits::operations) {
            throw InputError(
                place.span, "with its ranges written out, the problem has more than the limit of 1,000,000 operations");
        }
    }

    /// In Σ x_i² + x_i the last x_i would be a variable of its own.
    void refuseLooseIndices() const {
        for (std::size_t at = 0; at < m_result.size(); ++at) {
            const Token& token = m_result[at];
            if (token.isWord("sum prod") && at + 1 < m_result.size() &&
                (m_result[at + 1].is("_") || m_result[at + 1].isName())) {
                throw InputError(token.span, std::string(sumNeedsRange));
            }
            const std::vector<std::string_view> parts = split(token.isName() ? token.text : std::string_view(), '_');
            for (std::size_t i = parts.size() == 1 ? 0 : 1; i < parts.size(); ++i) {
                if (m_indexNames.contains(std::string(parts[i])) || (token.isName() && hasDoubleIndex(token.text))) {
                    throw InputError(token.span, "this index has no range here: add one, as in 'for i = 1..3'; a sum "
                                                 "takes one term, so put several in parentheses");
                }
            }
        }
    }

    /// An n that ends a range is a constant wherever it is set, and x_n is then the last entry.
    void writeSizes() {
        for (const auto& [name, value] : m_sizes) {
            m_running.push_back({name, value});
        }
        const std::vector<Token> tokens = std::exchange(m_result, {});
        bool isInDeclaration = false;
        for (std::size_t i = 0; i < tokens.size();) {
            isInDeclaration = tokens[i].isWord(keywords::parameter) ||
                              (isInDeclaration && tokens[i].kind != Token::Kind::LineBreak && !tokens[i].is(";"));
            const bool isSize = tokens[i].isName() && m_sizes.contains(tokens[i].text);
            const bool hasBracketedIndex = i + 1 < tokens.size() && (tokens[i + 1].is("[") || tokens[i + 1].is("_"));
            const bool hasCallIndex = i + 3 < tokens.size() && tokens[i + 1].is("(") && tokens[i + 3].is(")") &&
                                      m_sizes.contains(tokens[i + 2].text);
            if (tokens[i].isName() && !isSize &&
                (hasBracketedIndex || hasCallIndex || tokens[i].text.find('_') != std::string::npos)) {
                i += writeName(Tokens(tokens).subspan(i));
                continue;
            }
            const auto setsSize = [&](std::size_t at) {
                return at < tokens.size() && m_sizes.contains(tokens[at].text) && definesNumber(tokens, at);
            };
            if (tokens[i].is(",") && !isInDeclaration && (setsSize(i + 1) || (i >= 3 && setsSize(i - 3)))) {
                m_result.push_back(tokens[i].asSymbol(";"));
            } else {
                m_result.push_back(i > 0 && setsSize(i - 1) ? tokens[i].asSymbol(":=") : tokens[i]);
            }
            ++i;
        }
    }

    Tokens m_tokens;
    std::vector<Token> m_result;
    WholeValues m_constants;
    WholeValues m_sizes; ///< the constants that ranges and indices have used
    std::vector<Running> m_running;
    std::set<std::string> m_indexNames;
    std::set<std::string> m_matrices; ///< the names that have two indices side by side, as in x_{ij}
    std::size_t m_spent = 0;
    int m_bars = 0; ///< written in this statement
    Scope m_scope;
    std::unique_ptr<ExpressionReader> m_reader;
};

} // namespace

std::vector<Token> writeOutRanges(const std::vector<Token>& tokens, const std::map<std::string, double>& parameters) {
    int depth = 0;
    for (const Token& token : tokens) {
        depth = std::max(0, depth + (token.opens() ? 1 : 0) - (token.closes() ? 1 : 0));
        if (depth > limits::nesting) {
            return tokens; // it is refused later; searching such brackets would take quadratic time
        }
    }
    return RangeWriter(tokens, parameters).run();
}

} // namespace innerpath
