#include "core/language/muparser_bridge.h"

#include <muParser.h>

#include <algorithm>
#include <array>

namespace innerpath {
namespace {

// muParser only parses: these callbacks identify an operation, and their values are never used.
double unaryCallback(void* /*operation*/, double value) {
    return value;
}

double variadicCallback(void* /*operation*/, const double* values, int /*count*/) {
    return values[0];
}

double negationCallback(double value) {
    return -value;
}

Op binaryOperation(mu::ECmdCode code) {
    switch (code) {
    case mu::cmADD: return Op::Add;
    case mu::cmSUB: return Op::Subtract;
    case mu::cmMUL: return Op::Multiply;
    case mu::cmDIV: return Op::Divide;
    case mu::cmPOW: return Op::Power;
    default: throw mu::ParserError(mu::ecINTERNAL_ERROR);
    }
}

/// muParser's own messages quote its input, which is not what the user typed.
InputError translated(const mu::ParserError& error, std::span<const Piece> pieces, const std::vector<int>& offsets) {
    // The position is that of the offending token or just past it, and may lie beyond the end.
    const std::size_t index =
        std::max<std::ptrdiff_t>(std::ranges::upper_bound(offsets, error.GetPos()) - offsets.begin() - 1, 0);
    const Piece& piece = pieces[index];
    switch (error.GetCode()) {
    case mu::ecUNEXPECTED_EOF:
        return {pieces.back().span, "a value is missing after '" + std::string(pieces.back().text) + "'"};
    case mu::ecUNEXPECTED_OPERATOR: return {piece.span, "a value is missing before '" + std::string(piece.text) + "'"};
    case mu::ecUNEXPECTED_PARENS:
    case mu::ecUNEXPECTED_ARG_SEP: {
        const Piece& before = pieces[index > 0 ? index - 1 : 0];
        return {before.span, "a value is missing after '" + std::string(before.text) + "'"};
    }
    default: return {piece.span, "the expression cannot be read here"};
    }
}

} // namespace

struct MuParserBridge::State {
    mu::Parser parser;
    std::array<double, mostOperands> slots{}; ///< operand i is the variable vi, and is known by its address
    std::size_t definedSlots = 0;
    std::array<Op, static_cast<std::size_t>(Op::Abs) + 1> operations{};

    Term readBytecode(const std::vector<Term*>& operands, Graph& graph) const {
        std::vector<Term> stack;
        for (const mu::SToken* token = parser.GetByteCode().GetBase(); token->Cmd != mu::cmEND; ++token) {
            if (token->Cmd == mu::cmVAR) {
                stack.push_back(std::move(*operands[token->Val.ptr - slots.data()]));
            } else if (token->Cmd != mu::cmFUNC) {
                Term right = std::move(stack.back());
                stack.pop_back();
                stack.back() = combine(graph, binaryOperation(token->Cmd), std::move(stack.back()), std::move(right));
            } else if (token->Fun.cb._pUserData == nullptr) {
                stack.back() = negated(graph, std::move(stack.back()));
            } else {
                const std::size_t count = std::abs(token->Fun.argc); // negative for min and max
                Term result =
                    called(graph, *static_cast<const Op*>(token->Fun.cb._pUserData), std::span(stack).last(count));
                stack.resize(stack.size() - count);
                stack.push_back(std::move(result));
            }
        }
        return std::move(stack.front());
    }
};

MuParserBridge::MuParserBridge() : m_state(std::make_unique<State>()) {
    mu::Parser& parser = m_state->parser;
    parser.EnableOptimizer(false);
    parser.ClearFun();
    parser.ClearConst();
    parser.ClearInfixOprt();
    parser.DefineInfixOprt("-", negationCallback);
    for (std::size_t code = 0; code < m_state->operations.size(); ++code) {
        Op& op = m_state->operations[code];
        op = static_cast<Op>(code);
        const std::string name(functionName(op));
        if (op == Op::Minimum || op == Op::Maximum) {
            parser.DefineFunUserData(name, variadicCallback, &op);
        } else if (!name.empty()) {
            parser.DefineFunUserData(name, unaryCallback, &op);
        }
    }
}

MuParserBridge::~MuParserBridge() = default;

Term MuParserBridge::parse(std::span<Piece> pieces, Graph& graph) {
    if (pieces.size() == 1 && pieces.front().operand) {
        return std::move(*pieces.front().operand);
    }
    std::string text;
    std::vector<int> offsets;
    std::vector<Term*> operands;
    for (Piece& piece : pieces) {
        offsets.push_back(static_cast<int>(text.size()));
        if (piece.operand) {
            text += "v" + std::to_string(operands.size());
            operands.push_back(&*piece.operand);
        } else {
            text += piece.text;
        }
        if (operands.size() > mostOperands) {
            throw InputError(piece.span, "the nesting of powers is deeper than the limit of 200");
        }
    }
    try {
        for (std::size_t& slot = m_state->definedSlots; slot < operands.size(); ++slot) {
            m_state->parser.DefineVar("v" + std::to_string(slot), &m_state->slots[slot]);
        }
        m_state->parser.SetExpr(text);
        m_state->parser.Eval(); // the bytecode is empty before the first evaluation
        return m_state->readBytecode(operands, graph);
    } catch (const mu::ParserError& error) { // not a std::exception
        throw translated(error, pieces, offsets);
    }
}

} // namespace innerpath
