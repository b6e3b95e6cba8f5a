#include "core/analysis/findings.h"

#include "core/judge/local_shape.h"
#include "core/judge/optimality.h"
#include "core/math/least_squares.h"
#include "core/methods/registry.h"
#include "core/run/narration.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

#include <algorithm>

namespace innerpath {
namespace {

using Found = std::optional<Finding>;

/// Minimises the violation of the linearised constraints. Returns the inequalities that are still violated then,
/// which is none if the linearised constraints can be met.
IndexList conflictingInequalities(const Problem& problem, const Point& point) {
    const Vector scales = point.jacobian.rowwise().norm().cwiseMax(1e-12).cwiseInverse();
    const Matrix normals = scales.asDiagonal() * point.jacobian;
    Vector values = scales.cwiseProduct(point.c);
    const double initial = violatedParts(problem, values).norm();
    for (int pass = 0; pass < 50; ++pass) {
        const Vector violated = violatedParts(problem, values);
        Matrix rows = normals;
        for (const Index i : problem.inequalities) {
            rows.row(i) *= values[i] < 0.0 ? 1.0 : 0.0;
        }
        RowSpace space;
        space.factor(rows);
        Vector change = -normals * (space.pseudoInverse() * violated);
        for (int halving = 0; halving < 40 && violatedParts(problem, values + change).norm() >= violated.norm();
             ++halving) {
            change *= 0.5;
        }
        if (!(change.norm() > 1e-12 * initial)) {
            break;
        }
        values += change;
    }
    IndexList conflicting = problem.inequalities;
    std::erase_if(conflicting, [&](Index i) { return !(values[i] < -1e-5 * initial); });
    return conflicting;
}

class Diagnosis {
public:
    explicit Diagnosis(const Run& run)
        : m_run(run), m_problem(run.problem()), m_verdict(run.verdict), m_evaluator(m_problem),
          m_end(m_evaluator.at(m_verdict.x)) {}

    std::vector<Finding> run() {
        std::vector<Finding> findings;
        if (m_verdict.status != Status::NotApplicable) {
            for (Found found : {boundaryStall(), saddle(), domain(), divergingMultipliers(), dependentGradients(),
                                growingPenalty(), maratos(), badScaling()}) {
                if (found) {
                    findings.push_back(std::move(*found));
                }
            }
        }
        const auto explainsEnding = [this](const Finding& finding) {
            return finding.kind == "boundary-stall" ||
                   (finding.kind == "domain" && m_verdict.status == Status::EvaluationError) ||
                   (finding.kind == "diverging-multipliers" && m_verdict.status == Status::Degenerate);
        };
        if (m_verdict.status != Status::Optimal && std::ranges::none_of(findings, explainsEnding)) {
            findings.insert(findings.begin(), ending());
        }
        return findings;
    }

private:
    [[nodiscard]] std::optional<Remedy> defaultMethod() const {
        const std::string name(allMethods().front().name);
        return name == m_run.method().name ? std::nullopt : std::optional(Remedy{"Try " + name, name});
    }

    [[nodiscard]] Remedy otherSide() const {
        const Vector& start = m_run.request.start;
        const Vector away = m_verdict.x - start;
        const Vector aside = Vector::LinSpaced(start.size(), 0.3, 0.1);
        return {"Start beyond this point", {}, {}, m_verdict.x + 1.5 * away + aside * std::max(1.0, away.norm())};
    }

    /// The first iteration from which a test holds to the end.
    template <typename Test>
    [[nodiscard]] Index startOfFinalStreak(Index last, Test test) const {
        Index first = last + 1;
        while (first > 0 && test(m_run.iterates[first - 1])) {
            --first;
        }
        return first;
    }

