#pragma once

#include "core/report/grade.h"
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
    Grade grade;
    std::string note;
    std::vector<Row> rows;
    std::string rowsHeading = "Constraints"; ///< per constraint
};

[[nodiscard]] AnswerCard cardOf(const Run& run, const Answer& answer);
/// With only the first variables, and the constraints that are violated most or have the largest multipliers.
[[nodiscard]] AnswerCard briefCardOf(const Run& run, const Answer& answer);
[[nodiscard]] Sheet sheetOf(const AnswerCard& card);
/// For a slide: the numbers side by side, and the first constraints that are not inactive, by number.
[[nodiscard]] Sheet summaryOf(const AnswerCard& card);

} // namespace innerpath
