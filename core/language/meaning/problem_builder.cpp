#include "core/language/meaning/problem_builder.h"

#include "core/language/meaning/directives.h"
#include "core/language/meaning/suspects.h"
#include "core/language/meaning/void_constraints.h"
#include "core/language/spellings.h"
#include "core/text/encoding.h"
#include "core/text/strings.h"

#include <algorithm>
#include <numeric>

namespace innerpath {
namespace {

/// SciPy's bounds = [(0, None), (1, 2)].
bool isListOfBounds(const Definition& definition) {
    const auto isPair = [](const Syntax& part) { return part.kind == Syntax::Kind::Row && part.parts.size() == 2; };
    return definition.name->isWord("bounds bnds bnd bound") && !definition.formals && !definition.body.parts.empty() &&
           (definition.body.kind == Syntax::Kind::Row || definition.body.kind == Syntax::Kind::Group) &&
           std::ranges::all_of(definition.body.parts, isPair);
}

/// Takes the parts of the tree in the order in which they depend on each other.
class ProblemBuilder {
public:
    ProblemBuilder(const Model& model, std::u32string_view text, Lengths& lengths, std::size_t& spent,
                   std::vector<Diagnostic>& warnings)
        : m_model(model), m_text(text), m_warnings(warnings), m_resolver(model, lengths, spent),
          m_graph(m_resolver.algebra().graph()), m_writer(m_resolver, text, warnings) {}

    Problem build(const ParameterValues& overrides) {
        m_problem.title = m_model.title;
        m_problem.notes = m_model.notes;
        m_problem.sources = m_model.sources;
        std::ranges::for_each(m_model.parameters, [&](const ParameterLine& line) { addParameter(line, overrides); });
        std::ranges::for_each(m_model.families, [this](const Family& family) { m_writer.noteDomains(family); });
        std::ranges::for_each(m_model.declarations, [this](const Declaration& line) { m_resolver.declare(line); });
        if (declaresVariables()) {
            m_resolver.closeVariables("it is not among the declared variables");
        }
        for (const Definition& definition : m_model.definitions) {
            if (!isListOfBounds(definition)) {
                m_resolver.define(definition);
            }
        }
        for (std::size_t i = 0; i <= m_model.families.size(); ++i) {
            if (i == m_model.objective.firstFamily) {
                setObjective();
            }
            if (i < m_model.families.size()) {
                m_writer.write(m_model.families[i], m_problem.constraints);
            }
        }
        orderVariables();
        m_resolver.closeVariables("it is not a variable of the objective or the constraints");
        addListsOfBounds();
        if (m_problem.constraintCount() > limits::constraints) {
            throw InputError(m_problem.constraints.back().span,
                             "the problem has more than the limit of 20,000 constraints");
        }
        if (const Index fitting = limits::jacobianEntries / std::max<Index>(1, m_problem.variableCount());
            m_problem.constraintCount() > fitting) {
            throw InputError(m_problem.constraints[fitting].span,
                             "with " + std::to_string(m_problem.variableCount()) + " variables the limit is " +
                                 std::to_string(fitting) + " constraints: their product may be at most 1,000,000");
        }
        applyDirectives(m_model, m_resolver, m_writer, m_inputOfVariable, m_problem);
        warnOfDefinitions();
        warnOfFixedPoint();
        moveIntoOwnGraph();
        return std::move(m_problem);
    }

private:
    [[nodiscard]] bool declaresVariables() const { return !m_model.declarations.empty(); }

    void addParameter(const ParameterLine& line, const ParameterValues& overrides) {
        Parameter parameter{
            line.name->text, m_resolver.constant(line.value), {}, line.range.has_value(), line.value.span()};
        const double reach = parameter.value == 0.0 ? 1.0 : 2.0 * std::abs(parameter.value);
        parameter.range =
            line.range ? intervalOf(m_resolver, *line.range) : Interval{parameter.value > 0.0 ? 0.0 : -reach, reach};
        parameter.value = overrides.contains(parameter.name) ? overrides.at(parameter.name) : parameter.value;
        m_resolver.addValue(*line.name, scalarOf({m_graph.constant(parameter.value), writtenName(parameter.name)}));
        m_problem.parameters.push_back(std::move(parameter));
    }

