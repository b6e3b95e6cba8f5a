#pragma once

#include <string>
#include <vector>

// What is known of the output of particular programs. No function here moves a line, so messages keep their places.
namespace innerpath {

/// Without a terminal's codes for colours.
[[nodiscard]] std::string withoutColours(std::string_view text);

/// Up to where SciPy's print(result) begins, if that ends the log. It repeats the last point with few digits, among
/// other vectors. A log of nothing but such results stays whole.
[[nodiscard]] std::string_view withoutFinalResult(std::string_view text);

struct PlainLog {
    std::string text;
    bool stepsLeadToTheirRows = false;
};
/// Gives labels to the rows of Optim's trace, between which it prints x.
[[nodiscard]] PlainLog inLabelledValues(std::string_view text);

/// How to make the program whose header this is print its iterates.
[[nodiscard]] std::string adviceFor(const std::vector<std::string>& header);

} // namespace innerpath
