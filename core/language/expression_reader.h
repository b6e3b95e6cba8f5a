#pragma once

#include "core/language/muparser_bridge.h"
#include "core/language/scope.h"

#include <set>

namespace innerpath {

/// The normalising layer in front of muParser: it spells out implicit products, bars, roots and calls without
/// brackets, and refuses what could be read in two ways. Every function throws InputError.
class ExpressionReader {
public:
    /// `everything` is the whole text, which shows whether a name before a bracket is also used as a value.
    ExpressionReader(Scope& scope, Tokens everything);

    /// The tokens must be well formed. `place` is blamed if there are none.
    [[nodiscard]] Term read(Tokens tokens, const SourceSpan& place);
    /// An expression without variables; infinite only if that is allowed.
    [[nodiscard]] double readConstant(Tokens tokens, const SourceSpan& place, bool mayBeInfinite = false);

    [[nodiscard]] Scope& scope() { return *m_scope; }

private:
    class Normaliser;

    Scope* m_scope;
    MuParserBridge m_bridge;
    std::set<std::string> m_namesUsedAsValues;
};

} // namespace innerpath