    void setObjective() {
        const Objective& objective = m_model.objective;
        const Value value = m_resolver.scalar(objective.formula);
        const Term& term = value.entries[0];
        m_resolver.lengths().markNumbers(value.undecided);
        if (objective.name != nullptr) {
            if (m_resolver.isKnown(objective.name->text)) {
                throw InputError(objective.name->span, inQuotes(objective.name->text) +
                                                           " names the objective, so it cannot be a variable too");
            }
            m_resolver.addValue(*objective.name, scalarOf({term.node, writtenName(objective.name->text)}));
        }
        m_problem.maximizes = objective.maximizes;
        m_problem.objective = objective.maximizes ? m_graph.apply(Op::Negate, term.node) : term.node;
        m_problem.objectiveTex = term.writing.tex;
        m_problem.objectiveVectorTex = value.form ? value.form->tex : "";
    }

    /// The variables that the functions use, and every entry of a vector.
    [[nodiscard]] std::vector<int> usedInputs() {
        std::vector<int> used = m_graph.inputsOf(m_problem.functionNodes());
        if (std::ranges::any_of(used, [](int input) { return input >= Resolver::firstStartInput; })) {
            throw InputError(m_model.objective.formula.span(), "start(…) may be used in 'draw' lines only");
        }
        Lengths& lengths = m_resolver.lengths();
        for (int input = 0; input < std::ssize(m_resolver.variables()); ++input) {
            const std::string& name = m_resolver.variables()[input].name.text;
            const bool isUsed = std::ranges::count(used, input) > 0;
            if (isUsed && !declaresVariables() && m_resolver.isKnown(name + "1") &&
                lengths.entriesSeen(name).size() > 1) {
                lengths.takeEntries(name); // x >= 0 beside x1 and x2
            }
            const bool isEntry = lengths.entriesOfVector(withoutEndDigits(name)) != nullptr;
            used.insert(used.end(), isEntry && !isUsed ? 1 : 0, input);
        }
        const auto start = std::ranges::find(m_model.directives, Directive::Kind::StartPoint, &Directive::kind);
        const Syntax* point = start == m_model.directives.end() ? nullptr : start->parts.data();
        while (point != nullptr && point->parts.size() == 1) {
            point = point->parts.data();
        }
        lengths.settle(point == nullptr ? 0 : std::ssize(point->parts) - std::ssize(used) + 1);
        return used;
    }

    void orderVariables() {
        const std::vector<Resolver::Variable>& variables = m_resolver.variables();
        const std::vector<int> used = usedInputs();
        m_inputOfVariable = used;
        if (declaresVariables()) {
            m_inputOfVariable.resize(variables.size());
            std::iota(m_inputOfVariable.begin(), m_inputOfVariable.end(), 0);
        } else {
            std::ranges::sort(m_inputOfVariable, naturalLess,
                              [&](int input) { return std::string_view(variables[input].name.text); });
            std::vector<NodeId> constraints = m_problem.functionNodes();
            constraints.erase(std::ranges::find(constraints, m_problem.objective));
            checkUndeclared(m_model, m_resolver,
                            {m_inputOfVariable, m_graph.inputsOf({&m_problem.objective, 1}),
                             m_graph.inputsOf(constraints),
                             absorbingInputs(m_graph, m_problem.objective, m_problem.constraints)},
                            m_warnings);
        }
        if (m_inputOfVariable.empty()) {
            throw InputError(m_model.objective.formula.span(), "the problem has no variables");
        }
        for (const int input : m_inputOfVariable) {
            const Token& name = variables[input].name;
            if (std::ranges::count(used, input) == 0 && std::ranges::none_of(m_model.definitions, isListOfBounds)) {
                m_warnings.push_back({name.span, "the variable " + inQuotes(name.text) + " is never used", {}});
            }
            // x_1 is the same variable as x1, but is reported as it was first typed.
            const std::string typed = toUtf8(m_text.substr(name.span.offset, name.span.length));
            const bool keepsSpelling = typed.find('_') != std::string::npos && canonicalName(typed) == name.text;
            m_problem.variables.push_back(keepsSpelling ? typed : name.text);
        }
    }

