#pragma once

#include <cstddef>
#include <string_view>

namespace innerpath {

struct NlOperator {
    static constexpr int counted = -1; ///< the number of operands follows the code

    int code;
    int operands;
    std::string_view function = {}; ///< the problem language's, if it is one
    std::string_view obstacle = {}; ///< what to call it in a refusal; empty if it is read
    std::string_view relation = {}; ///< of a comparison
};

enum NlCode : int {
    NlPlus = 0,
    NlMinus = 1,
    NlTimes = 2,
    NlDivide = 3,
    NlPower = 5,
    NlLess = 6,
    NlNegate = 16,
    NlOr = 20,
    NlAnd = 21,
    NlNot = 34,
    NlIf = 35,
    NlAtan2 = 48,
    NlSum = 54,
    NlPiecewise = 64,
    NlPowerOfConstant = 76,
    NlSquare = 77,
    NlConstantToPower = 78,
    NlLogistic = 79,
    NlSignedPower = 80
};

/// Null for a code that AMPL does not have.
[[nodiscard]] const NlOperator* findNlOperator(std::ptrdiff_t code);

} // namespace innerpath
