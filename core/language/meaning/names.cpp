// What a name means: an index, an argument, data, an entry of a vector, or a variable.

#include "core/language/meaning/resolver.h"
#include "core/language/spellings.h"
#include "core/language/syntax/vocabulary.h"
#include "core/text/encoding.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

#include <algorithm>
#include <numbers>
#include <utility>

namespace innerpath {
namespace {

std::optional<int> digitsAsIndex(std::string_view digits) {
    const bool isIndex = !digits.empty() && digits.size() < 10 && std::ranges::all_of(digits, isDigit<char>) &&
                         (digits.size() == 1 || digits[0] != '0');
    return isIndex ? std::optional(static_cast<int>(parseNumber(digits).value_or(0.0))) : std::nullopt;
}

} // namespace

Resolver::Resolver(const Model& model, Lengths& lengths, std::size_t& spent)
    : m_model(model), m_lengths(lengths), m_algebra(spent) {
    for (const Definition& definition : model.definitions) {
        if (!m_definitions.emplace(definition.name->text, &definition).second) {
            throw InputError(definition.name->span, inQuotes(definition.name->text) + " is already defined");
        }
        m_algebra.spend(1, definition.name->span);
    }
}

std::set<std::string> Resolver::names() const {
    std::set<std::string> all;
    for (const auto& [name, value] : m_values) {
        all.insert(name);
    }
    return all;
}

void Resolver::addValue(const Token& name, Value value) {
    if (builtInFunction(name.text)) {
        throw InputError(name.span, inQuotes(name.text) + " is a built-in function; choose another name");
    }
    const bool isDefinedOtherwise = m_definitions.contains(name.text) && m_definitions.at(name.text)->name != &name;
    if (isDefinedOtherwise || !m_values.emplace(name.text, std::move(value)).second) {
        throw InputError(isDefinedOtherwise ? m_definitions.at(name.text)->name->span : name.span,
                         inQuotes(name.text) + " is already defined");
    }
}

void Resolver::addVariable(const Token& name) {
    if (std::ssize(m_variables) == limits::variables) {
        throw InputError(name.span, "the problem has more than the limit of 500 variables");
    }
    Value value = scalarOf({m_algebra.graph().input(static_cast<int>(m_variables.size())), writtenName(name.text)});
    value.undecided.assign(isDigit(name.text.back()) ? 0 : 1, name.text);
    addValue(name, std::move(value));
    m_variables.push_back({name, isInRange()});
}

void Resolver::declare(const Declaration& declaration) {
    const Token& name = declaration.variable.tokens[0];
    if (declaration.dimension && declaration.ranges.empty() && m_lengths.entriesOfVector(name.text) == nullptr &&
        whole(*declaration.dimension) > 1) {
        m_lengths.decide(name.text, whole(*declaration.dimension));
    }
    m_isDeclaring = true;
    if (declaration.ranges.empty() && m_lengths.entriesOfVector(name.text) == nullptr) {
        addVariable(name);
    } else {
        repeat(declaration.ranges, {}, false, [&] { static_cast<void>(evaluate(declaration.variable)); });
    }
    m_isDeclaring = false;
}

void Resolver::define(const Definition& definition) {
    const Token& name = *definition.name;
    if (definition.formals || m_defined.contains(name.text)) {
        return;
    }
    m_inProgress.insert(name.text);
    Frame frame = std::exchange(m_frame, {});
    const int reductions = std::exchange(m_reductions, 0);
    const bool isDeclaring = std::exchange(m_isDeclaring, false);
    Value value = evaluate(definition.body);
    m_isDeclaring = isDeclaring;
    m_reductions = reductions;
    m_frame = std::move(frame);
    m_inProgress.erase(name.text);
    m_defined.insert(name.text);
    const bool isVarying = value.isScalar() && !m_algebra.isConstant(value);
    m_shown.push_back({name.text, nameAsTex(name.text) + " = " + value.writing().tex,
                       isVarying ? std::optional(value.entries[0].node) : std::nullopt});
    value.shape =
        value.shape == Value::Shape::List && value.isTransposed ? Value::Shape::Column : value.shape; // (1, 2)ᵀ
    value.isTransposed = value.isTransposed && value.isScalar();
    value.decimalComma = m_algebra.isConstant(value) ? nullptr : value.decimalComma;
    value.form = value.isScalar() ? std::nullopt : std::optional(writtenName(name.text));
    if (value.isScalar()) {
        value.entries[0].writing = writtenName(name.text);
        value.square.reset();
    }
    addValue(name, std::move(value));
}

const Value* Resolver::data(const std::string& name) {
    const auto local = m_frame.locals.find(name);
    if (local != m_frame.locals.end()) {
        return local->second.alias.empty() && !local->second.value.isScalar() ? &local->second.value : nullptr;
    }
    const auto definition = m_definitions.find(name);
    if (definition == m_definitions.end() || definition->second->formals || m_inProgress.contains(name)) {
        return nullptr;
    }
    define(*definition->second);
    const Value& value = m_values.at(name);
    m_used.insert(value.isScalar() ? "" : name);
    return value.isScalar() ? nullptr : &value;
}

std::string Resolver::aliasOf(const Syntax& argument) {
    const std::string& text = argument.token->text;
    if (const auto local = m_frame.locals.find(text); argument.isName() && local != m_frame.locals.end()) {
        return local->second.alias;
    }
    const bool isPlain =
        argument.isName() && text.find_first_of("_0123456789") == std::string::npos && !m_definitions.contains(text) &&
        std::ranges::count(m_frame.running, text, &Running::name) == 0 && !argument.token->isWord("pi e inf") &&
        !(m_values.contains(text) && m_values.at(text).undecided.empty());
    return isPlain ? text : "";
}

std::optional<double> Resolver::useIndex(std::string_view name) {
    const auto index = std::ranges::find(m_frame.running.rbegin(), m_frame.running.rend(), name, &Running::name);
    if (index == m_frame.running.rend()) {
        return std::nullopt;
    }
    index->isUsed = true;
    return index->value;
}

Value Resolver::name(const Token& token) {
    if (const std::optional<double> value = useIndex(token.text)) {
        return scalarOf(m_algebra.number(*value));
    }
    if (const auto local = m_frame.locals.find(token.text); local != m_frame.locals.end()) {
        return local->second.alias.empty() ? local->second.value : global(token.asName(local->second.alias));
    }
    std::string filledName;
    const std::optional<Entry> found = entryOf(token, filledName);
    if (found && !m_definitions.contains(filledName)) {
        return entry(*found, token);
    }
    return global(token.asName(filledName));
}

std::vector<int> Resolver::subscriptValues(std::string_view subscript, const std::string& stem, const Token& token) {
    const std::string text(subscript);
    if (const std::optional<double> value = useIndex(subscript)) {
        return {static_cast<int>(*value)};
    }
    if (const std::optional<int> number = digitsAsIndex(subscript)) {
        return {*number};
    }
    if (m_model.sizeNames.contains(text) && isKnown(text) &&
        m_algebra.isConstant(global(token.asName(text)))) { // x_n is the last entry
        const Token size = token.asName(text);
        return {whole(Syntax::ofName(size))};
    }
    const bool startsWithNumber = !subscript.empty() && isDigit(subscript.front());
    if (subscript.empty() || (subscript.size() != 2 && !startsWithNumber) ||
        !useIndex(startsWithNumber ? subscript.substr(subscript.size() - 1) : subscript.substr(0, 1))) {
        return {};
    }
    std::vector<int> values;
    for (const char letter : subscript) {
        const std::optional<double> value = useIndex({&letter, 1});
        values.push_back(value ? static_cast<int>(*value) : (isDigit(letter) ? letter - '0' : -1));
    }
    // Alone, x_{2i} may be row 2 or twice i.
    const bool hasNumber = startsWithNumber || isDigit(subscript.back());
    const Value* const known = data(stem);
    if (values.size() != 2 || values[1] < 0 ||
        (hasNumber && !m_model.matrixNames.contains(stem) && (known == nullptr || !known->isMatrix()))) {
        throw InputError(token.span, "this index is ambiguous: write x_{i,j} for two indices, and * in a product");
    }
    return values;
}

std::optional<Resolver::Entry> Resolver::entryOf(const Token& token, std::string& filledName) {
    const std::vector<std::string_view> parts = split(token.text, '_');
    Entry result{std::string(parts[0]), {}, false, token.indexed == Token::Indexed::InBrackets};
    filledName = result.stem;
    bool isFilled = false;
    for (const std::string_view part : std::span(parts).subspan(1)) {
        const std::vector<int> values = subscriptValues(part, result.stem, token);
        isFilled = isFilled || (!values.empty() && !digitsAsIndex(part));
        filledName += values.empty() ? "_" + std::string(part) : "";
        for (const int value : values) {
            filledName += "_" + std::to_string(value);
            result.indices.push_back(value);
        }
        result = values.empty() ? Entry{filledName, {}, false, result.isBracketed} : result;
    }
    const std::string& letters = result.stem;
    if (isInRange() && fromUtf8(letters).size() == 2 && !token.isWord("pi in ln") && !isKnown(letters) &&
        ((isFilled && useIndex(letters.substr(0, 1))) ||
         (parts.size() == 1 && useIndex(letters.substr(letters.size() - 1))))) { // ix_i and xi
        throw InputError(token.span,
                         inQuotes(token.text) + " reads as one name: write an index as in x_i, and * in a product");
    }
    filledName = isFilled ? canonicalName(filledName) : token.text;
    const std::size_t digits = withoutEndDigits(result.stem).size();
    if (result.indices.empty() && digits > 0 && result.stem[digits - 1] != '_') {
        const std::string tail = result.stem.substr(digits);
        const std::optional<int> number = digitsAsIndex(tail);
        result.indices = token.hasTwoIndices && tail.size() == 2 ? std::vector{tail[0] - '0', tail[1] - '0'}
                                                                 : std::vector(number ? 1 : 0, number.value_or(0));
        result.stem.resize(digits);
    }
    result.isSingle = result.indices.size() == 1 && (isFilled || token.indexed != Token::Indexed::No);
    return result.indices.empty() ? std::nullopt : std::optional(result);
}

Value Resolver::indexed(const Syntax& syntax) {
    const Syntax& base = syntax.parts[0];
    if (base.kind == Syntax::Kind::Group && syntax.parts.size() == 2) {
        return group(base, &syntax.parts[1]);
    }
    if (base.isName() && syntax.token->is("_") && syntax.parts.size() == 2 &&
        syntax.parts[1].isName()) { // \mathbf{x}_i
        Token joined = base.token->asName(base.token->text + "_" + syntax.parts[1].token->text);
        joined.span = syntax.span();
        return name(joined);
    }
    Entry place{base.token->text, {}, syntax.parts.size() == 2 && !syntax.token->is("_"), syntax.token->is("[")};
    for (const Syntax& index : std::span(syntax.parts).subspan(1)) {
        place.indices.push_back(whole(index));
    }
    if (!base.isName() || base.token->indexed != Token::Indexed::No) {
        return pick(evaluate(base), place, syntax.span());
    }
    Token whole = *base.token;
    whole.span = syntax.span();
    whole.indexed = syntax.token->is("(") ? Token::Indexed::InParentheses : Token::Indexed::No;
    return entry(place, whole);
}

Value Resolver::pick(const Value& from, Entry entry, const SourceSpan& where) {
    if (from.isMatrix() && entry.indices.size() == 1 && !entry.isSingle && entry.indices[0] > 10 &&
        entry.indices[0] < 100) { // a12
        entry.indices = {entry.indices[0] / 10, entry.indices[0] % 10};
    }
    if (!m_lengths.countsFromZero && std::ranges::count(entry.indices, 0) > 0) {
        m_lengths.countsFromZero = true;
        throw ResolveAgain();
    }
    const int origin = m_lengths.countsFromZero ? 0 : 1;
    const Index row = entry.indices[0] - origin;
    const Index column = entry.indices.size() > 1 ? entry.indices[1] - origin : 0;
    const bool isRowOfMatrix = from.isMatrix() && entry.indices.size() == 1;
    if (from.isScalar() || entry.indices.size() > (from.isMatrix() ? 2 : 1) || row >= from.rows() ||
        column >= from.columns || (isRowOfMatrix && !entry.isBracketed)) {
        throw InputError(where,
                         "there is no such entry in " + from.describe() + ", counted from " + std::to_string(origin));
    }
    m_reachesLastEntry = m_reachesLastEntry || origin == 0 || row + 1 == from.rows();
    m_bracketedIndex = entry.isBracketed && !m_bracketedIndex ? where : m_bracketedIndex;
    const auto first = from.entries.begin() + row * from.columns + column;
    Value result = listOf({first, first + (isRowOfMatrix ? from.columns : 1)}, Value::Shape::List);
    result.isNumpy = from.isNumpy && isRowOfMatrix;
    return result;
}

Value Resolver::entry(Entry entry, const Token& token) {
    const auto local = m_frame.locals.find(entry.stem);
    if (local != m_frame.locals.end() && !local->second.alias.empty() &&
        (entry.isSingle || m_lengths.entriesOfVector(local->second.alias) != nullptr)) {
        entry.stem = local->second.alias;
    } else if (const Value* const known = data(entry.stem); known != nullptr) {
        return pick(*known, entry, token.span);
    }
    std::string text = entry.stem;
    for (const int index : entry.indices) {
        text += "_" + std::to_string(index);
    }
    Token whole = token.asName(canonicalName(text));
    whole.indexed = token.indexed;
    if (entry.isSingle || entry.indices.size() > 1) {
        if (m_indexCounts.emplace(whole.text, entry.indices.size()).first->second != entry.indices.size()) {
            throw InputError(token.span, "with one index and with two, this would be the same variable " +
                                             inQuotes(whole.text) + ": give one of them another name");
        }
    }
    if (entry.indices.size() == 1 && !m_definitions.contains(whole.text)) {
        m_lengths.see(entry.stem, entry.indices[0]);
        const std::set<int>* const entries = m_lengths.entriesOfVector(entry.stem);
        if (entries != nullptr && !entries->contains(entry.indices[0])) {
            throw InputError(token.span,
                             "the shapes differ: " + inQuotes(entry.stem) + " is used as a vector with the entries " +
                                 std::to_string(*entries->begin()) + " to " + std::to_string(*entries->rbegin()) +
                                 ", but here it has an entry " + std::to_string(entry.indices[0]));
        }
    }
    return global(whole);
}

Value Resolver::global(const Token& token) {
    const std::string& text = token.text;
    if (const auto found = m_definitions.find(text); found != m_definitions.end()) {
        const Definition& definition = *found->second;
        if (m_inProgress.contains(text)) {
            throw InputError(token.span, inQuotes(text) + " is used before its definition on line " +
                                             std::to_string(definition.name->span.line) + " is complete");
        }
        if (definition.formals && m_model.objective.formula.isName() &&
            m_depth == 1) { // after f(x, y) = …, "minimize f" means f(x, y)
            std::vector<Syntax> arguments;
            std::ranges::transform(*definition.formals, std::back_inserter(arguments),
                                   [](const Token* formal) { return Syntax::ofName(*formal); });
            return userCall(token, definition, arguments);
        }
        if (definition.formals) {
            throw InputError(token.span, text + " is a function and needs its arguments in parentheses");
        }
        define(definition);
        m_used.insert(text);
    }
    if (const std::set<int>* const indices = m_lengths.entriesOfVector(text);
        indices != nullptr && !m_values.contains(text)) {
        std::vector<Term> entries;
        for (const int index : *indices) {
            entries.push_back(global(token.asName(canonicalName(text + "_" + std::to_string(index)))).entries[0]);
        }
        Value vector = listOf(std::move(entries), Value::Shape::Column);
        vector.form = writtenName(text);
        return vector;
    }
    return m_values.contains(text) ? m_values.at(text) : unknown(token);
}

Value Resolver::unknown(const Token& token) {
    const std::string& text = token.text;
    if (token.isWord("pi inf infinity") || text == "e") {
        const double value = text == "e" ? std::numbers::e : (token.isWord("pi") ? std::numbers::pi : infinity);
        return scalarOf(
            {m_algebra.graph().constant(value), {text == "e" ? "\\text{e}" : (token.isWord("pi") ? "π" : "∞"), text}});
    }
    if (token.isWord("if then else")) {
        throw InputError(token.span, inQuotes(text) + " is not part of the language in this form: for a choice "
                                                      "between two values, write if(x > 0, a, b)");
    }
    if (token.isWord("sum prod or not for forall nan over")) {
        throw InputError(
            token.span,
            token.isWord("sum prod")
                ? "a sum or product needs an index and its range, as in sum{i in 1..3} x[i]^2, or a vector, as in "
                  "sum(x); a variable needs another name"
                : inQuotes(text) +
                      " is not part of the language: write out one smooth objective and constraints that all hold");
    }
    const std::vector<std::string_view> parts = split(text, '_');
    for (const std::string_view part : std::span(parts).subspan(
             parts.size() == 1 ? 0 : 1)) { // in Σ x_i² + x_i, the last would be a variable of its own
        if (m_model.indexNames.contains(std::string(part)) ||
            (!m_model.indexNames.empty() && parts.size() > 1 && isDoubleIndex(part))) {
            throw InputError(token.span, "this index has no range here: add one, as in 'for i = 1..3'; a sum takes one "
                                         "term, so put several in parentheses");
        }
    }
    // Ax is the product of the matrix A and of x.
    const std::u32string letters = fromUtf8(text);
    if (const Value* const matrix = letters.size() == 2 && isNameLetter(letters[1]) && !m_isDeclaring
                                        ? data(toUtf8(letters.substr(0, 1)))
                                        : nullptr) {
        return multiply(*matrix, name(token.asName(toUtf8(letters.substr(1)))), nullptr, token.span);
    }
    if (m_closedAdvice && !m_isDeclaring) {
        if (m_lengths.entriesSeen(text).size() > 1 && m_values.contains(text + "1")) {
            m_lengths.takeEntries(text);
        }
        const std::set<std::string> known = names();
        if (const std::string meant = ungluedName(text, known); !meant.empty()) {
            throw gluedNameError(token, meant);
        }
        const std::optional<std::string> closest = closestName(text, {known.begin(), known.end()});
        throw InputError(token.span,
                         "unknown name " + inQuotes(text) +
                             (closest ? "; did you mean " + *closest + "?" : ": " + *m_closedAdvice),
                         closest ? std::optional(TextEdit{token.span, *closest}) : std::nullopt);
    }
    addVariable(token);
    return m_values.at(text);
}

bool Resolver::collectUses(const Syntax& syntax, const std::string& index, std::vector<IndexUse>& uses) {
    m_algebra.spend(costOfCopying(syntax.token != nullptr ? syntax.token->text : ""), syntax.span());
    const auto stemOf = [this](std::string_view stem) {
        const auto local = m_frame.locals.find(std::string(stem));
        return local != m_frame.locals.end() && !local->second.alias.empty() ? local->second.alias : std::string(stem);
    };
    if (syntax.isName()) {
        std::vector<std::string_view> parts = split(syntax.token->text, '_');
        if (parts.size() == 2 && isDoubleIndex(parts[1])) {
            parts = {parts[0], parts[1].substr(0, 1), parts[1].substr(1)};
        }
        if (const auto at = std::find(parts.begin() + 1, parts.end(), index); at != parts.end()) {
            uses.push_back({stemOf(parts[0]), static_cast<std::size_t>(at - parts.begin()) - 1, parts.size() - 1});
        }
    }
    if (syntax.kind != Syntax::Kind::Index || !syntax.parts[0].isName()) {
        return std::ranges::all_of(syntax.parts, [&](const Syntax& part) { return collectUses(part, index, uses); });
    }
    for (std::size_t at = 1; at < syntax.parts.size(); ++at) {
        if (std::ranges::count(syntax.parts[at].tokens, index, &Token::text) > 0 && !syntax.parts[at].isName()) {
            return false; // x_{i+1} leaves open where i ends
        }
        uses.insert(uses.end(), syntax.parts[at].token != nullptr && syntax.parts[at].token->text == index ? 1 : 0,
                    {stemOf(syntax.parts[0].token->text), at - 1, syntax.parts.size() - 1});
    }
    return true;
}

const Token* Resolver::freeIndexOf(const Syntax& syntax) {
    for (const char* index : {"i", "j", "k"}) {
        const auto mentions = [index](const Token& token) {
            return token.isName() && (token.text == index || token.text.ends_with(std::string("_") + index));
        };
        const auto hasEntries = [this](const IndexUse& use) {
            return data(use.stem) != nullptr || m_lengths.entriesOfVector(use.stem) != nullptr ||
                   m_lengths.entriesSeen(use.stem).size() > 1;
        };
        const auto first = std::ranges::find_if(syntax.tokens, mentions);
        const bool isBound =
            std::ranges::count(m_frame.running, index, &Running::name) > 0 || isKnown(index) ||
            std::ranges::any_of(syntax.tokens, [](const Token& token) { return token.isWord("sum prod Σ for"); });
        std::vector<IndexUse> uses;
        if (first != syntax.tokens.end() && !isBound && collectUses(syntax, index, uses) &&
            std::ranges::any_of(uses, hasEntries)) {
            return &m_freeIndices.emplace_back(first->asName(index));
        }
    }
    return nullptr;
}

} // namespace innerpath
