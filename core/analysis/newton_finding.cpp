// The finding for a log whose steps are not Newton's, with the slip that explains them.

#include "core/analysis/diagnosis.h"
#include "core/analysis/newton_equations.h"
#include "core/run/narration.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

#include <algorithm>

namespace innerpath::diagnosis {
namespace {

/// A slip shows in the first steps, and the search for it grows fast with the problem.
constexpr Index maxStepsChecked = 30;
constexpr Index maxVariablesChecked = 100;
constexpr Index maxEntriesTried = 400;

using Steps = std::vector<LoggedStep>;

Vector roundingOfCurvature(Evaluator& evaluator, const LoggedStep& step) {
    const Vector alternating = Vector::NullaryExpr(step.move.size(), [](Index j) { return j % 2 == 0 ? 1.0 : -1.0; });
    Matrix other;
    Matrix changes = Matrix::Zero(step.move.size(), step.move.size());
    for (const Vector& offset : {step.roundingOfX, Vector(step.roundingOfX.cwiseProduct(alternating))}) {
        evaluator.hessian(step.point.x + offset, step.multipliers, other);
        changes += (other - step.hessian).cwiseAbs();
    }
    evaluator.hessian(step.point.x, step.roundingOfMultipliers, other, 0.0);
    return 2.0 * (changes + other.cwiseAbs()) * step.move.cwiseAbs();
}

/// `signs` turns the log's multipliers into ours.
Steps loggedSteps(Subject& subject, const Vector& signs) {
    const Run& run = subject.run;
    const LoggedColumns& logged = run.request.logged;
    const auto multipliersAt = [&](Index k) -> Vector {
        return Vector::NullaryExpr(signs.size(), [&](Index i) { return signs[i] * logged("lambda", i).at(k); });
    };
    Steps steps;
    for (Index k = 0; k < std::min(run.lastIteration(), maxStepsChecked); ++k) {
        LoggedStep step;
        step.iteration = k;
        step.point = subject.evaluator.at(run.iterates[k].x());
        step.multipliers = multipliersAt(k);
        step.move = run.iterates[k + 1].x() - step.point.x;
        step.changeOfMultipliers = multipliersAt(k + 1) - step.multipliers;
        step.alpha = logged("alpha").at(k);
        step.mus = {logged("mu").at(k), logged("mu").at(k + 1)};
        step.roundingOfX = logged("x").roundingOfEach(step.point.x.cwiseAbs() + step.move.cwiseAbs());
        step.roundingOfMultipliers = Vector::NullaryExpr(signs.size(), [&](Index i) {
            return logged("lambda", i)
                .roundingOf(std::abs(step.multipliers[i]) + std::abs(step.changeOfMultipliers[i]));
        });
        // A column of nothing but 1 and 0.5 has few digits, and is exact.
        step.roundingOfAlpha = std::min(logged("alpha").roundingOf(step.alpha), 5e-3 * step.alpha);
        step.roundingOfMu = std::min(logged("mu").roundingOf(step.mus[0]), 5e-3 * step.mus[0]);
        if (step.alpha > 0.0 && step.changeOfMultipliers.allFinite() && !step.move.isZero(0.0) &&
            !run.iterates[k].has(Event::Restoration) &&
            subject.evaluator.hessian(step.point.x, step.multipliers, step.hessian)) {
            step.roundingOfCurvature = roundingOfCurvature(subject.evaluator, step);
            steps.push_back(std::move(step));
        }
    }
    return steps;
}

/// How one block of the equations fares over the steps.
struct Tally {
    Index tested = 0;
    Index refuted = 0;
    Index confirmed = 0;
    Index firstRefuted = noIndex;

    void add(Agreement agreement, Index iteration) {
        tested += agreement != Agreement::Unknown ? 1 : 0;
        confirmed += agreement == Agreement::Confirmed ? 1 : 0;
        firstRefuted = agreement == Agreement::Refuted && refuted++ == 0 ? iteration : firstRefuted;
    }
    /// Correct codes depart from Newton's step now and then, as with a second-order correction.
    [[nodiscard]] bool fails() const { return refuted >= 2 && 2 * refuted > tested; }
    [[nodiscard]] bool holds() const { return 5 * refuted <= tested; }
    [[nodiscard]] bool isConfirmed() const { return holds() && confirmed >= 2 && 2 * confirmed > tested; }
};

struct Blocks {
    Tally stationarity;
    Tally equalities;
    Tally complementarity;

