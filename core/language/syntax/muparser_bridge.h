#pragma once

#include "core/language/syntax/tree.h"

#include <memory>

namespace innerpath {

/// One token of what muParser sees: an operand, or else one of + - * / ^.
struct Piece {
    char sign = 0;
    const Token* token = nullptr; ///< of an operator; null where two factors merely stand side by side
    std::optional<Syntax> operand = std::nullopt;
};

/// Has muParser order operators and operands, and reads its bytecode into a tree. Only this class knows that layout.
class MuParserBridge {
public:
    /// muParser takes quadratic time and refuses 20,000 bytes, so longer expressions go through in parts.
    static constexpr std::size_t maxOperands = 1000;

    MuParserBridge();
    ~MuParserBridge();
    MuParserBridge(const MuParserBridge&) = delete;
    MuParserBridge& operator=(const MuParserBridge&) = delete;

    /// The pieces must not be empty. Throws InputError.
    [[nodiscard]] Syntax parse(std::span<Piece> pieces);

private:
    struct State;
    std::unique_ptr<State> m_state;
};

} // namespace innerpath