    Found boundaryStall() {
        const Index last = m_run.lastIteration() - 1;
        const Index first = startOfFinalStreak(
            last, [](const Iterate& iterate) { return iterate.has(Event::BoundaryCut) && iterate.alpha < 0.1; });
        if (m_verdict.status == Status::Infeasible || !(m_verdict.violation > feasibilityTolerance) ||
            last - first < 1 || !(m_run.iterates[last].alpha < 1e-4)) {
            return std::nullopt;
        }
        const IndexList bounds = conflictingInequalities(m_problem, m_end);
        if (bounds.empty()) {
            return std::nullopt;
        }
        const std::optional<Remedy> other = defaultMethod();
        const char* const advice =
            other
                ? "Unless the problem is infeasible, this is the Wächter–Biegler failure. A method that asks each "
                  "step only to reduce the violation is not caught by it."
                : "This method asks each step only to reduce the violation, so there may be no feasible point nearby.";
        return Finding{"boundary-stall", first,
                       "The steps collapse against " + nameConstraints(m_problem, bounds) + ": α falls from " +
                           formatNumber(m_run.iterates[first].alpha, 2) + " to " +
                           formatNumber(m_run.iterates[last].alpha, 2) + " while the violation stays at " +
                           formatNumber(m_verdict.violation, 3) +
                           ". The linearised constraints cannot be met inside those bounds, so every Newton step aims "
                           "outside and is cut short. " +
                           advice,
                       other ? other : otherSide()};
    }

    [[nodiscard]] Found saddle() const {
        if (!m_verdict.nudge) {
            return std::nullopt;
        }
        const Remedy nudge{"Continue from a nudged point", {}, {}, *m_verdict.nudge};
        const std::string from = " Continue from " + formatPoint(*m_verdict.nudge, 4) + ".";
        if (m_verdict.status == Status::Optimal) {
            return Finding{"saddle", m_run.lastIteration(),
                           std::string("The first-order conditions hold, but the objective still improves along "
                                       "a feasible direction, so this is not a ") +
                               (m_problem.maximizes ? "maximum." : "minimum.") +
                               " A symmetric start often causes that." + from,
                           nudge};
        }
        return Finding{"violation-saddle", m_run.lastIteration(),
                       "The violation has no slope here, but this is not a minimum of it, so it says nothing about the "
                       "problem's feasibility." +
                           from,
                       nudge};
    }

    Found domain() {
        const std::string advice = " Bounds that keep the arguments positive, or a start further inside, would help.";
        if (m_verdict.status == Status::EvaluationError && !m_evaluator.explainUndefined(m_verdict.x).empty()) {
            return Finding{"domain", m_run.lastIteration(),
                           "A function leaves its domain: " + m_evaluator.explainUndefined(m_verdict.x) + "." + advice,
                           defaultMethod()};
        }
        if (m_verdict.status == Status::EvaluationError) {
            return Finding{"domain", m_run.lastIteration(),
                           "The next step leaves the domain of a function, and this method cannot shorten it." + advice,
                           defaultMethod()};
        }
        Found found;
        Index count = 0;
        for (Index k = 0; k <= m_run.lastIteration(); ++k) {
            for (const Phase& phase : m_run.iterates[k].phases) {
                for (const Trial& trial : phase.trials()) {
                    if (trial.outcome == Trial::Outcome::Undefined && count++ == 0) {
                        found = Finding{"domain", k, m_evaluator.explainUndefined(trial.x)};
                    }
                }
            }
        }
        if (found) {
            found->message = formatCount(count, "trial") + " left the domain of a function and had to be shortened" +
                             (found->message.empty() ? "." : ". At the first, " + found->message + ".") + advice;
        }
        return found;
    }