    [[nodiscard]] bool hold() const { return stationarity.holds() && equalities.holds() && complementarity.holds(); }
};

Tally tallyStationarity(const Problem& problem, const Steps& steps, Index leftOut = noIndex) {
    Tally tally;
    for (const LoggedStep& step : steps) {
        tally.add(fitStationarity(problem, step, leftOut).agreement, step.iteration);
    }
    return tally;
}

Blocks testBlocks(const Problem& problem, const Steps& steps) {
    Blocks blocks{tallyStationarity(problem, steps), {}, {}};
    for (std::size_t k = 0; k < steps.size(); ++k) {
        blocks.equalities.add(testEqualities(problem, steps[k]), steps[k].iteration);
        if (k > 0) {
            blocks.complementarity.add(testComplementarity(problem, steps[k - 1], steps[k]), steps[k].iteration);
        }
    }
    return blocks;
}

/// A Hessian that takes the objective's and each constraint's with some factor.
struct HessianSlip {
    std::string clause;
    double objectiveFactor;
    Vector factors;
};

std::vector<HessianSlip> usualHessianSlips(const Problem& problem) {
    constexpr std::size_t maxSlips = 24;
    const Vector ones = Vector::Ones(problem.constraintCount());
    std::vector<HessianSlip> slips = {{"the constraints' Hessians are left out of ∇²L", 1.0, 0.0 * ones},
                                      {"the constraints' Hessians enter ∇²L with the wrong sign", 1.0, -ones},
                                      {"the objective's Hessian is left out of ∇²L", 0.0, ones},
                                      {"the objective's Hessian enters ∇²L with the wrong sign", -1.0, ones}};
    for (Index i = 0; i < ones.size() && slips.size() < maxSlips; ++i) {
        if (!problem.constraints[i].isAffine) {
            const std::string subject = "the Hessian of " + nameBriefly(problem, i);
            const Vector own = Vector::Unit(ones.size(), i);
            slips.push_back({subject + " is left out of ∇²L", 1.0, ones - own});
            slips.push_back({subject + " enters ∇²L with the wrong sign", 1.0, ones - 2.0 * own});
        }
    }
    return slips;
}

/// The clause of the slip under which stationarity holds with the fewest unknowns, or nothing.
std::string hessianSlip(Subject& subject, Steps steps) {
    std::string best;
    int fewestUnknowns = std::numeric_limits<int>::max();
    for (const HessianSlip& slip : usualHessianSlips(subject.problem)) {
        Tally tally;
        int unknowns = 0;
        for (LoggedStep& step : steps) {
            subject.evaluator.hessian(step.point.x, slip.factors.cwiseProduct(step.multipliers), step.hessian,
                                      slip.objectiveFactor);
            const StationarityFit fit = fitStationarity(subject.problem, step);
            tally.add(fit.agreement, step.iteration);
            unknowns += fit.agreement == Agreement::Refuted ? 3 : fit.unknowns;
        }
        if (tally.isConfirmed() && unknowns < fewestUnknowns) {
            best = slip.clause;
            fewestUnknowns = unknowns;
        }
    }
    return best;
}

/// Each step gets the entry (i, j) that its equality implies, or else its row j of stationarity.
Steps withImpliedEntry(const Problem& problem, Steps steps, Index i, Index j) {
    for (LoggedStep& step : steps) {
        double error = -(step.point.jacobian.row(i).dot(step.move) + step.alpha * step.point.c[i]) / step.move[j];
        if (!problem.constraints[i].isEquality) {
            const StationarityFit fit = fitStationarity(problem, step, j);
            error = fit.agreement > Agreement::Refuted ? fit.residual[j] / fit.weights[i] : 0.0;
        }
        step.point.jacobian(i, j) += std::isfinite(error) ? error : 0.0;
    }
    return steps;
}

/// A wrong entry (i, j) spoils row j of stationarity, and the row of constraint i. One number must mend both.
std::string jacobianSlip(const Problem& problem, const Steps& steps, const Blocks& blocks) {
    std::vector<std::string> entries;
    std::vector<std::string> rows;
    Index tried = 0;
    for (Index j = 0; j < problem.variableCount(); ++j) {
        const Tally others = tallyStationarity(problem, steps, j);
        if (others.isConfirmed()) {
            rows.push_back(problem.variables[j]);
        }
        for (Index i = 0; i < problem.constraintCount() && others.holds() && tried < maxEntriesTried; ++i) {
            const bool isEquality = problem.constraints[i].isEquality;
            if ((isEquality ? blocks.equalities : blocks.complementarity).refuted < 2) {
                continue;
            }
            ++tried;
            const Steps mended = withImpliedEntry(problem, steps, i, j);
            const Blocks after = testBlocks(problem, mended);
            if (after.hold() && (isEquality ? after.stationarity : after.complementarity).isConfirmed()) {
                const double sign = problem.constraints[i].isLess ? -1.0 : 1.0; // so that it is that of the left side
                entries.push_back("the derivative of " + nameBriefly(problem, i) + " with respect to " +
                                  problem.variables[j] + " has another value in the Jacobian. At iteration " +
                                  std::to_string(steps[0].iteration) + " the step fits " +
                                  formatNumber(sign * mended[0].point.jacobian(i, j)) + ", where the true one is " +
                                  formatNumber(sign * steps[0].point.jacobian(i, j)));
            }
        }
    }
    if (entries.size() == 1) {
        return " All blocks hold if " + entries.front() + ".";
    }
    return rows.size() == 1 && blocks.stationarity.fails()
               ? " Only its row for " + rows.front() + " fails, so check the derivatives with respect to that variable."
               : "";
}

std::string explanationOf(Subject& subject, const Steps& steps, const Blocks& blocks) {
    if (blocks.equalities.holds() && blocks.complementarity.holds()) {
        if (const std::string slip = hessianSlip(subject, steps); !slip.empty()) {
            return " It holds if " + slip + ".";
        }
    }
    if (std::string slip = jacobianSlip(subject.problem, steps, blocks); !slip.empty()) {
        return slip;
    }
    if (blocks.stationarity.fails() && blocks.equalities.holds() && blocks.complementarity.holds()) {
        return " None of the usual slips explains that. It is expected if the solver approximates the Hessian.";
    }
    return " None of the usual slips explains that. It is expected if the solver means to take other steps, as with a "
           "trust region or a corrector.";
}

} // namespace

Found newtonMismatch(Subject& subject) {
    const Problem& problem = subject.problem;
    if (problem.variableCount() > maxVariablesChecked) {
        return std::nullopt;
    }
    // The signs of the inequalities' multipliers show by themselves. For the equalities, both are tried.
    Vector signs = Vector::Ones(problem.constraintCount());
    for (const Index i : problem.inequalities) {
        signs[i] = subject.run.request.logged("lambda", i).at(0) < 0.0 ? -1.0 : 1.0;
    }
    if (!problem.inequalities.empty()) {
        signs(problem.equalities).setConstant(signs(problem.inequalities).maxCoeff());
    }
    Steps steps = loggedSteps(subject, signs);
    Blocks blocks = testBlocks(problem, steps);
    if (blocks.stationarity.refuted > 0 && !problem.equalities.empty()) {
        signs(problem.equalities) *= -1.0;
        Steps reversed = loggedSteps(subject, signs);
        const Blocks others = testBlocks(problem, reversed);
        const auto imbalance = [](const Steps& all) {
            return all.back().point.lagrangianGradient(all.back().multipliers).norm();
        };
        if (others.stationarity.isConfirmed() || (!reversed.empty() && imbalance(reversed) < 0.1 * imbalance(steps))) {
            steps = std::move(reversed);
            blocks = others;
        }
    }
    Finding finding{"newton-mismatch", maxStepsChecked, ""};
    std::vector<std::string> failures;
    for (const auto& [tally, name, equation] :
         {std::tuple(blocks.stationarity, "stationarity", "∇²L·dₓ − Jᵀ·d_λ = −∇L"),
          std::tuple(blocks.equalities, "feasibility", "J·dₓ = −c on the equalities"),
          std::tuple(blocks.complementarity, "complementarity", "s·d_λ + λ·d_s = μ − s·λ")}) {
        if (tally.fails()) {
            finding.iteration = std::min(finding.iteration, tally.firstRefuted);
            finding.quantity = finding.quantity.empty() ? name : finding.quantity;
            failures.push_back(std::string("The block of ") + name + ", " + equation + ", fails in " +
                               std::to_string(tally.refuted) + " of the " + std::to_string(tally.tested) +
                               " steps that could be tested.");
        }
    }
    if (failures.empty()) {
        return std::nullopt;
    }
    finding.message = "The log's steps do not solve the primal-dual Newton equations, even with a shift of the Hessian "
                      "and a separate step length for the multipliers. " +
                      join(failures, " ") + explanationOf(subject, steps, blocks);
    return finding;
}

} // namespace innerpath::diagnosis
