#pragma once

#include "core/problem/source_span.h"

#include <exception>
#include <optional>
#include <string>

namespace innerpath {

/// A replacement of part of the text.
struct TextEdit {
    SourceSpan span;
    std::string replacement;
};

/// An error or a warning about the user's text.
struct Diagnostic {
    SourceSpan span;
    std::string message;
    std::optional<TextEdit> fix; ///< offered where one mend is obvious
};

/// Carries a diagnostic out of the reader's recursion. It never leaves core/.
class InputError : public std::exception {
public:
    InputError(const SourceSpan& span, std::string message, std::optional<TextEdit> fix = std::nullopt)
        : m_diagnostic{span, std::move(message), std::move(fix)} {}

    [[nodiscard]] const char* what() const noexcept override { return m_diagnostic.message.c_str(); }
    [[nodiscard]] const Diagnostic& diagnostic() const { return m_diagnostic; }

private:
    Diagnostic m_diagnostic;
};

namespace limits {
inline constexpr int variables = 500;
inline constexpr int constraints = 20'000;
inline constexpr int jacobianEntries = 1'000'000; ///< variables times constraints
inline constexpr std::size_t textBytes = std::size_t{4} << 20U;
inline constexpr int nesting = 200;
inline constexpr int operations = 1'000'000; ///< after functions are expanded
} // namespace limits

} // namespace innerpath
