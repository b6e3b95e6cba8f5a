#include "core/analysis/run_expression.h"
#include "core/text/encoding.h"
#include "tests/fuzz/targets.h"
#include "tests/support/problems.h"

void innerpath::testing::exerciseConditionReader(std::string_view bytes) {
    static const RunPtr run = runOf("wachter-biegler");
    const std::string text = decodeText(bytes);
    const std::variant<RunExpression, Diagnostic> compiled = RunExpression::compile(text, *run);
    if (const Diagnostic* const error = std::get_if<Diagnostic>(&compiled)) {
        requireInside(*error, text);
        return;
    }
    const RunExpression& expression = std::get<RunExpression>(compiled);
    const std::vector<double> values = expression.evaluate();
    require(values.size() == run->iterates.size(), "a value per iterate");
    for (const double value : values) {
        require(!expression.isCondition() || value == 0.0 || value == 1.0, "a condition that is true or false");
    }
}
