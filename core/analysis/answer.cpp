#include "core/analysis/answer.h"

#include "core/judge/feasibility.h"
#include "core/judge/local_shape.h"

#include <algorithm>

namespace innerpath {
namespace {

/// Each check of a rise solves the problem again, so a large problem has only its first few checked.
constexpr int maxCheckedConstraints = 12;

class AnswerFinder {
public:
    AnswerFinder(const Run& run, const CancelToken& cancel)
        : m_problem(run.problem()), m_verdict(run.verdict), m_nearness(run.verdict.ruling.nearness), m_cancel(cancel),
          m_evaluator(m_problem) {
        const Configuration configuration = run.configurationAt(run.lastIteration());
        m_answer.tolerance = configuration.value(configuration.find("tol").value_or(0));
        m_answer.point = m_evaluator.at(m_verdict.x);
        m_answer.multipliers = run.iterates.back().multiplierSource == MultiplierSource::None
                                   ? Vector::Constant(m_problem.constraintCount(), notANumber)
                                   : m_verdict.multipliers;
        m_answer.multipliersAtEnd = m_verdict.multipliers;
        m_answer.isSolution = m_verdict.status == Status::Optimal;
        m_answer.constraints.resize(m_problem.constraints.size());
    }

    Answer find() {
        if (m_answer.isSolution) {
            examineSolution();
        }
        evaluateSides();
        if (!m_answer.isSolution) {
            examineLastPoint();
        }
        return std::move(m_answer);
    }

private:
    using State = ConstraintAnswer::State;
    using Doubt = ConstraintAnswer::Doubt;

    void evaluateSides() {
        std::vector<NodeId> sides;
        for (const Constraint& constraint : m_problem.constraints) {
            sides.insert(sides.end(), {constraint.left.node, constraint.right.node});
        }
        const ScalarTape tape(m_problem.graph, sides, m_problem.variableCount());
        TapeMachine machine(tape);
        machine.moveTo(m_answer.point.x);
        for (Index i = 0; i < m_problem.constraintCount(); ++i) {
            m_answer.constraints[i].left = machine.value(2 * i);
            m_answer.constraints[i].right = machine.value(2 * i + 1);
        }
    }

    /// Far from a solution the multipliers tell nothing, so only the values count.
    void examineLastPoint() {
        const Point& point = m_answer.point;
        const Vector& sizes = m_verdict.ruling.sizes;
        const Vector lengths =
            sizes.size() == point.x.size() ? point.x.cwiseAbs().cwiseMax(sizes) : Vector(point.x.cwiseAbs());
        const Vector terms = termSizes(point, lengths);
        for (Index i = 0; i < point.c.size(); ++i) {
            const bool isUnmet = std::ranges::count(m_verdict.ruling.unmet, i) > 0;
            // Far out, terms that cancel can be much larger than a plain difference between the sides.
            const double sides = std::max(1.0, std::abs(m_answer.constraints[i].right));
            const bool isAtZero =
                point.c[i] == 0.0 ||
                (std::isfinite(terms[i]) && std::abs(point.c[i]) <= thresholds::met * std::min(terms[i], sides));
            State& state = m_answer.constraints[i].state;
            if (!std::isfinite(point.c[i])) {
                state = State::Undefined;
            } else if (isAtZero && !isUnmet) {
                state = State::Active;
            } else {
                state = m_problem.constraints[i].isEquality || point.c[i] < 0.0 ? State::Violated : State::Inactive;
            }
        }
    }

    /// Those that are 0 at the limit, to its own error. An interior method leaves one without a multiplier at √μ.
    [[nodiscard]] IndexList activeAtLimit(const Point& limit) const {
        const Vector errors = 0.01 * (limit.x - m_verdict.x).cwiseAbs() + thresholds::rounding * m_nearness.lengths;
        const Vector reaches = termSizes(m_answer.point, errors);
        IndexList active;
        for (Index i = 0; i < limit.c.size(); ++i) {
            if (limit.c[i] <= reaches[i] || std::ranges::count(m_nearness.binding, i) > 0 ||
                m_problem.constraints[i].isEquality) {
                active.push_back(i);
            }
        }
        return active;
    }

    [[nodiscard]] bool isUnresolvedBound(Index i) const {
        return std::ranges::count(m_nearness.unresolved, m_problem.constraints[i].boundedVariable) > 0;
    }

