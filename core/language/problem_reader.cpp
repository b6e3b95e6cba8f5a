#include "core/language/problem_reader.h"

#include "core/language/dialects.h"
#include "core/language/directives.h"
#include "core/language/indexing.h"
#include "core/language/lexer.h"
#include "core/language/spellings.h"
#include "core/language/suspects.h"
#include "core/problem/default_start.h"
#include "core/text/encoding.h"
#include "core/text/strings.h"

#include <algorithm>
#include <numeric>

namespace innerpath {
namespace {

SourceSpan placeBefore(const Token& token) {
    return {token.span.offset, 0, token.span.line, token.span.column};
}

/// Explains a text without an objective, and a first line that is prose.
void requireOneObjective(const std::vector<Statement>& statements) {
    const auto objective = std::ranges::find_if(statements, &Statement::isObjective);
    for (const Statement& statement : std::span(statements.begin(), objective)) {
        const Token& first = statement.keyword;
        if (statement.kind != Statement::Kind::Constraints) {
            continue;
        }
        const std::optional<std::string> meant = closestName(first.text, {"minimize", "maximize"});
        if (objective == statements.end() && meant && first.isName()) {
            throw InputError(first.span, "unknown word " + inQuotes(first.text) + "; did you mean " + *meant + "?",
                             TextEdit{first.span, *meant});
        }
        if (hasRelation(statement.tokens)) {
            continue;
        }
        if (objective == statements.end()) {
            throw InputError(statement.span(), "there is no objective: start the line with minimize or maximize",
                             TextEdit{placeBefore(first), "minimize "});
        }
        const SourceSpan lineStart{first.span.offset - first.span.column + 1, 0, first.span.line, 1};
        throw InputError(statement.span(), "this line is no statement: if it is the title, write 'title:' before it",
                         TextEdit{lineStart, "title: "});
    }
    if (objective == statements.end()) {
        throw InputError({}, "there is no objective: write a line such as 'minimize (x - 1)^2 + y^2'");
    }
    const auto second =
        std::find_if(objective + 1, statements.end(), [](const Statement& next) { return next.isObjective(); });
    if (second != statements.end()) {
        throw InputError(second->keyword.span, "there is already an objective on line " +
                                                   std::to_string(objective->keyword.span.line) +
                                                   "; if that line is the title, write 'title:' before it");
    }
}

/// Builds a Problem from statements, in the order in which they depend on each other.
class ProblemBuilder {
public:
    ProblemBuilder(std::u32string_view text, Tokens tokens, const ParameterValues& overrides,
                   std::vector<Diagnostic>& warnings)
        : m_text(text), m_overrides(overrides), m_warnings(warnings), m_expressions(m_scope, tokens),
          m_relations(m_expressions, text, warnings) {}

    Problem build(const std::vector<Statement>& statements) {
        for (const Statement& statement : statements) {
            requireWellFormed(statement.tokens);
            readDeclaration(statement);
        }
        refuseStrayWords(statements);
        warnOfBullets(statements, m_warnings);
        if (m_declaresVariables) {
            m_scope.closeVariables("it is not among the declared variables");
        }
        for (const Statement& statement : statements) {
            if (statement.kind == Statement::Kind::Let && !assignsVariable(statement)) {
                readDefinition(statement);
            }
        }
        for (const Statement& statement : statements) {
            readFunctions(statement);
        }
        orderVariables();
        m_scope.closeVariables("it is not a variable of the objective or the constraints");

        DirectiveReader directives(m_expressions, m_relations, m_problem, m_inputOfVariable);
        for (const std::vector<Token>& assignment : m_startAssignments) {
            directives.readStartValue(assignment);
        }
        for (const Statement& statement : statements) {
            directives.read(statement);
        }
        moveIntoOwnGraph();
        m_problem.text = toUtf8(m_text);
        m_problem.prepare();
        m_problem.start = completeStart(m_problem, m_problem.start);
        return std::move(m_problem);
    }

private:
    void readDeclaration(const Statement& statement) {
        switch (statement.kind) {
        case Statement::Kind::Title: m_problem.title = statement.tokens.front().text; break;
        case Statement::Kind::Note: m_problem.notes.push_back(statement.tokens.front().text); break;
        case Statement::Kind::Source: m_problem.sources.push_back(statement.tokens.front().text); break;
        case Statement::Kind::Variables: readVariables(statement); break;
        case Statement::Kind::Parameter:
            refuseDecimalCommas(statement.tokens);
            for (const Tokens& part : splitAtCommas(statement.tokens)) {
                readParameter(part);
            }
            break;
        case Statement::Kind::Let:
            if (!statement.tokens.empty()) {
                m_scope.reserve(statement.tokens.front());
            }
            break;
        default: break;
        }
    }

