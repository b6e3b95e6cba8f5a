#include "core/analysis/inspection.h"

#include "core/judge/feasibility.h"
#include "core/judge/local_shape.h"
#include "core/math/decompositions.h"
#include "core/run/narration.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

#include <algorithm>

namespace innerpath {
namespace {

using Target = ValueRow::Target;

std::string exactList(const Vector& values) {
    std::vector<std::string> parts;
    for (const double value : values) {
        parts.push_back(formatExact(value));
    }
    return "[" + join(parts, ", ") + "]";
}

ValueRow numberRow(std::string name, double value, double earlier, Target target = Target::Nothing,
                   Index index = noIndex) {
    return {
        std::move(name), formatNumber(value, 7), formatExact(value), std::islessgreater(value, earlier), target, index};
}

ValueRow vectorRow(std::string name, const Vector& values) {
    return {std::move(name), formatVector(values, 3, 3), exactList(values)};
}

ValueRow matrixRow(const Quantity& quantity) {
    constexpr Index mostRowsShown = 12;
    const Matrix& matrix = quantity.entries;
    ValueRow row{quantity.symbol, std::to_string(matrix.rows()) + " × " + std::to_string(matrix.cols())};
    std::vector<std::string> lines;
    for (Index i = 0; i < matrix.rows(); ++i) {
        lines.push_back(exactList(matrix.row(i)));
        if (i < mostRowsShown) {
            row.children.push_back(vectorRow("row " + std::to_string(i + 1), matrix.row(i)));
        }
    }
    row.exact = "[" + join(lines, ", ") + "]";
    const bool isSymmetric =
        matrix.rows() == matrix.cols() && maxNorm(matrix - matrix.transpose()) <= 1e-10 * maxNorm(matrix);
    const Vector spectrum =
        isSymmetric ? symmetricEigenvalues(matrix) : singularValueDecomposition(matrix, RightVectors::Thin).values;
    row.children.push_back(vectorRow(isSymmetric ? "eigenvalues" : "singular values", spectrum));
    const double least = spectrum.cwiseAbs().minCoeff();
    row.children.push_back(
        numberRow("condition number", least == 0.0 ? infinity : maxNorm(spectrum) / least, notANumber));
    return row;
}

ValueRow quantityRow(const Problem& problem, const Quantity& quantity) {
    const Vector entries = quantity.entries.reshaped();
    switch (quantity.kind) {
    case Quantity::Kind::Number: return numberRow(quantity.symbol, quantity.number, notANumber);
    case Quantity::Kind::Matrix: return matrixRow(quantity);
    case Quantity::Kind::Constraints: {
        const std::string names = nameConstraints(problem, quantity.indices());
        return {quantity.symbol, names, names};
    }
    default: return vectorRow(quantity.symbol, entries);
    }
}

ValueRow constraintRows(const Run& run, const Iterate& now, const Iterate& before) {
    const Problem& problem = run.problem();
    Evaluator evaluator(problem);
    const Point point = evaluator.at(now.x());
    const IndexList active = activeConstraints(problem, point, now.multipliers, run.verdict.ruling.sizes);
    const IndexList unmet = unmetConstraints(evaluator, point, run.verdict.ruling.sizes);
    ValueRow group{"Constraints"};
    for (Index i = 0; i < problem.constraintCount(); ++i) {
        const Constraint& constraint = problem.constraints[i];
        const double value = now.constraints[i];
        const bool isViolated = std::ranges::binary_search(unmet, i);
        const std::string state =
            isViolated ? "violated" : (std::ranges::binary_search(active, i) ? "active" : "inactive");
        ValueRow row{constraint.title(),
                     state,
                     state,
                     false,
                     Target::Nothing,
                     i,
                     {numberRow("value", value, before.constraints[i], Target::Nothing, i)}};
        const double slack = now.state.slacks[i];
        if (!std::isnan(slack)) {
            row.children.push_back(numberRow("slack", slack, before.state.slacks[i], Target::Slack, i));
        }
        row.children.push_back(
            numberRow("multiplier", now.multipliers[i], before.multipliers[i], Target::Multiplier, i));
        if (!constraint.isEquality) {
            const auto product = [i](const Iterate& at) {
                return at.multipliers[i] * (std::isnan(at.state.slacks[i]) ? at.constraints[i] : at.state.slacks[i]);
            };
            row.children.push_back(numberRow(std::isnan(slack) ? "value × multiplier" : "slack × multiplier",
                                             product(now), product(before), Target::Nothing, i));
        }
        group.children.push_back(std::move(row));
    }
    return group;
}

} // namespace

std::vector<ValueRow> inspect(const Run& run, const Cursor& cursor) {
    const Problem& problem = run.problem();
    const Phase* const phase = phaseAt(run, cursor);
    const Iterate& now = run.iterates[cursor.iteration];
    // Within an iteration only μ, ρ and the phase's own numbers change.
    const Iterate& before =
        run.iterates[phase != nullptr ? cursor.iteration : std::max<Index>(0, cursor.iteration - 1)];
    std::vector<ValueRow> groups;
    if (phase != nullptr) {
        ValueRow& step = groups.emplace_back(ValueRow{std::string(run.method().steps[phase->step].title)});
        for (const Quantity& quantity : phase->quantities) {
            step.children.push_back(quantityRow(problem, quantity));
            step.children.back().hasChanged = true;
        }
    }

    ValueRow variables{"Variables", "", exactList(now.x())};
    for (Index j = 0; j < problem.variableCount(); ++j) {
        variables.children.push_back(numberRow(problem.variables[j], now.x()[j], before.x()[j], Target::Variable, j));
    }
    groups.push_back(std::move(variables));

    const Penalties penalties = penaltiesAt(run, cursor);
    const Penalties earlier = phase != nullptr ? phase->before : before.penalties;
    ValueRow measures{"Measures"};
    measures.children = {
        numberRow("f", now.objective, before.objective), numberRow("violation", now.violation, before.violation),
        numberRow("KKT error", now.kktError, before.kktError), numberRow("μ", penalties.mu, earlier.mu, Target::Mu),
        numberRow(std::string(run.method().penaltySymbol), penalties.rho, earlier.rho, Target::Rho)};
    std::erase_if(measures.children, [](const ValueRow& row) {
        return row.target != Target::Nothing && row.shown == formatNumber(notANumber);
    });
    groups.push_back(std::move(measures));
    if (!problem.constraints.empty()) {
        groups.push_back(constraintRows(run, now, before));
    }
    return groups;
}

StateChange changeOf(ValueRow::Target target, Index index, double value) {
    StateChange change;
    switch (target) {
    case Target::Variable: change.variables[index] = value; break;
    case Target::Slack: change.slacks[index] = value; break;
    case Target::Multiplier: change.multipliers[index] = value; break;
    case Target::Mu: change.mu = value; break;
    case Target::Rho: change.rho = value; break;
    case Target::Nothing: break;
    }
    return change;
}

} // namespace innerpath