    [[nodiscard]] Found divergingMultipliers() const {
        const double size = maxNorm(m_verdict.multipliers);
        const double threshold = 1e6 * m_end.gradientScale();
        if (!(size > threshold) || m_run.lastIteration() == 0) {
            return std::nullopt;
        }
        IndexList largest;
        for (Index i = 0; i < m_problem.constraintCount(); ++i) {
            if (std::abs(m_verdict.multipliers[i]) > 0.01 * size) {
                largest.push_back(i);
            }
        }
        const Index first = startOfFinalStreak(m_run.lastIteration(), [&](const Iterate& iterate) {
            return maxNorm(iterate.multipliers) > 1e-3 * threshold;
        });
        return Finding{"diverging-multipliers", std::min(first, m_run.lastIteration()),
                       "The multipliers of " + nameConstraints(m_problem, largest) + " grow to " +
                           formatNumber(size, 2) + ", against a gradient of size " +
                           formatNumber(maxNorm(m_end.gradient), 2) +
                           (m_verdict.violation <= feasibilityTolerance
                                ? ". No modest multipliers seem to balance the gradient here. Rewrite these "
                                  "constraints so that their gradients are independent."
                                : ". They pull ever harder on constraints that the steps cannot satisfy; check that "
                                  "these can hold together.")};
    }

    [[nodiscard]] Found dependentGradients() const {
        IndexList active = m_verdict.violation <= feasibilityTolerance
                               ? activeConstraints(m_problem, m_end, m_verdict.multipliers)
                               : m_problem.equalities;
        if (active.empty() || !m_end.jacobian.allFinite()) {
            return std::nullopt;
        }
        const std::vector<bool> affine = m_problem.graph.affineNodes();
        Matrix normals = m_end.jacobian(active, Eigen::all);
        for (Index row = 0; row < normals.rows(); ++row) {
            const bool isLinear = affine[m_problem.constraints[active[row]].node]; // its gradient cannot fade
            normals.row(row) /= std::max(normals.row(row).norm(), isLinear ? 1e-100 : 1e-3);
        }
        const SingularValues svd = singularValueDecomposition(normals.transpose(), RightVectors::Full);
        const double least = normals.rows() > normals.cols() ? 0.0 : svd.values.minCoeff();
        if (least > 1e-6) {
            return std::nullopt;
        }
        IndexList involved;
        for (Index row = 0; row < normals.rows(); ++row) {
            if (std::abs(svd.v(row, normals.rows() - 1)) > 1e-3) {
                involved.push_back(active[row]);
            }
        }
        return Finding{"dependent-gradients", m_run.lastIteration(),
                       (involved.size() == 1
                            ? "The gradient of " + nameConstraints(m_problem, involved) + " vanishes"
                            : "The gradients of " + nameConstraints(m_problem, involved) + " are linearly dependent") +
                           " at the last point (least singular value " + formatNumber(least, 2) +
                           "), so the multipliers are not unique or do not exist. Drop a repeated constraint, or write "
                           "two opposite inequalities as one equality."};
    }

    [[nodiscard]] Found growingPenalty() const {
        const double last = m_run.iterates.back().penalties.rho;
        const double threshold = 1e4 * m_end.gradientScale();
        const Index raises =
            std::ranges::count_if(m_run.iterates, [](const Iterate& iterate) { return iterate.has(Event::RhoRaised); });
        if (!(last >= threshold) || raises == 0) {
            return std::nullopt;
        }
        const std::string symbol(m_run.method().penaltySymbol);
        const Index first = startOfFinalStreak(
            m_run.lastIteration(), [&](const Iterate& iterate) { return iterate.penalties.rho >= 0.01 * threshold; });
        return Finding{"growing-penalty", first,
                       symbol + " was raised in " + formatCount(raises, "iteration") + " and ends at " +
                           formatNumber(last, 2) + ", against a gradient of size " +
                           formatNumber(maxNorm(m_end.gradient), 2) +
                           ". The objective then hardly counts. A penalty that keeps growing points to constraints "
                           "that cannot be met nearby; try another start."};
    }

