#pragma once

#include "core/analysis/answer.h"
#include "core/report/sheet.h"

namespace innerpath {

/// An answer in words.
struct AnswerCard {
    struct Row {
        std::string title;      ///< the constraint as typed
        std::string state;      ///< "active"
        std::string values;     ///< "3.2 < 5"
        std::string multiplier; ///< "λ₁ = 6"; empty at a point that is no solution
        std::string meaning;    ///< a sentence, or nothing
    };

    std::string heading;                                      ///< what kind of point it is
    std::vector<std::pair<std::string, std::string>> numbers; ///< f, then each variable, by name
    std::string grade; ///< whether a solution is proved, or what has blocked the proof
    std::string note;
    std::vector<Row> rows; ///< per constraint
    bool isProved = false;
};

inline constexpr std::string_view assumptionsOfProof =
    "Interval arithmetic shows that a true KKT point agrees with this one to about six digits. It allows for all "
    "rounding in the proof. It assumes that the maths library and the problem's constants are right to about 15 "
    "digits.";

[[nodiscard]] AnswerCard cardOf(const Run& run, const Answer& answer);
[[nodiscard]] Sheet sheetOf(const AnswerCard& card);

/// "λ" with the number of a constraint as a subscript.
[[nodiscard]] std::string withSubscript(const std::string& letter, Index constraint);

} // namespace innerpath
