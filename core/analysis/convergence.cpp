#include "core/analysis/convergence.h"

#include "core/judge/local_shape.h"
#include "core/methods/common/kkt_system.h"
#include "core/text/numbers.h"

#include <algorithm>

namespace innerpath {
namespace {

/// The solution to full precision, so that the last errors are true; nothing where Newton's method does not settle.
std::optional<Vector> refinedSolution(const Run& run) {
    Evaluator evaluator(run.problem());
    Point point = evaluator.at(run.verdict.x);
    const IndexList active = activeConstraints(run.problem(), point, run.verdict.multipliers, run.verdict.ruling.sizes);
    Vector multipliers = Vector::Zero(point.c.size());
    multipliers(active) = run.verdict.multipliers(active);
    const double size = std::max(1.0, maxNorm(point.x));
    KktSystem system;
    Matrix hessian;
    for (int pass = 0; pass < 4; ++pass) {
        evaluator.hessian(point.x, multipliers, hessian);
        system.factor(hessian, point.jacobian(active, Eigen::indexing::all), Vector::Zero(std::ssize(active)));
        const PrimalDual newton = system.solve(-point.gradient, -point.c(active));
        if (!newton.isFinite() || newton.step.norm() > 1e-3 * size) {
            return std::nullopt;
        }
        point = evaluator.at(point.x + newton.step);
        multipliers(active) = newton.multipliers;
        if (newton.step.norm() <= 1e-14 * size) {
            return point.x;
        }
    }
    return std::nullopt;
}

ConvergenceMeasures distancesInX(const Run& run, bool& isLimitExact) {
    const std::optional<Vector> refined = run.verdict.status == Status::Optimal ? refinedSolution(run) : std::nullopt;
    isLimitExact = refined.has_value();
    const Vector limit = refined.value_or(run.verdict.x);
    ConvergenceMeasures measures{{"‖x − x*‖", {}}, {}};
    for (const Iterate& iterate : run.iterates) {
        measures.errors.values.push_back((iterate.x() - limit).norm());
    }
    return measures;
}

/// μ may stop falling at a tenth of the tolerance. Then that floor, not the rate, sets the last error.
bool isAtFloorOfMu(const Run& run, double lastError) {
    const double tolerance = run.configurationAt(run.lastIteration()).stopSettings().tolerance;
    const Iterate& last = run.iterates.back();
    return lastError < 10.0 * tolerance && last.penalties.mu / last.meritModel->objectiveWeight > 0.09 * tolerance;
}

std::string summarise(Rate rate, std::span<const double> errors) {
    const std::size_t count = errors.size();
    const auto ratio = [&](std::size_t back) {
        return formatNumber(errors[count - 1 - back] / errors[count - 2 - back], 2);
    };
    switch (rate) {
    case Rate::NotConverged: return "No rate: the run did not converge to a solution.";
    case Rate::TooFewSteps: return "Too few steps to tell the rate.";
    case Rate::Sublinear:
        return "Slower than linear: the last step shrank the error only by the factor " + ratio(0) + ".";
    case Rate::Linear: {
        const std::size_t steps = std::min<std::size_t>(count - 1, 4);
        return "Linear: each step shrinks the error by a factor of about " +
               formatNumber(std::pow(errors[count - 1] / errors[count - 1 - steps], 1.0 / static_cast<double>(steps)),
                            2) +
               ".";
    }
    case Rate::Superlinear:
        return errors[count - 2] * errors[count - 4] < errors[count - 3] * errors[count - 3]
                   ? "Superlinear: the ratio of successive errors tends to 0 (" + ratio(2) + ", " + ratio(1) + ", …)."
                   : "Superlinear: the last steps gain more digits than the earlier ones, though unevenly.";
    case Rate::Quadratic:
        return "Quadratic: the correct digits about double with each step (errors " +
               formatNumber(errors[count - 4], 2) + ", " + formatNumber(errors[count - 3], 2) + ", " +
               formatNumber(errors[count - 2], 2) + ", …).";
    }
    return {};
}

} // namespace

Rate observedRate(std::span<const double> errors) {
    const std::size_t count = errors.size();
    if (count < 4) {
        return Rate::TooFewSteps;
    }
    // The digits gained by the last three steps. They are equal at a linear rate, and double at a quadratic one.
    const auto gain = [&](std::size_t back) { return std::log10(errors[count - 2 - back] / errors[count - 1 - back]); };
    const auto quadraticRatio = [&](std::size_t back) {
        return gain(back) + std::log10(errors[count - 2 - back]);
    }; // −log₁₀(eₖ₊₁/eₖ²)
    const bool speedsUp =
        gain(0) > 1.0 && gain(0) > 0.8 * gain(1) && gain(0) > (gain(0) > 1.1 * gain(1) ? 1.25 : 1.7) * gain(2);
    if (speedsUp) {
        // eₖ₊₁/eₖ² is steady: over two steps it loses less than a third of what a linear rate would make it lose.
        const bool isQuadratic =
            quadraticRatio(2) - quadraticRatio(0) < 0.35 * (gain(1) + gain(2)) && gain(0) > 1.4 * gain(1);
        return isQuadratic ? Rate::Quadratic : Rate::Superlinear;
    }
    if (count < 6) {
        return Rate::TooFewSteps;
    }
    const double recent = gain(0) + gain(1) + gain(2) + gain(3);
    const bool isSteady = std::max({gain(0), gain(1), gain(2)}) < 1.25 * std::min({gain(0), gain(1), gain(2)}) ||
                          std::abs(gain(0) - gain(1)) < 0.03 * gain(0);
    if (!isSteady && count >= 9 && recent > 4.0 && recent > 1.8 * (gain(4) + gain(5) + gain(6) + gain(7))) {
        return Rate::Superlinear; // unevenly, as quasi-Newton methods often are
    }
    return recent < 0.01 ? Rate::Sublinear : Rate::Linear;
}

Convergence measureConvergence(const Run& run) {
    const bool isOptimal = run.verdict.status == Status::Optimal;
    std::optional<ConvergenceMeasures> measures;
    if (isOptimal && run.method().measureConvergence != nullptr) {
        measures = run.method().measureConvergence(run);
    }
    bool isLimitExact = true;
    if (!measures) {
        measures = distancesInX(run, isLimitExact);
    }
    Convergence convergence{std::move(measures->errors), {"eₖ₊₁/eₖ", {}},    {"eₖ₊₁/eₖ²", {}},
                            std::move(measures->others), Rate::NotConverged, {}};
    std::vector<double>& errors = convergence.errors.values;
    const double noise = 1e-14 * std::max(1.0, maxNorm(run.verdict.x));
    std::ranges::replace_if(
        errors, [noise](double error) { return !(error > noise); }, notANumber);
    for (std::size_t k = 0; k + 1 < errors.size(); ++k) {
        convergence.ratios.values.push_back(errors[k + 1] / errors[k]);
        convergence.quadraticRatios.values.push_back(errors[k + 1] / (errors[k] * errors[k]));
        for (Series& series : convergence.others) {
            series.values[k] = std::isnan(errors[k + 1]) ? notANumber : series.values[k];
        }
    }

    std::vector<double> usable(errors.begin(),
                               std::ranges::find_if(errors, [](double error) { return std::isnan(error); }));
    if (!isLimitExact && !usable.empty()) {
        // Distances from the last iterate fall too fast near the end, whatever the rate.
        const double trusted = 20.0 * usable.back();
        const bool endsAbruptly = usable.size() > 1 && usable[usable.size() - 2] > trusted;
        while (!endsAbruptly && !usable.empty() && usable.back() < trusted) {
            usable.pop_back();
        }
    } else if (usable.size() >= 3 && usable.size() < errors.size()) {
        // The next error is somewhere below the noise, which may show a faster rate but never a slower one.
        const Rate without = observedRate(usable);
        usable.push_back(noise);
        if (observedRate(usable) <= without) {
            usable.pop_back();
        }
    } else if (usable.size() > 4 && isAtFloorOfMu(run, usable.back())) {
        const std::span<const double> earlier = std::span(usable).first(usable.size() - 1);
        if (observedRate(earlier) > observedRate(usable)) {
            usable.pop_back();
        }
    }
    if (isOptimal || run.verdict.status == Status::Degenerate) {
        convergence.rate = observedRate(usable);
    }
    convergence.summary = summarise(convergence.rate, usable);
    return convergence;
}

} // namespace innerpath