    /// A full step that more than halves the distance to the solution, yet is rejected because it leaves a curved
    /// constraint.
    Found maratos() {
        const double nearness = std::max(1.0, maxNorm(m_verdict.x));
        for (Index k = 0; k < m_run.lastIteration() && m_verdict.status == Status::Optimal; ++k) {
            const Iterate& iterate = m_run.iterates[k];
            const auto search =
                std::ranges::find_if(iterate.phases, [](const Phase& phase) { return !phase.trials().empty(); });
            if (search == iterate.phases.end()) {
                continue;
            }
            const Trial& trial = search->trials().front();
            const double before = (iterate.x() - m_verdict.x).norm();
            const double after = (trial.x - m_verdict.x).norm();
            if (trial.outcome != Trial::Outcome::TooLittleDecrease || trial.alpha < 0.9 || before > nearness ||
                after > 0.5 * before || trial.merit <= search->search->startMerit) {
                continue;
            }
            const double violation = violationOf(m_problem, m_evaluator.at(trial.x).c);
            if (!(violation > std::max(2.0 * iterate.violation, 1e-12))) {
                continue;
            }
            const bool isRescued = iterate.alpha == trial.alpha;
            const bool wasCorrected = std::ranges::any_of(iterate.phases, [](const Phase& phase) {
                return std::ranges::count(phase.arrows, Arrow::Role::Correction, &Arrow::role) > 0;
            });
            const bool canCorrect = m_run.request.configuration.find("soc").has_value();
            return Finding{"maratos", k,
                           "A full step that would cut the distance to the solution from " + formatNumber(before, 2) +
                               " to " + formatNumber(after, 2) +
                               " is rejected, because curvature raises the violation from " +
                               formatNumber(iterate.violation, 2) + " to " + formatNumber(violation, 2) +
                               ". This is the Maratos effect. " +
                               (isRescued ? "A correction bends the step back and saves it."
                                          : "The step is cut to " + formatNumber(iterate.alpha, 2) +
                                                (wasCorrected ? "; a correction was tried, and was not enough."
                                                              : "; a second-order correction can save such steps.")),
                           isRescued ? std::nullopt : (canCorrect ? correctionRemedy(k) : defaultMethod())};
        }
        return std::nullopt;
    }

    [[nodiscard]] std::optional<Remedy> correctionRemedy(Index iteration) const {
        const Configuration configuration = m_run.configurationAt(iteration);
        const bool isOn = configuration.text(configuration.find("soc").value_or(0)) == "on";
        return isOn ? std::nullopt : std::optional(Remedy{"Turn the correction on", {}, {{"soc", "on"}}});
    }

    [[nodiscard]] Found badScaling() const {
        // A variable that ends at 0 says nothing about its unit.
        const Vector sizes = (m_verdict.x.array().abs() < 1e-7)
                                 .select(std::max(1.0, maxNorm(m_verdict.x)), m_verdict.x.cwiseAbs().cwiseMax(1.0));
        Index largest = 0;
        Index smallest = 0;
        if (m_verdict.status != Status::Unbounded &&
            m_verdict.x.cwiseAbs().maxCoeff(&largest) > 1e5 * sizes.minCoeff(&smallest)) {
            return Finding{"bad-scaling", m_run.lastIteration(),
                           "The variables differ greatly in size: " + m_problem.variables[largest] + " is " +
                               formatNumber(m_verdict.x[largest], 3) + " and " + m_problem.variables[smallest] +
                               " is " + formatNumber(m_verdict.x[smallest], 3) +
                               ". Choose units that bring them near 1."};
        }
        if (m_problem.constraints.empty() || m_verdict.status == Status::Unbounded) {
            return std::nullopt;
        }
        // A gradient that is small at one point only is no matter of units, so each counts at its larger end.
        const Matrix first = Evaluator(m_problem).at(m_run.iterates.front().x()).jacobian;
        const Vector steepness = first.rowwise().norm().cwiseMax(m_end.jacobian.rowwise().norm());
        if (!steepness.allFinite() || !(steepness.maxCoeff(&largest) > 1e6 * steepness.minCoeff(&smallest)) ||
            steepness[smallest] == 0.0) {
            return std::nullopt;
        }
        return Finding{"bad-scaling", 0,
                       "The constraints differ greatly in steepness: " + formatNumber(steepness[largest], 2) + " for " +
                           nameConstraints(m_problem, {largest}) + " and " + formatNumber(steepness[smallest], 2) +
                           " for " + nameConstraints(m_problem, {smallest}) + ". Divide each by its typical size."};
    }