    /// "x, y", "x y", and AMPL's "x >= 0, := 1". What follows the names is kept for later, once per name.
    void readVariables(const Statement& statement) {
        refuseIntegrality(statement.tokens);
        refuseDecimalCommas(statement.tokens);
        m_declaresVariables = true;
        std::vector<Token> names;
        bool hasAttributes = false;
        const auto endsAttribute = [](const Token& token) {
            return token.is(",") || token.is(":=") || token.isRelation();
        };
        for (Tokens rest = statement.tokens; !rest.empty();) {
            std::size_t length = 1;
            if (rest[0].isRelation() || rest[0].is(":=") || rest[0].isWord("in")) {
                length += findOutsideBrackets(rest.subspan(1), endsAttribute);
                m_scope.spend(names.size() > 1 ? names.size() * costOfCopying(rest.first(length)) : 0, rest[0].span);
                for (const Token& name : names) {
                    std::vector<Token> applied = {name};
                    applied.insert(applied.end(), rest.begin(), rest.begin() + static_cast<std::ptrdiff_t>(length));
                    (rest[0].is(":=") ? m_startAssignments : m_declaredBounds[&statement])
                        .push_back(std::move(applied));
                }
                hasAttributes = true;
            } else if (!rest[0].is(",")) {
                names.resize(hasAttributes ? 0 : names.size());
                hasAttributes = false;
                declareVariable(rest[0]);
                names.push_back(rest[0]);
            }
            rest = rest.subspan(length);
        }
        if (names.empty()) {
            throw InputError(statement.keyword.span, "the names of the variables are missing");
        }
    }

    void declareVariable(const Token& name) {
        if (std::ssize(m_scope.variables()) == limits::variables) {
            throw InputError(name.span, "the problem has more than the limit of 100 variables");
        }
        m_scope.addVariable(name);
    }

    void readParameter(Tokens tokens) {
        if (definitionHeadLength(tokens) != 1) {
            throw InputError(spanOf(tokens), "a parameter is written 'parameter a = 1' or 'parameter a = 1 in [0, 2]'");
        }
        const std::size_t in = findOutsideBrackets(tokens, [](const Token& token) { return token.isWord("in"); });
        const Tokens value = tokens.first(std::max<std::size_t>(in, 2)).subspan(2);
        Parameter parameter{
            tokens[0].text, m_expressions.readConstant(value, tokens[1].span), {}, in < tokens.size(), spanOf(value)};
        const double reach = parameter.value == 0.0 ? 1.0 : 2.0 * std::abs(parameter.value);
        parameter.range = {parameter.value > 0.0 ? 0.0 : -reach, reach};
        if (parameter.hasStatedRange) {
            parameter.range = readInterval(m_expressions, tokens.subspan(in + 1), tokens[in].span);
        }
        if (m_overrides.contains(parameter.name)) {
            parameter.value = m_overrides.at(parameter.name);
        }
        m_scope.addValue(tokens[0], m_scope.graph().constant(parameter.value));
        m_problem.parameters.push_back(std::move(parameter));
    }

    /// A declared variable on the left of `=` makes a constraint, and on the left of AMPL's `:=` a start.
    [[nodiscard]] bool assignsVariable(const Statement& statement) const {
        return m_declaresVariables && definitionHeadLength(statement.tokens) == 1 &&
               m_scope.variableInput(statement.tokens[0].text) &&
               (statement.tokens[1].is(":=") || !statement.keyword.isWord(keywords::let));
    }

    void readDefinition(const Statement& statement) {
        const Tokens tokens = statement.tokens;
        const std::size_t head = definitionHeadLength(tokens);
        if (head == 0) {
            throw InputError(statement.span(), "a definition is written 'let r = x^2 + y^2' or 'let g(t) = t^2'");
        }
        Tokens formals = tokens.subspan(1, head - 1);
        Tokens body = tokens.subspan(head + 1);
        if (body.size() > 2 && body[0].is("@") && body[1].is("(")) { // MATLAB's f = @(x) …
            formals = body.subspan(1, closingBracket(body, 1));
            body = body.subspan(1 + formals.size());
        } else if (const auto colon = std::ranges::find_if(body, [](const Token& token) { return token.is(":"); });
                   colon != body.end() && body[0].isWord("lambda")) { // Python's f = lambda x: …
            formals = Tokens(body.begin() + 1, colon);
            body = Tokens(colon + 1, body.end());
        }
        std::vector<std::string> arguments;
        std::vector<std::string> shown;
        for (const Token& formal : formals) {
            if (formal.isName()) {
                arguments.push_back(formal.text);
                shown.push_back(nameAsTex(formal.text));
            }
        }
        m_scope.setArguments(arguments);
        const Term term = m_expressions.read(body, tokens[head].span);
        m_scope.setArguments({});
        if (arguments.empty()) {
            m_scope.addValue(tokens[0], term.node);
        } else {
            Scope::Function function{term.node, std::vector<bool>(arguments.size(), false)};
            m_scope.spend(m_scope.graph().reachableFrom({&term.node, 1}).size(), tokens[0].span);
            for (const int input : m_scope.graph().inputsOf({&term.node, 1})) {
                if (input >= Scope::firstArgument) {
                    function.usesArgument[input - Scope::firstArgument] = true;
                }
            }
            m_scope.addFunction(tokens[0], std::move(function));
            m_argumentsOf[tokens[0].text] = arguments;
        }
        m_definitions.push_back(
            {tokens[0].text, term.node,
             nameAsTex(tokens[0].text) + (shown.empty() ? "" : "(" + join(shown, ", ") + ")") + " = " + term.tex});
    }