    /// Sets to 0 each multiplier whose term is lost among the other terms of ∇L, in every variable.
    [[nodiscard]] Vector withoutTraces(const Point& point, Vector multipliers, const Matrix& hessian) const {
        const Matrix bends = hessian.array().isFinite().select(hessian.cwiseAbs(), 0.0);
        const Vector terms = point.gradient.cwiseAbs() + point.jacobian.cwiseAbs().transpose() * multipliers.cwiseAbs();
        const Vector errors = 0.01 * (point.x - m_verdict.x).cwiseAbs() + thresholds::rounding * m_nearness.lengths;
        const double roundingOfFit = 1e-14 * maxNorm(terms.cwiseProduct(m_nearness.lengths));
        const Eigen::ArrayXd noise = 1e-10 * terms + bends * errors + roundingOfFit * m_nearness.lengths.cwiseInverse();
        for (Index i = 0; i < multipliers.size(); ++i) {
            const bool isTrace = !isUnresolvedBound(i) &&
                                 ((multipliers[i] * point.jacobian.row(i).transpose()).array().abs() <= noise).all();
            multipliers[i] =
                isTrace || (!m_problem.constraints[i].isEquality && multipliers[i] < 0.0) ? 0.0 : multipliers[i];
        }
        return multipliers;
    }

    /// The answer's own, unless they fail at the last iterate and a fit there passes. That happens at a constraint with
    /// multiplier 0, which an interior method stops well short of.
    [[nodiscard]] Vector multipliersAt(const Point& end, const IndexList& active) {
        const auto pass = [&](const Vector& multipliers) {
            return measureOptimality(m_problem, end, multipliers, m_answer.tolerance).isOptimal;
        };
        if (pass(m_answer.multipliers)) {
            return m_answer.multipliers;
        }
        const Vector fitted =
            ActiveSurface(m_evaluator, end, active, m_nearness.lengths).fitMultipliers(m_verdict.multipliers);
        return pass(fitted) ? fitted : m_answer.multipliers;
    }

    void examineSolution() {
        const Point limit = m_evaluator.at(m_nearness.limit);
        const IndexList active = activeAtLimit(limit);
        Matrix hessianAtEnd;
        m_evaluator.hessian(m_verdict.x, m_verdict.multipliers, hessianAtEnd);
        m_answer.multipliers = Vector::Zero(limit.c.size());
        m_answer.multipliers(active) = m_verdict.multipliers(active);
        const Point end = m_answer.point;
        Vector settled = limit.x; // the limit of an unresolved variable can be far off
        settled(m_nearness.unresolved) = end.x(m_nearness.unresolved);
        for (const Point& point : {limit, m_evaluator.at(settled), end}) {
            if (!point.gradient.allFinite() || !point.jacobian.allFinite()) {
                continue;
            }
            const Vector fitted = withoutTraces(
                point,
                ActiveSurface(m_evaluator, point, active, m_nearness.lengths).fitMultipliers(m_verdict.multipliers),
                hessianAtEnd);
            if (measureOptimality(m_problem, point, fitted, m_answer.tolerance).isOptimal) {
                m_answer.point = point;
                m_answer.multipliers = fitted;
                break;
            }
        }
        m_answer.multipliersAtEnd = multipliersAt(end, active);
        for (Index i = 0; i < m_problem.constraintCount(); ++i) {
            m_answer.constraints[i].state = std::ranges::count(active, i) > 0 ? State::Active : State::Inactive;
            m_answer.constraints[i].doubt = Doubt::Kink;
        }
        if (!m_problem.hasKinks || !isAtKink(m_problem, m_answer.point.x, m_verdict.ruling.sizes)) {
            examineSurfaces(active, hessianAtEnd);
        }
        if (!m_cancel.isCancelled()) {
            tryToProve(active);
        }
    }

    /// A proof counts only if it is about the point that is shown, to its printed digits.
    void tryToProve(const IndexList& active) {
        m_answer.attempt = proveKktPoint(m_problem, m_answer.point.x, m_answer.multipliers, active,
                                         thresholds::negligibleStep * m_nearness.lengths);
    }

