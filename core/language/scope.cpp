#include "core/language/scope.h"

#include "core/language/spellings.h"
#include "core/text/strings.h"

#include <algorithm>
#include <numbers>
#include <set>

namespace innerpath {
namespace {

constexpr std::size_t longestGluedName = 40;

/// Splits a name into two or more of the given parts, if that can be done.
std::vector<std::string> spellWith(const std::string& name, const std::set<std::string>& parts) {
    std::vector<std::vector<std::string>> spellings(name.size() + 1); // of each prefix
    for (std::size_t end = 1; end <= name.size(); ++end) {
        for (std::size_t start = 0; start < end && spellings[end].empty(); ++start) {
            const std::string part = name.substr(start, end - start);
            if ((start == 0 || !spellings[start].empty()) && part != name && parts.contains(canonicalName(part))) {
                spellings[end] = spellings[start];
                spellings[end].push_back(part);
            }
        }
    }
    return spellings.back();
}

} // namespace

void Scope::requireNewName(const Token& name) const {
    if (!name.isName() || name.isIndexValue()) {
        throw InputError(name.span, "a name is expected here");
    }
    if (builtInFunction(name.text)) {
        throw InputError(name.span, inQuotes(name.text) + " is a built-in function; choose another name");
    }
    if (m_values.contains(name.text) || m_functions.contains(name.text)) {
        throw InputError(name.span, inQuotes(name.text) + " is already defined");
    }
}

void Scope::addVariable(const Token& name) {
    addValue(name, m_graph.input(static_cast<int>(m_variables.size())));
    m_variables.push_back(name);
}

void Scope::addValue(const Token& name, NodeId node) {
    requireNewName(name);
    m_values.emplace(name.text, node);
}

void Scope::addFunction(const Token& name, Function function) {
    requireNewName(name);
    m_functions.emplace(name.text, std::move(function));
}

void Scope::setArguments(const std::vector<std::string>& names) {
    m_argumentInputs.clear();
    int input = firstArgument;
    for (const std::string& name : names) {
        m_argumentInputs.emplace(name, input++);
    }
}

Term Scope::resolve(const Token& name) {
    if (m_argumentInputs.contains(name.text)) {
        return {m_graph.input(m_argumentInputs.at(name.text)), nameAsTex(name.text)};
    }
    if (!m_values.contains(name.text)) {
        if (m_reserved.contains(name.text)) {
            throw InputError(name.span, inQuotes(name.text) + " is used before its definition on line " +
                                            std::to_string(m_reserved.at(name.text)) + " is complete");
        }
        if (name.isWord("pi")) {
            return {m_graph.constant(std::numbers::pi), "π"};
        }
        if (name.text == "e") {
            return {m_graph.constant(std::numbers::e), "\\text{e}"};
        }
        if (name.isWord("inf infinity")) {
            return {m_graph.constant(std::numeric_limits<double>::infinity()), "∞"};
        }
        if (name.isWord("sum prod sum_i Σ_i")) {
            throw InputError(name.span, std::string(sumNeedsRange));
        }
        if (name.isWord("or not if then else for forall nan over")) {
            throw InputError(name.span, inQuotes(name.text) + " is not part of the language: write out one smooth "
                                                              "objective and constraints that all hold");
        }
        if (m_closedAdvice) {
            throw unknownName(name);
        }
        if (std::ssize(m_variables) == limits::variables) {
            throw InputError(name.span, "the problem has more than the limit of 100 variables");
        }
        addVariable(name);
    }
    return {m_values.at(name.text), nameAsTex(name.text)};
}

InputError Scope::unknownName(const Token& name) const {
    refuseGluedName(name);
    std::vector<std::string> names;
    names.reserve(m_values.size());
    for (const auto& [known, node] : m_values) {
        names.push_back(known);
    }
    const std::string message = "unknown name " + inQuotes(name.text);
    if (const std::optional<std::string> closest = closestName(name.text, names)) {
        return {name.span, message + "; did you mean " + *closest + "?", TextEdit{name.span, *closest}};
    }
    return {name.span, message + ": " + m_closedAdvice.value_or("")};
}

void Scope::refuseGluedName(const Token& name) const {
    if (name.text.size() > longestGluedName) {
        return;
    }
    std::set<std::string> parts = {"pi", "e"};
    for (const auto& [known, node] : m_values) {
        parts.insert(known);
    }
    std::string meant = join(spellWith(name.text, parts), "*");
    for (const std::string& function : builtInFunctionNames()) {
        if (name.text.starts_with(function) && m_values.contains(name.text.substr(function.size()))) {
            meant = function + "(" + name.text.substr(function.size()) + ")";
        }
    }
    if (!meant.empty()) {
        throw InputError(name.span,
                         inQuotes(name.text) + " reads as one name: write " + meant +
                             ", or list it in a 'variables' line if it is a variable of its own",
                         TextEdit{name.span, meant});
    }
}

bool Scope::hasValue(const std::string& name) const {
    return m_values.contains(name) || m_argumentInputs.contains(name);
}

const Scope::Function* Scope::function(const std::string& name) const {
    const auto entry = m_functions.find(name);
    const bool isHidden = m_argumentInputs.contains(name);
    return entry == m_functions.end() || isHidden ? nullptr : &entry->second;
}

std::optional<int> Scope::variableInput(const std::string& name) const {
    const auto variable = std::ranges::find(m_variables, name, &Token::text);
    return variable == m_variables.end() ? std::nullopt
                                         : std::optional(static_cast<int>(variable - m_variables.begin()));
}

std::vector<std::string> Scope::functionNames() const {
    std::vector<std::string> names = builtInFunctionNames();
    for (const auto& [name, function] : m_functions) {
        names.push_back(name);
    }
    return names;
}

void Scope::spend(std::size_t operations, const SourceSpan& where) {
    m_spent += operations;
    if (m_spent > limits::operations) {
        throw InputError(
            where,
            "with its functions and lists written out, the problem has more than the limit of 1,000,000 operations");
    }
}

} // namespace innerpath
