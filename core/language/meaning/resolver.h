#pragma once

#include "core/language/meaning/lengths.h"

#include <functional>

namespace innerpath {

/// Gives expressions their values: it resolves names, shapes and loops. Throws InputError, or ResolveAgain.
class Resolver {
public:
    /// Inputs from here on stand for the start's coordinates.
    static constexpr int firstStartInput = 100'000;

    struct Variable {
        Token name;
        bool isFromRange = false;
    };
    /// A definition that was used, as it was understood.
    struct Shown {
        std::string name;
        std::string tex;
        std::optional<NodeId> node; ///< of a number that depends on the variables
    };

    Resolver(const Model& model, Lengths& lengths, std::size_t& spent);

    [[nodiscard]] Algebra& algebra() { return m_algebra; }
    [[nodiscard]] Lengths& lengths() { return m_lengths; }

    [[nodiscard]] Value evaluate(const Syntax& syntax);
    [[nodiscard]] Value scalar(const Syntax& syntax);
    /// Without variables, and finite.
    [[nodiscard]] double constantOf(const Term& term, const SourceSpan& where);
    [[nodiscard]] double constant(const Syntax& syntax) { return constantOf(scalar(syntax).entries[0], syntax.span()); }
    [[nodiscard]] int whole(const Syntax& syntax);

    /// Calls `action` for each combination of the indices. `bodies` tell the entries for "for all i".
    void repeat(std::span<const Syntax> ranges, std::span<const Syntax* const> bodies, bool needsUse,
                const std::function<void()>& action);
    /// Runs the action, and returns the values of the running indices that it used, with −1 for the others.
    [[nodiscard]] std::vector<double> indicesUsedBy(const std::function<void()>& action);
    /// The i, j or k that stands without a range in the subscript of a vector, or null.
    [[nodiscard]] const Token* freeIndexOf(const Syntax& syntax);
    [[nodiscard]] bool isInRange() const { return !m_frame.running.empty(); }

    /// Variables have inputs 0, 1, … in the order in which they are added.
    void declare(const Declaration& declaration);
    void addValue(const Token& name, Value value);
    /// Evaluates a definition, unless it is a function or a use has done so.
    void define(const Definition& definition);
    /// From now on an unknown name is an error, which ends with this advice.
    void closeVariables(std::string advice) { m_closedAdvice = std::move(advice); }

    [[nodiscard]] const std::vector<Variable>& variables() const { return m_variables; }
    [[nodiscard]] const std::vector<Shown>& shown() const { return m_shown; }
    [[nodiscard]] bool isUsed(const std::string& name) const { return m_used.contains(name); }
    [[nodiscard]] bool isKnown(const std::string& name) const {
        return m_values.contains(name) || m_definitions.contains(name);
    }
    [[nodiscard]] std::set<std::string> names() const;
    /// Where data was indexed by brackets that may count from 0 or from 1.
    [[nodiscard]] std::optional<SourceSpan> doubtfulIndex() const {
        return m_reachesLastEntry ? std::nullopt : m_bracketedIndex;
    }

private:
    struct Running {
        std::string name;
        double value;
        bool isUsed = false;
    };
    /// An argument: a value, or the name of a variable that may be a vector.
    struct Local {
        Value value;
        std::string alias = {};
    };
    /// What the body of a function sees besides the names of the whole text.
    struct Frame {
        std::map<std::string, Local> locals;
        std::vector<Running> running;
    };
    /// A name with its subscripts as numbers. One of two digits may be two indices.
    struct Entry {
        std::string stem;
        std::vector<int> indices;
        bool isSingle = false;
        bool isBracketed = false;
    };
    struct IndexUse {
        std::string stem;
        std::size_t position;
        std::size_t count;
    };

    // resolver.cpp: operators.
    [[nodiscard]] Value dispatch(const Syntax& syntax);
    [[nodiscard]] Value sum(const Syntax& syntax);
    [[nodiscard]] Value product(const Syntax& syntax);
    [[nodiscard]] Value multiply(Value left, Value right, const Token* sign, const SourceSpan& where);
    void inferFromProduct(const Value& left, const Value& right, const Token* sign, const SourceSpan& where);
    [[nodiscard]] Value power(const Syntax& syntax, bool isFollowed);
    [[nodiscard]] Value transpose(Value value, const SourceSpan& where);
    [[nodiscard]] Value list(const Syntax& syntax);
    [[nodiscard]] Value repeated(const Syntax& syntax);
    [[nodiscard]] std::vector<int> valuesOf(const Syntax& range, std::span<const Syntax* const> bodies);
    bool collectUses(const Syntax& syntax, const std::string& index, std::vector<IndexUse>& uses);

    // functions.cpp.
    [[nodiscard]] Value group(const Syntax& syntax, const Syntax* order = nullptr);
    [[nodiscard]] Value reduced(const Syntax& syntax);
    [[nodiscard]] Value norm(const Syntax& argument, const Syntax* order, bool mayBeNumber);
    [[nodiscard]] Value call(const Syntax& syntax);
    [[nodiscard]] Value choice(const Syntax& syntax);
    [[nodiscard]] Term comparison(const Syntax& syntax);
    [[nodiscard]] Term condition(const Syntax& syntax);
    [[nodiscard]] Value vectorCall(const Syntax& syntax);
    [[nodiscard]] Value filled(const Syntax& syntax);
    [[nodiscard]] Value userCall(const Token& name, const Definition& function, std::span<const Syntax> arguments);
    [[nodiscard]] Value block(const Syntax& syntax);

    // names.cpp.
    [[nodiscard]] Value name(const Token& token);
    [[nodiscard]] Value global(const Token& token);
    [[nodiscard]] Value unknown(const Token& token);
    [[nodiscard]] Value indexed(const Syntax& syntax);
    [[nodiscard]] Value entry(Entry entry, const Token& token);
    [[nodiscard]] Value pick(const Value& from, Entry entry, const SourceSpan& where);
    [[nodiscard]] std::optional<Entry> entryOf(const Token& token, std::string& filledName);
    [[nodiscard]] std::vector<int> subscriptValues(std::string_view subscript, const std::string& stem,
                                                   const Token& token);
    [[nodiscard]] std::optional<double> useIndex(std::string_view name);
    [[nodiscard]] const Value* data(const std::string& name);
    [[nodiscard]] std::string aliasOf(const Syntax& argument);
    void addVariable(const Token& name);

    const Model& m_model;
    Lengths& m_lengths;
    Algebra m_algebra;
    Frame m_frame;
    std::map<std::string, Value> m_values;
    std::map<std::string, const Definition*> m_definitions;
    std::set<std::string> m_inProgress;
    std::set<std::string> m_used;
    std::map<std::string, std::size_t> m_indexCounts;
    std::set<std::string> m_defined; ///< the definitions that have their value
    std::vector<Variable> m_variables;
    std::vector<Shown> m_shown;
    std::optional<std::string> m_closedAdvice;
    std::optional<SourceSpan> m_bracketedIndex;
    std::deque<Token> m_freeIndices;
    bool m_reachesLastEntry = false;
    bool m_isDeclaring = false;
    int m_depth = 0;
    int m_reductions = 0; ///< the sums and norms around the place: there * and ^ work entry by entry
};

} // namespace innerpath