    /// For an ending that no finding above explains.
    Finding ending() {
        const Index last = m_run.lastIteration();
        const std::string kind(statusName(m_verdict.status));
        IndexList violated;
        const Vector parts = violatedParts(m_problem, m_end.c);
        for (Index i = 0; i < parts.size(); ++i) {
            if (std::abs(parts[i]) > std::max(feasibilityTolerance, 0.01 * m_verdict.violation)) {
                violated.push_back(i);
            }
        }
        const std::string errors = "The KKT error went from " + formatNumber(m_run.iterates[last / 2].kktError, 2) +
                                   " at iteration " + std::to_string(last / 2) + " to " +
                                   formatNumber(m_verdict.kktError, 2) + ". ";
        switch (m_verdict.status) {
        case Status::Infeasible:
            return {kind, last,
                    "No small move lowers the violation of " + nameConstraints(m_problem, violated) + ", which is " +
                        formatNumber(m_verdict.violation, 3) +
                        ". Either the constraints contradict each other, or this is only a local minimum of the "
                        "violation; another start tells which.",
                    defaultMethod().value_or(otherSide())};
        case Status::Unbounded:
            return {kind, last,
                    "The objective went from " + formatNumber(m_run.iterates.front().objective, 3) + " to " +
                        formatNumber(m_verdict.objective, 3) +
                        " with no sign of settling. Check its sign, and whether a constraint or a bound is missing.",
                    defaultMethod()};
        case Status::IterationLimit: {
            const std::string more = std::to_string(std::clamp<Index>(10 * last, 100, 100'000));
            const Iterate& halfway = m_run.iterates[last / 2];
            const bool stillGains = m_verdict.violation <= feasibilityTolerance &&
                                    m_problem.objectiveSign() * (halfway.objective - m_verdict.objective) >
                                        1e-3 * std::abs(halfway.objective);
            const bool progresses = !(m_verdict.kktError > 0.5 * halfway.kktError) || stillGains || last < 100;
            return {kind, last,
                    errors + (progresses ? "More iterations may finish it."
                                         : "More iterations are unlikely to help; try another method or start."),
                    progresses ? Remedy{"Allow " + more + " iterations", {}, {{"max_iter", more}}} : defaultMethod()};
        }
        case Status::NoInterior:
            return {kind, last,
                    "This method needs a point strictly inside the inequalities, and found none. A method that may "
                    "start outside needs no such point.",
                    defaultMethod()};
        case Status::NotApplicable: return {kind, 0, m_verdict.message, defaultMethod()};
        default: break;
        }
        if (isAtKink(m_evaluator, m_end)) {
            return {"kink", last,
                    "A gradient jumps at the last point, so it never gets small. Rewrite the kink with an extra "
                    "variable and inequalities, or minimise a square in place of a distance."};
        }
        return {kind, last,
                errors + (violated.empty() ? "The point is feasible, and may be near a solution that is degenerate or "
                                             "beyond the reach of rounding; try a larger tol."
                                           : "Still violated: " + nameConstraints(m_problem, violated) +
                                                 ". Try another start or method."),
                defaultMethod()};
    }

    const Run& m_run;
    const Problem& m_problem;
    const Verdict& m_verdict;
    Evaluator m_evaluator;
    Point m_end;
};

} // namespace

std::vector<Finding> diagnose(const Run& run) {
    return Diagnosis(run).run();
}

} // namespace innerpath
