#include "core/nl/nl_operators.h"

#include <algorithm>
#include <vector>

namespace innerpath {

const NlOperator* findNlOperator(std::ptrdiff_t code) {
    static const std::vector<NlOperator> operators = [] {
        constexpr int counted = NlOperator::counted;
        std::vector<NlOperator> all = {{NlPlus, 2},
                                       {NlMinus, 2},
                                       {NlTimes, 2},
                                       {NlDivide, 2},
                                       {NlPower, 2},
                                       {NlLess, 2},
                                       {NlNegate, 1},
                                       {NlAtan2, 2},
                                       {NlSum, counted},
                                       {NlPiecewise, counted},
                                       {NlPowerOfConstant, 2},
                                       {NlSquare, 1},
                                       {NlConstantToPower, 2},
                                       {NlLogistic, 1},
                                       {NlSignedPower, 2},
                                       {11, counted, "min"},
                                       {12, counted, "max"},
                                       {15, 1, "abs"},
                                       {37, 1, "tanh"},
                                       {38, 1, "tan"},
                                       {39, 1, "sqrt"},
                                       {40, 1, "sinh"},
                                       {41, 1, "sin"},
                                       {42, 1, "log10"},
                                       {43, 1, "log"},
                                       {44, 1, "exp"},
                                       {45, 1, "cosh"},
                                       {46, 1, "cos"},
                                       {47, 1, "atanh"},
                                       {49, 1, "atan"},
                                       {50, 1, "asinh"},
                                       {51, 1, "asin"},
                                       {52, 1, "acosh"},
                                       {53, 1, "acos"},
                                       {4, 2, {}, "the operator mod"},
                                       {13, 1, {}, "the function floor"},
                                       {14, 1, {}, "the function ceil"},
                                       {55, 2, {}, "the operator div"},
                                       {56, 2, {}, "the function precision"},
                                       {57, 2, {}, "the function round"},
                                       {58, 2, {}, "the function trunc"},
                                       {NlIf, 3},
                                       {NlOr, 2},
                                       {NlAnd, 2},
                                       {NlNot, 1},
                                       {22, 2, {}, {}, "<"},
                                       {23, 2, {}, {}, "<="},
                                       {24, 2, {}, {}, "="},
                                       {28, 2, {}, {}, ">="},
                                       {29, 2, {}, {}, ">"},
                                       {30, 2, {}, {}, "!="},
                                       {65, 3, {}, "if-then-else of strings"},
                                       {72, 3, {}, "logical operators"}};
        for (const int binary : {62, 63, 66, 67, 68, 69, 73}) {
            all.push_back({binary, 2, {}, "logical operators"});
        }
        for (const int iterated : {59, 60, 61, 70, 71, 74, 75}) {
            all.push_back({iterated, counted, {}, "logical operators"});
        }
        return all;
    }();
    const auto found = std::ranges::find(operators, code, &NlOperator::code);
    return found == operators.end() ? nullptr : &*found;
}

} // namespace innerpath