    void addListsOfBounds() {
        for (const Definition& definition : m_model.definitions) {
            if (isListOfBounds(definition) && !m_resolver.isUsed(definition.name->text)) {
                std::vector<Term> variables;
                variables.reserve(m_inputOfVariable.size());
                for (const int input : m_inputOfVariable) {
                    variables.push_back({m_graph.input(input), writtenName(m_resolver.variables()[input].name.text)});
                }
                m_writer.writeBounds(definition.body, listOf(variables, Value::Shape::List), m_problem.constraints);
            }
        }
    }

    void warnOfDefinitions() {
        m_resolver.lengths().warn(m_warnings);
        for (const Definition& definition : m_model.definitions) {
            if (!m_resolver.isUsed(definition.name->text) && !isListOfBounds(definition)) {
                m_warnings.push_back({definition.name->span,
                                      inQuotes(definition.name->text) +
                                          " is defined and never used; a constraint belongs after the objective",
                                      {}});
            }
        }
        if (const std::optional<SourceSpan> index = m_model.countsFromOne ? std::nullopt : m_resolver.doubtfulIndex()) {
            m_warnings.push_back({*index, "these entries are counted from 1; Python counts them from 0", {}});
        }
    }

    /// "Answer: x = 1, y = 2" is a label and two constraints, which leave nothing to solve.
    void warnOfFixedPoint() {
        std::set<NodeId> fixed;
        const Constraint* labelled = nullptr;
        for (const Constraint& constraint : m_problem.constraints) {
            if (constraint.isEquality && m_graph[constraint.left.node].op == Op::Input &&
                m_graph.isConstant(constraint.right.node)) {
                fixed.insert(constraint.left.node);
                labelled = labelled == nullptr && !constraint.label.empty() ? &constraint : labelled;
            }
        }
        if (labelled != nullptr && fixed.size() == m_inputOfVariable.size() && !declaresVariables()) {
            m_warnings.push_back({labelled->span,
                                  "these equations are constraints, and fix every variable. A start is written "
                                  "'start x = 1, y = 2', and a remark starts with #",
                                  {}});
        }
    }

    /// Copies what the problem needs into its own graph, with the inputs in the variables' order.
    void moveIntoOwnGraph() {
        std::vector<NodeId*> nodes = {&m_problem.objective};
        for (Constraint& constraint : m_problem.constraints) {
            nodes.insert(nodes.end(), {&constraint.node, &constraint.left.node, &constraint.right.node});
        }
        const std::vector<NodeId> functionParts = m_graph.reachableFrom(m_problem.functionNodes());
        for (const Resolver::Shown& definition : m_resolver.shown()) {
            m_problem.definitionNames.push_back(definition.name);
            if (!definition.node || std::ranges::binary_search(functionParts, *definition.node)) {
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
        roots = m_problem.graph.import(m_graph, roots, [this](int input) {
            const int original = input % Resolver::firstStartInput;
            const auto position = std::ranges::find(m_inputOfVariable, original);
            if (position == m_inputOfVariable.end()) {
                const Token& name = m_resolver.variables()[original].name;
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

    const Model& m_model;
    std::u32string_view m_text;
    std::vector<Diagnostic>& m_warnings;
    Resolver m_resolver;
    Graph& m_graph;
    ConstraintWriter m_writer;
    Problem m_problem;
    std::vector<int> m_inputOfVariable;
};

} // namespace

Problem buildProblem(const Model& model, std::u32string_view text, const ParameterValues& overrides, Lengths& lengths,
                     std::size_t& spent, std::vector<Diagnostic>& warnings) {
    lengths.beginAttempt();
    return ProblemBuilder(model, text, lengths, spent, warnings).build(overrides);
}

} // namespace innerpath
