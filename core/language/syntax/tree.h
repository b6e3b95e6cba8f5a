#pragma once

#include "core/language/token.h"

#include <deque>
#include <set>

// The syntax tree of a text. It points into the tokens, which must outlive it, and knows nothing of what names mean.
namespace innerpath {

struct Syntax {
    enum class Kind : std::uint8_t {
        Number,
        Name,
        Group,   ///< one formula in brackets or bars; two in the angles of an inner product
        Sum,     ///< each part after the first has its sign as its joint
        Product, ///< likewise; a part without a joint merely stands beside the one before
        Power,
        Negation,
        Transpose,
        Call,       ///< the token is the function
        Choice,     ///< a condition, the value where it holds, and the value elsewhere
        Comparison, ///< each side after the first has its relation as its joint
        Logic,      ///< conditions that the token joins, or the one that it negates
        Index,      ///< what is indexed, then the indices
        Row,        ///< entries; those without a joint are set apart by spaces
        Rows,
        Repeat,     ///< ranges, then the term of a sum, a product or a list
        Block,      ///< assignments, then the result
        Assignment, ///< names, then their value
        // The ranges. The token is the index.
        Listed,  ///< 1, 2, 4
        Through, ///< 1..n, 1:n, 1 ≤ i ≤ n, or 1, 3, …, n; the last value is the end
        Below,   ///< Python's range(n) and range(1, n)
        Entries, ///< "for all i": the indices that the vectors have
    };

    Kind kind = Kind::Number;
    const Token* token = nullptr; ///< the number, name, operator or opening bracket; none in a product like 2x
    Tokens tokens = {};           ///< all that it covers
    std::vector<Syntax> parts = {};
    const Token* joint = nullptr; ///< what joins it to the part before

    [[nodiscard]] SourceSpan span() const { return spanOf(tokens); }
    [[nodiscard]] bool isName() const { return kind == Kind::Name; }
    [[nodiscard]] static Syntax ofName(const Token& name) { return {Kind::Name, &name, {&name, 1}}; }
};

/// x, y <= a <= b, or x, y in a set.
struct Relation {
    std::string label;
    std::vector<Syntax> members;
    std::vector<Syntax> sides = {}; ///< each with its relation as its joint; or the intervals of a box, as rows
    const Token* in = nullptr;
    std::optional<Syntax> dimension = std::nullopt; ///< of [0, 1]^n or ℝ^n
    bool isNonNegative = false;                     ///< ℝ₊
    bool followsWhere = false;
};

/// Constraints that share their ranges, if they have any.
struct Family {
    std::vector<Syntax> ranges;
    std::vector<Relation> relations;
    bool isDeclared = false; ///< then an index need not be used
};

struct Definition {
    const Token* name;
    Syntax body;
    std::optional<std::vector<const Token*>> formals = std::nullopt;
    Tokens tokens = {};
};

struct Declaration {
    Syntax variable; ///< a name, perhaps indexed by the ranges
    std::vector<Syntax> ranges = {};
    std::optional<Syntax> start = std::nullopt;
    std::optional<Syntax> dimension = std::nullopt;
};

struct ParameterLine {
    const Token* name;
    Syntax value;
    std::optional<Syntax> range;
};

struct Objective {
    bool maximizes = false;
    Syntax formula = {};
    const Token* name = nullptr;
    std::size_t firstFamily = 0; ///< the families from here on follow it in the text
};

/// A `start`, `view`, `known` or `draw` line, or one of its parts.
struct Directive {
    enum class Kind : std::uint8_t { StartPoint, StartValue, View, Known, Draw };

    Kind kind;
    const Token* word; ///< the kind of result or of shape
    std::vector<Syntax> parts;
    const Token* text = nullptr;
    std::vector<Family> relations = {};
};

struct Model {
    std::string title;
    std::vector<std::string> notes;
    std::vector<std::string> sources;
    std::vector<ParameterLine> parameters;
    std::vector<Declaration> declarations;
    std::vector<Definition> definitions;
    Objective objective;
    std::vector<Family> families;
    std::vector<Directive> directives;
    std::optional<SourceSpan> startSpan;
    std::set<std::string> listed;      ///< the names under \min
    std::set<std::string> indexNames;  ///< of all ranges
    std::set<std::string> sizeNames;   ///< the other names in ranges and indices
    std::set<std::string> matrixNames; ///< those with two indices side by side, as in x_{ij}
    bool countsFromOne = false;        ///< it is AMPL or JuMP
    std::deque<Token> madeTokens;      ///< those that the parser added
};

} // namespace innerpath
