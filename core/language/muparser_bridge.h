#pragma once

#include "core/language/diagnostic.h"
#include "core/language/term.h"

#include <memory>

namespace innerpath {

/// One token of what muParser sees, with the place of what the user typed.
struct Piece {
    std::string_view text;       ///< an operator, bracket, comma or function name; empty for an operand
    std::optional<Term> operand; ///< a number, a name or a finished subexpression
    SourceSpan span;
};

/// Has muParser parse pieces, and reads its bytecode into a graph. Only this class knows that bytecode's layout.
class MuParserBridge {
public:
    /// muParser takes quadratic time and refuses 20,000 bytes, so longer expressions go through in parts.
    static constexpr std::size_t mostOperands = 1000;

    MuParserBridge();
    ~MuParserBridge();
    MuParserBridge(const MuParserBridge&) = delete;
    MuParserBridge& operator=(const MuParserBridge&) = delete;

    /// The pieces must not be empty. Throws InputError.
    [[nodiscard]] Term parse(std::span<Piece> pieces, Graph& graph);

private:
    struct State;
    std::unique_ptr<State> m_state;
};

} // namespace innerpath
