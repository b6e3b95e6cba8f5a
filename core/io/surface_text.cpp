#include "core/io/surface_text.h"

#include "core/expression/expression_text.h"
#include "core/run/merit_formula.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

#include <numeric>

namespace innerpath {

std::string surfaceAsProblem(const Frame& frame) {
    const Problem& problem = frame.problem();
    const Vector& x = frame.run().iterates[frame.cursor().iteration].x();
    IndexList axes(problem.variables.size());
    std::iota(axes.begin(), axes.end(), Index{0});
    SlicedProblem whole(problem, axes, x, frame.run().request.start);
    const MeritModel model = frame.surface();
    const MeritNodes merit = whole.merit(model);

    std::map<NodeId, std::string> names = {{whole.functions().front(), "fun"}};
    for (Index i = 0; i < problem.constraintCount(); ++i) {
        names.try_emplace(whole.constraint(i), "con" + std::to_string(i + 1));
    }
    names.insert(merit.names.begin(), merit.names.end());
    const std::optional<ExpressionText> function =
        writeExpression(whole.graph(), merit.value, problem.variables, names);
    if (!function || !x.allFinite()) {
        throw std::runtime_error("the function at iteration " + std::to_string(frame.cursor().iteration) +
                                 " holds a number that is not finite, so it cannot be written as a problem");
    }

    std::string text = "title: " + std::string(frame.run().method().name) + ", " + frame.subtitle(false) + "\n";
    if (const std::string_view caveat = caveatOf(model); !caveat.empty()) {
        text += "note: " + std::string(caveat) + "\n";
    }
    text += "variables " + join(problem.variables, ", ") + "\n";
    for (const std::string& definition : function->definitions) {
        text += "let " + definition + "\n";
    }
    std::vector<std::string> start;
    for (const double value : x) {
        start.push_back(formatExact(value));
    }
    text +=
        (model.isMaximised() ? "maximize " : "minimize ") + function->root + "\nstart (" + join(start, ", ") + ")\n";
    for (Index j = 0; j < std::min<Index>(3, x.size()); ++j) {
        const Interval& range = frame.view().ranges[j];
        const int digits = digitsToTellApart(range.lower, range.at(0.01));
        text += "view " + formatNumber(range.lower, digits) + " <= " + problem.variables[j] +
                " <= " + formatNumber(range.upper, digits) + "\n";
    }
    return text;
}

} // namespace innerpath