    void readFunctions(const Statement& statement) {
        if (statement.isObjective()) {
            readObjective(statement);
        } else if (statement.kind == Statement::Kind::Let && assignsVariable(statement) &&
                   statement.tokens[1].is(":=")) {
            m_startAssignments.push_back(statement.tokens);
        } else if (statement.kind == Statement::Kind::Constraints ||
                   (statement.kind == Statement::Kind::Let && assignsVariable(statement))) {
            m_relations.read(statement.tokens, m_problem.constraints);
        } else if (statement.kind == Statement::Kind::Variables) {
            for (const std::vector<Token>& bound : m_declaredBounds[&statement]) {
                m_relations.read(bound, m_problem.constraints);
            }
        }
    }

    void readObjective(const Statement& statement) {
        Tokens tokens = statement.tokens;
        if (tokens.size() > 2 && tokens[0].isName() && tokens[1].is(":")) { // AMPL's "minimize cost: …"
            tokens = tokens.subspan(2);
        }
        const std::size_t head = definitionHeadLength(tokens);
        const bool isNamed = head > 0 && !m_scope.hasValue(tokens[0].text);
        const Tokens name = tokens.first(isNamed ? head : 0);
        tokens = tokens.subspan(isNamed ? head + 1 : 0);
        refuseDecimalCommas(tokens);
        const std::size_t comma = findOutsideBrackets(tokens, [](const Token& token) { return token.is(","); });
        const Tokens expression = tokens.first(comma);
        if (const std::size_t at =
                findOutsideBrackets(expression, [](const Token& token) { return token.isRelation(); });
            at < comma) {
            throw InputError(expression[at].span, "the objective cannot hold " + inQuotes(expression[at].text) +
                                                      ": write 'subject to' before the constraints");
        }
        if (expression.empty()) {
            throw InputError(statement.keyword.span,
                             "the expression to " +
                                 std::string(statement.kind == Statement::Kind::Maximize ? "maximize" : "minimize") +
                                 " is missing");
        }
        const Term term = m_expressions.read(withImpliedArguments(expression), statement.keyword.span);
        if (name.size() == 1) {
            if (m_scope.hasValue(name[0].text)) {
                throw InputError(name[0].span,
                                 inQuotes(name[0].text) + " names the objective, so it cannot be a variable too");
            }
            m_scope.addValue(name[0], term.node);
        }
        m_problem.maximizes = statement.kind == Statement::Kind::Maximize;
        m_problem.objective = m_problem.maximizes ? m_scope.graph().apply(Op::Negate, term.node) : term.node;
        m_problem.objectiveTex = term.tex;
        m_objectiveSpan = spanOf(expression);
        if (comma + 1 < tokens.size()) {
            m_relations.read(tokens.subspan(comma + 1), m_problem.constraints);
        }
    }

    /// After f(x, y) = …, "minimize f" means f(x, y).
    [[nodiscard]] std::vector<Token> withImpliedArguments(Tokens expression) const {
        std::vector<Token> tokens(expression.begin(), expression.end());
        if (const auto entry = m_argumentsOf.find(expression[0].text);
            expression.size() == 1 && entry != m_argumentsOf.end()) {
            for (const std::string& argument : entry->second) {
                tokens.push_back(expression[0].asSymbol(tokens.size() == 1 ? "(" : ","));
                tokens.push_back(expression[0].as(Token::Kind::Name, argument));
            }
            tokens.push_back(expression[0].asSymbol(")"));
        }
        return tokens;
    }

