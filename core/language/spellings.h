#pragma once

#include "core/expression/operation.h"
#include "core/language/token.h"

#include <optional>
#include <string>
#include <vector>

// The tables of what people type for each character, symbol and function.
namespace innerpath {

/// The plain character behind a typographic one: dashes, odd spaces, full-width forms and mathematical italics.
[[nodiscard]] char32_t plainCharacter(char32_t character);
[[nodiscard]] bool isNameLetter(char32_t character);
/// The character that a superscript or subscript shows, or 0.
[[nodiscard]] char32_t fromSuperscript(char32_t character);
[[nodiscard]] char32_t fromSubscript(char32_t character);
/// The same for the subscript letters of running indices.
[[nodiscard]] char32_t fromIndexLetter(char32_t character);
/// What stands for a LaTeX command without arguments, in the problem text's own spelling.
[[nodiscard]] std::optional<std::string_view> latexReplacement(std::string_view command);

/// A built-in function, by any of its names and in any letter case.
[[nodiscard]] std::optional<Op> builtInFunction(std::string_view name);
[[nodiscard]] std::vector<std::string> builtInFunctionNames();

/// The number of arguments of a function that is written out with the built-in ones, such as log2 or hypot.
[[nodiscard]] std::optional<std::size_t> derivedArity(std::string_view name);

/// The ij of x_{ij}, and the 1j of x_{1j}.
[[nodiscard]] bool isDoubleIndex(std::string_view subscript);

/// x_1 and x₁ become x1, and x_1_2 becomes x12.
[[nodiscard]] std::string canonicalName(std::string_view name);
/// A modelling language's name as one of ours: Buy['BEEF'] as Buy_BEEF, x[1] as x1, and u[-2.5] as u_m2p5.
[[nodiscard]] std::string identifierOf(std::string_view name);
/// The x of x12.
[[nodiscard]] std::string withoutEndDigits(std::string_view name);

namespace keywords {
inline constexpr std::string_view minimize = "minimize minimise min minimum argmin";
inline constexpr std::string_view maximize = "maximize maximise max maximum argmax";
inline constexpr std::string_view variables = "variables variable vars var";
inline constexpr std::string_view parameter = "parameter parameters param";
inline constexpr std::string_view let = "let def define";
inline constexpr std::string_view subjectTo = "s.t. st where with constraints";
inline constexpr std::string_view others = "start view known draw at in and";
/// AMPL's commands, which have no meaning here.
inline constexpr std::string_view ignored = "solve display option reset model data end import from syms using";
/// The functions that make, measure or reduce vectors. Their names stay free for other uses.
inline constexpr std::string_view vectorFunctions =
    "sum prod mean norm dot transpose array zeros ones eye diag len length numel";
inline constexpr std::string_view rangeLeaders = "for all each every forall";
} // namespace keywords

[[nodiscard]] bool isGoal(const Token& token);
/// As in "x + y → max", which some textbooks write.
[[nodiscard]] bool endsWithArrowToGoal(Tokens tokens);
[[nodiscard]] bool isKeyword(const Token& token);

} // namespace innerpath