    /// Nocedal and Wright, Numerical Optimization (2006), theorems 12.5 and 12.6. The critical cone lies between the
    /// tangents of all active constraints and the tangents of those with a multiplier.
    void testSecondOrder(ActiveSurface& narrow, ActiveSurface& wide, const IndexList& weaklyActive,
                         const Matrix& hessianAtEnd) {
        using Sign = ConeCurvature::Sign;
        const SurfaceCurvature sufficient = wide.measureCurvature(m_answer.multipliers, hessianAtEnd);
        const SurfaceCurvature necessary =
            weaklyActive.empty() ? sufficient : narrow.measureCurvature(m_answer.multipliers, hessianAtEnd);
        m_answer.curvatures = sufficient.values;
        m_answer.secondOrder = SecondOrder::Inconclusive;
        if (sufficient.isPositive() && !m_verdict.nudge) {
            m_answer.secondOrder = sufficient.values.size() == 0 ? SecondOrder::Vertex : SecondOrder::Positive;
        } else if (necessary.hasNegative() && narrow.isRegular()) {
            m_answer.secondOrder = SecondOrder::Negative;
            m_answer.curvatures = necessary.values;
        } else if (!weaklyActive.empty() && !sufficient.isPositive() && sufficient.values.allFinite()) {
            m_answer.cone = wide.curvatureWithin(weaklyActive);
            const Sign sign = m_answer.cone.sign;
            if ((sign == Sign::Positive || sign == Sign::NoDirection) && !m_verdict.nudge) {
                m_answer.secondOrder = sign == Sign::Positive ? SecondOrder::Positive : SecondOrder::Vertex;
            } else if (sign == Sign::Negative && narrow.isRegular()) {
                m_answer.secondOrder = SecondOrder::Negative;
            }
        }
    }

    void examineSurfaces(const IndexList& active, const Matrix& hessianAtEnd) {
        IndexList stronglyActive;
        IndexList weaklyActive;
        std::ranges::partition_copy(
            active, std::back_inserter(stronglyActive), std::back_inserter(weaklyActive),
            [&](Index i) { return m_problem.constraints[i].isEquality || m_answer.multipliers[i] > 0.0; });
        ActiveSurface narrow(m_evaluator, m_answer.point, active, m_nearness.lengths);
        ActiveSurface wide(m_evaluator, m_answer.point, stronglyActive, m_nearness.lengths);
        testSecondOrder(narrow, wide, weaklyActive, hessianAtEnd);
        int checksLeft = maxCheckedConstraints;
        for (Index i = 0; i < m_problem.constraintCount() && !m_cancel.isCancelled(); ++i) {
            ConstraintAnswer& answer = m_answer.constraints[i];
            const bool hasMultiplier = std::ranges::count(stronglyActive, i) > 0;
            if (answer.state == State::Active && isUnresolvedBound(i)) {
                answer.doubt = Doubt::Unresolved;
            } else if (answer.state == State::Active && !narrow.isIndependent(i)) {
                answer.doubt = Doubt::Dependent;
            } else if (hasMultiplier && !m_verdict.convexity.isConvexProblem() && !wide.followsShiftOf(i)) {
                answer.doubt = Doubt::Flat;
            } else {
                // For L = f − λc, a constant δ that is added to c changes the minimum by −λδ.
                const double perShift = hasMultiplier ? -m_problem.objectiveSign() * m_answer.multipliers[i] : 0.0;
                answer.doubt = Doubt::None;
                answer.sensitivity = perShift == 0.0 ? 0.0 : (m_problem.constraints[i].isLess ? perShift : -perShift);
                answer.checkedRise = perShift != 0.0 && checksLeft-- > 0 ? checkedRise(wide, i) : notANumber;
            }
        }
    }

    [[nodiscard]] double checkedRise(const ActiveSurface& surface, Index i) const {
        constexpr int maxDecades = 5;
        const Constraint& constraint = m_problem.constraints[i];
        const bool raisesC = (&changedSide(m_problem, constraint) == &constraint.right) == constraint.isLess;
        const double terms = m_answer.point.jacobian.row(i).cwiseAbs().dot(m_nearness.lengths);
        const double first = std::min(0.0, std::ceil(std::log10(terms)));
        for (int decade = 0; decade < maxDecades; ++decade) {
            const double rise = std::pow(10.0, first - decade);
            const double shift = raisesC ? rise : -rise;
            const double expected = -m_answer.multipliers[i] * shift;
            if (const std::optional<double> change = surface.changeOfObjective(i, shift);
                change && std::abs(*change - expected) <= 0.2 * std::abs(expected)) {
                return rise;
            }
        }
        return notANumber;
    }

    const Problem& m_problem;
    const Verdict& m_verdict;
    const Nearness& m_nearness;
    const CancelToken& m_cancel;
    Evaluator m_evaluator;
    Answer m_answer;
};

} // namespace

const ConstraintSide& changedSide(const Problem& problem, const Constraint& constraint) {
    return problem.graph.isConstant(constraint.left.node) && !problem.graph.isConstant(constraint.right.node)
               ? constraint.left
               : constraint.right;
}

Answer answerOf(const Run& run, const CancelToken& cancel) {
    return AnswerFinder(run, cancel).find();
}

Answer fullAnswerOf(const Run& run, const CancelToken& cancel) {
    Answer answer = answerOf(run, cancel);
    answer.global = proveGlobally(run, answer, cancel);
    return answer;
}

} // namespace innerpath
