#include "core/language/syntax/muparser_bridge.h"

#include "core/text/strings.h"

#include <muParser.h>

#include <algorithm>
#include <array>

namespace innerpath {
namespace {

/// muParser only parses, so this value is never used.
double negationCallback(double value) {
    return -value;
}

/// A finished part of the expression, with the pieces that it covers.
struct Subtree {
    Syntax syntax;
    std::size_t first;
    std::size_t last;
};

/// A run of sums or of products is one node, so that a long formula makes no deep tree.
void attach(Subtree& left, const Piece& sign, Subtree right) {
    using Kind = Syntax::Kind;
    const Kind kind =
        sign.sign == '^' ? Kind::Power : (sign.sign == '+' || sign.sign == '-' ? Kind::Sum : Kind::Product);
    const Tokens whole(left.syntax.tokens.data(), std::to_address(right.syntax.tokens.end()));
    if (left.syntax.kind != kind || kind == Kind::Power) {
        Syntax parent{kind, sign.token};
        parent.parts.push_back(std::move(left.syntax));
        left.syntax = std::move(parent);
    }
    right.syntax.joint = sign.token;
    left.syntax.parts.push_back(std::move(right.syntax));
    left.syntax.tokens = whole;
    left.last = right.last;
}

/// muParser's own messages quote its input, which is not what the user typed.
InputError translated(const mu::ParserError& error, std::span<const Piece> pieces, const std::vector<int>& offsets) {
    // The position is that of the offending token or just past it, and may lie beyond the end.
    const bool isAtEnd = error.GetCode() == mu::ecUNEXPECTED_EOF;
    const std::ptrdiff_t index = std::ranges::upper_bound(offsets, error.GetPos()) - offsets.begin() - 1;
    const Piece& piece = isAtEnd ? pieces.back() : pieces[std::max<std::ptrdiff_t>(index, 0)];
    if (piece.token == nullptr) {
        return {piece.operand ? piece.operand->span() : SourceSpan(), "the expression cannot be read here"};
    }
    return {piece.token->span,
            std::string("a value is missing ") + (isAtEnd ? "after " : "before ") + inQuotes(piece.token->text)};
}

} // namespace

struct MuParserBridge::State {
    mu::Parser parser;
    std::array<double, maxOperands> slots{}; ///< operand i is the variable vi, and is known by its address
    std::size_t definedSlots = 0;

    Syntax readBytecode(std::span<Piece> pieces, const std::vector<std::size_t>& operands) const {
        std::vector<Subtree> stack;
        for (const mu::SToken* token = parser.GetByteCode().GetBase(); token->Cmd != mu::cmEND; ++token) {
            if (token->Cmd == mu::cmVAR) {
                const std::size_t at = operands[token->Val.ptr - slots.data()];
                stack.push_back({std::move(pieces[at].operand).value_or(Syntax()), at, at});
                continue;
            }
            Subtree right = std::move(stack.back());
            stack.pop_back();
            const Piece& sign = pieces[right.first - 1];
            if (token->Cmd == mu::cmFUNC) {
                Syntax negation{
                    Syntax::Kind::Negation, sign.token, {sign.token, std::to_address(right.syntax.tokens.end())}};
                negation.parts.push_back(std::move(right.syntax));
                stack.push_back({std::move(negation), right.first - 1, right.last});
            } else {
                attach(stack.back(), sign, std::move(right));
            }
        }
        return std::move(stack.front().syntax);
    }
};

MuParserBridge::MuParserBridge() : m_state(std::make_unique<State>()) {
    mu::Parser& parser = m_state->parser;
    parser.EnableOptimizer(false);
    parser.ClearFun();
    parser.ClearConst();
    parser.ClearInfixOprt();
    parser.DefineInfixOprt("-", negationCallback);
}

MuParserBridge::~MuParserBridge() = default;

Syntax MuParserBridge::parse(std::span<Piece> pieces) {
    if (pieces.size() == 1 && pieces.front().operand) {
        return std::move(*pieces.front().operand);
    }
    std::string text;
    std::vector<int> offsets;
    std::vector<std::size_t> operands;
    for (const Piece& piece : pieces) {
        offsets.push_back(static_cast<int>(text.size()));
        text += piece.operand ? "v" + std::to_string(operands.size()) : std::string(1, piece.sign);
        if (piece.operand && operands.size() == maxOperands) {
            throw InputError(piece.operand->span(), "the nesting of powers is deeper than the limit of 200");
        }
        operands.insert(operands.end(), piece.operand ? 1 : 0, offsets.size() - 1);
    }
    try {
        for (std::size_t& slot = m_state->definedSlots; slot < operands.size(); ++slot) {
            m_state->parser.DefineVar("v" + std::to_string(slot), &m_state->slots[slot]);
        }
        m_state->parser.SetExpr(text);
        m_state->parser.Eval(); // the bytecode is empty before the first evaluation
        return m_state->readBytecode(pieces, operands);
    } catch (const mu::ParserError& error) { // not a std::exception
        throw translated(error, pieces, offsets);
    }
}

} // namespace innerpath