    void orderVariables() {
        const std::vector<Token>& names = m_scope.variables();
        const std::vector<int> used = m_scope.graph().inputsOf(m_problem.functionNodes());
        if (std::ranges::any_of(used, [](int input) { return input >= Scope::firstStartInput; })) {
            throw InputError(m_objectiveSpan, "start(…) may be used in 'draw' lines only");
        }
        const std::vector<int> inObjective = m_scope.graph().inputsOf({&m_problem.objective, 1});
        m_inputOfVariable = used;
        if (m_declaresVariables) {
            m_inputOfVariable.resize(names.size());
            std::iota(m_inputOfVariable.begin(), m_inputOfVariable.end(), 0);
        } else {
            std::ranges::sort(m_inputOfVariable, naturalLess,
                              [&](int input) { return std::string_view(names[input].text); });
        }
        if (m_inputOfVariable.empty()) {
            throw InputError(m_objectiveSpan, "the problem has no variables");
        }
        for (const int input : m_inputOfVariable) {
            const Token& name = names[input];
            if (!m_declaresVariables) {
                checkUndeclared(name, std::ranges::count(inObjective, input) > 0, m_scope, m_warnings);
            } else if (std::ranges::find(used, input) == used.end()) {
                m_warnings.push_back({name.span, "the variable " + inQuotes(name.text) + " is never used", {}});
            }
            // x_1 is the same variable as x1, but is reported as it was first typed.
            const std::string typed = toUtf8(m_text.substr(name.span.offset, name.span.length));
            const bool keepsSpelling = typed.find('_') != std::string::npos && canonicalName(typed) == name.text;
            m_problem.variables.push_back(keepsSpelling ? typed : name.text);
        }
    }

    /// Copies what the problem needs into its own graph, with the inputs in the variables' order.
    void moveIntoOwnGraph() {
        std::vector<NodeId*> nodes = {&m_problem.objective};
        for (Constraint& constraint : m_problem.constraints) {
            nodes.push_back(&constraint.node);
        }
        const std::vector<NodeId> functionParts = m_scope.graph().reachableFrom(m_problem.functionNodes());
        for (const Definition& definition : m_definitions) {
            m_problem.definitionNames.push_back(definition.name);
            if (m_argumentsOf.contains(definition.name) || std::ranges::binary_search(functionParts, definition.node) ||
                m_scope.graph().isConstant(definition.node)) {
                m_problem.definitionsTex.push_back(definition.tex);
            }
        }
        for (Annotation& annotation : m_problem.annotations) {
            nodes.insert(nodes.end(), {&annotation.curve, &annotation.condition});
            for (NodeId& coordinate : annotation.position) {
                nodes.push_back(&coordinate);
            }
        }
        std::vector<NodeId> roots(nodes.size());
        std::ranges::transform(nodes, roots.begin(), [](const NodeId* node) { return *node; });
        roots = m_problem.graph.import(m_scope.graph(), roots, [this](int input) {
            const int original = input % Scope::firstStartInput;
            const auto position = std::ranges::find(m_inputOfVariable, original);
            if (position == m_inputOfVariable.end()) {
                const Token& name = m_scope.variables()[original];
                throw InputError(name.span,
                                 inQuotes(name.text) + " is not a variable of the objective or the constraints");
            }
            const Index offset = input == original ? 0 : m_problem.variableCount();
            return m_problem.graph.input(static_cast<int>(position - m_inputOfVariable.begin() + offset));
        });
        for (std::size_t i = 0; i < nodes.size(); ++i) {
            *nodes[i] = roots[i];
        }
    }

    struct Definition {
        std::string name;
        NodeId node;
        std::string tex;
    };

    std::u32string_view m_text;
    const ParameterValues& m_overrides;
    std::vector<Diagnostic>& m_warnings;
    Scope m_scope;
    ExpressionReader m_expressions;
    RelationReader m_relations;
    Problem m_problem;
    bool m_declaresVariables = false;
    SourceSpan m_objectiveSpan;
    std::vector<int> m_inputOfVariable;
    std::vector<Definition> m_definitions;
    std::map<std::string, std::vector<std::string>> m_argumentsOf;
    std::map<const Statement*, std::vector<std::vector<Token>>> m_declaredBounds;
    std::vector<std::vector<Token>> m_startAssignments;
};

} // namespace

ReadResult readProblem(std::string_view text, const ParameterValues& parameters) {
    ReadResult result;
    try {
        if (text.size() > limits::textBytes) {
            throw InputError({}, "the text is longer than the limit of 1 MB");
        }
        const std::u32string characters = fromUtf8(text);
        const std::vector<Token> tokens =
            mergeIndices(writeOutRanges(rewriteDialects(tokenize(characters)), parameters));
        const std::vector<Statement> statements = splitStatements(tokens);
        refuseSolverCalls(statements);
        requireOneObjective(statements);
        result.problem = std::make_shared<const Problem>(
            ProblemBuilder(characters, tokens, parameters, result.warnings).build(statements));
    } catch (const InputError& error) {
        result.error = error.diagnostic();
        result.warnings.clear();
    }
    return result;
}

} // namespace innerpath
