#include "core/report/conditions.h"

#include "core/judge/feasibility.h"
#include "core/report/derivative.h"
#include "core/run/tex_values.h"
#include "core/solve/verdict_text.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

#include <algorithm>

namespace innerpath {
namespace {

/// A sum with more terms is written with ∑.
constexpr std::size_t maxTermsWritten = 8;

class ConditionWriter {
public:
    ConditionWriter(const Run& run, const Answer& answer)
        : m_run(run), m_problem(run.problem()), m_answer(answer), m_point(answer.point), m_notation(run),
          m_f(m_notation.label("f")), m_c(m_notation.label("c")), m_lambda(m_notation.label("λ")),
          m_lagrangian(m_notation.label("L")),
          m_enclosed(encloseResiduals(m_problem, m_point.x,
                                      answer.multipliers.array().isFinite().select(answer.multipliers, 0.0))) {}

    Sheet write() {
        writeLagrangian();
        const bool hasMultipliers = m_answer.multipliers.allFinite();
        if (hasMultipliers) {
            writeStationarity();
        }
        writeFeasibility();
        if (hasMultipliers && !m_problem.inequalities.empty()) {
            writeSigns();
        }
        const bool allHold =
            std::ranges::all_of(m_sheet, [](const SheetLine& line) { return line.holds.value_or(true); });
        if (!hasMultipliers) {
            add(Kind::Words, "The run has no multipliers here, so the other conditions cannot be checked.");
        } else if (allHold && !m_answer.isSolution && m_hasUncertainLine) {
            add(Kind::Words, "These hold as they were computed, but that is not enough: rounding may hide a failure.");
        } else if (allHold && !m_answer.isSolution) {
            add(Kind::Words, "These hold to the tolerance, but that is not enough: " +
                                 describeObjection(m_problem, m_run.verdict) + ".");
        }
        add(Kind::Aside, "A tick means that the condition holds to tol = " + formatNumber(m_answer.tolerance) + ".");
        writeSecondOrder();
        return std::move(m_sheet);
    }

private:
    using Kind = SheetLine::Kind;

    void add(Kind kind, std::string text, std::optional<bool> holds = std::nullopt) {
        m_sheet.push_back({kind, std::move(text), holds});
    }

    /// A condition that holds in floating point has a tick only if it does on the whole enclosure, or is proved.
    void addCondition(std::string formula, bool holds, double worstValue, double tolerance) {
        if (!holds || worstValue <= tolerance || m_answer.attempt.proof) {
            add(Kind::Formula, std::move(formula), holds);
            return;
        }
        m_hasUncertainLine = true;
        add(Kind::Formula, std::move(formula));
        add(Kind::Aside, std::isfinite(worstValue)
                             ? "With rounding, it may be off by " + formatNumber(worstValue, 2) + "."
                             : "Rounding leaves this value unknown.");
    }

    /// Away from a solution, a steep slope in one variable excuses nothing in another.
    [[nodiscard]] double slopeTolerance(double ownTerms) const {
        const double scale = m_point.gradientScale();
        return m_answer.tolerance * (m_answer.isSolution ? scale : std::fmin(scale, std::fmax(1.0, ownTerms)));
    }

    static std::string numbered(const std::string& letter, Index i) {
        return letter + "_{" + std::to_string(i + 1) + "}";
    }

    static std::string factor(double value) { return value < 0.0 ? "(" + texNumber(value) + ")" : texNumber(value); }

    static std::string shown(const std::string& tex) { return tex.size() > 1500 ? "\\text{(too long to show)}" : tex; }

    /// At a solution, what rounding leaves of terms that cancel is written as 0.
    [[nodiscard]] double settled(double value, double terms) const {
        return m_answer.isSolution && std::abs(value) <= thresholds::rounding * terms ? 0.0 : value;
    }

    [[nodiscard]] double valueOf(Index i) const {
        return settled(m_point.c[i], m_point.jacobian.row(i).cwiseAbs().dot(m_point.x.cwiseAbs()));
    }

    void writeLagrangian() {
        add(Kind::Heading, "Lagrangian");
        std::string sum;
        for (Index i = 0; i < m_problem.constraintCount(); ++i) {
            sum += " - " + numbered(m_lambda, i) + numbered(m_c, i);
        }
        const std::string objective = (m_problem.maximizes ? "-" : "") + m_f;
        add(Kind::Formula,
            m_lagrangian + " = " + objective +
                (m_problem.constraints.size() > maxTermsWritten ? " - ∑" + m_lambda + "_{i}" + m_c + "_{i}" : sum));
        add(Kind::Formula, m_f + " = " + shown(m_problem.objectiveTex));
        for (Index i = 0; i < m_problem.constraintCount(); ++i) {
            add(Kind::Formula, numbered(m_c, i) + " = " + shown(m_problem.constraints[i].functionTex));
        }
        std::ranges::move(definitionsOf(m_problem), std::back_inserter(m_sheet));
        if (!m_problem.constraints.empty()) {
            add(Kind::Aside, convention());
        }
    }

    [[nodiscard]] std::string convention() const {
        std::string text = "Sign convention: each constraint is written as " + m_c + " = 0 or " + m_c + " ≥ 0, and " +
                           m_lambda + m_c + " is subtracted" + (m_problem.maximizes ? " from −" + m_f : "") + ".";
        if (!m_problem.inequalities.empty()) {
            text += " So an inequality has " + m_lambda + " ≥ 0.";
        }
        if (!m_problem.equalities.empty()) {
            text += " With g as the left side of an equality minus its right, a book that solves ∇" + m_f + " = " +
                    m_lambda + "∇g gets " + (m_problem.maximizes ? "the opposite sign" : "the same sign") +
                    ", and one that solves ∇" + m_f + " + " + m_lambda + "∇g = 0 " +
                    (m_problem.maximizes ? "the same." : "the opposite.");
        }
        return text;
    }

    /// ∂f/∂x − Σ λᵢ∂cᵢ/∂x in symbols, or nothing if that is too long to read.
    [[nodiscard]] std::optional<std::string> partialInSymbols(Index variable, const IndexList& involved) const {
        const std::optional<Writing> ofObjective = writtenDerivative(m_problem, m_problem.objective, variable);
        if (!ofObjective || involved.size() > maxTermsWritten) {
            return std::nullopt;
        }
        std::string tex = ofObjective->text == "0" ? "" : ofObjective->tex;
        for (const Index i : involved) {
            const std::optional<Writing> slope = writtenDerivative(m_problem, m_problem.constraints[i].node, variable);
            if (!slope) {
                return std::nullopt;
            }
            if (slope->text == "0") {
                continue;
            }
            const bool isNegative = slope->binding != Writing::Binding::Sum && slope->tex.starts_with('-');
            const std::string size = slope->tex.substr(isNegative ? 1 : 0);
            const std::string multiplier = numbered(m_lambda, i);
            tex += isNegative ? (tex.empty() ? "" : " + ") : (tex.empty() ? "-" : " - ");
            if (slope->binding == Writing::Binding::Sum) {
                tex.append(multiplier).append("\\left(").append(size).append("\\right)");
            } else {
                tex.append(size == "1" ? "" : size + "\\,").append(multiplier);
            }
        }
        return tex.empty() || tex.size() > 400 ? std::nullopt : std::optional(tex);
    }

    void writeStationarity() {
        add(Kind::Heading, "Stationarity");
        std::vector<IndexList> involved(m_problem.variables.size());
        for (Index i = 0; i < m_problem.constraintCount(); ++i) {
            for (const int variable : m_problem.graph.inputsOf({&m_problem.constraints[i].node, 1})) {
                involved[variable].push_back(i);
            }
        }
        for (Index j = 0; j < m_problem.variableCount(); ++j) {
            const Eigen::ArrayXd multiplierTerms = m_answer.multipliers.cwiseProduct(m_point.jacobian.col(j));
            std::string numbers = texNumber(m_point.gradient[j]);
            if (involved[j].size() > maxTermsWritten) {
                numbers += " - " + factor(multiplierTerms.sum());
            }
            for (const Index i : involved[j].size() > maxTermsWritten ? IndexList() : involved[j]) {
                numbers += " - " + factor(m_answer.multipliers[i]) + "·" + factor(m_point.jacobian(i, j));
            }
            const double residual = m_point.gradient[j] - m_point.jacobian.col(j).dot(m_answer.multipliers);
            const double terms = std::abs(m_point.gradient[j]) + multiplierTerms.abs().sum();
            const bool holds = std::abs(residual) <= slopeTolerance(terms);
            const std::optional<std::string> symbols = partialInSymbols(j, involved[j]);
            const double result = settled(residual, terms);
            addCondition("\\frac{∂" + m_lagrangian + "}{∂" + nameAsTex(m_problem.variables[j]) +
                             "} = " + (symbols ? *symbols + " = " : "") + (involved[j].empty() ? "" : numbers + " = ") +
                             againstZero(result, holds),
                         holds, m_enclosed.lagrangianGradient[j].maxAbs(), slopeTolerance(terms));
        }
    }

    /// Only a small number is written as nearly 0.
    static std::string passing(double value) {
        return std::abs(value) < 0.01 ? " ≈ 0" : "\\text{, small compared with its terms}";
    }

    static std::string againstZero(double value, bool holds) {
        return value == 0.0 ? texNumber(0.0)
                            : texNumber(value, holds ? 2 : digitsInFormula) + (holds ? passing(value) : " ≠ 0");
    }

    static std::string aboveZero(double value, bool holds) {
        return value >= 0.0 ? texNumber(value) + " ≥ 0" : texNumber(value) + (holds ? passing(value) : " < 0");
    }

    void writeFeasibility() {
        if (!m_problem.constraints.empty()) {
            add(Kind::Heading, "Feasibility");
        }
        for (Index i = 0; i < m_problem.constraintCount(); ++i) {
            const bool isEquality = m_problem.constraints[i].isEquality;
            const bool holds = (isEquality ? std::abs(m_point.c[i]) : -m_point.c[i]) <= m_answer.tolerance &&
                               m_answer.constraints[i].state != ConstraintAnswer::State::Violated;
            const double value = holds ? valueOf(i) : m_point.c[i];
            addCondition(numbered(m_c, i) + " = " +
                             (std::isnan(value) ? texNumber(value)
                                                : (isEquality ? againstZero(value, holds) : aboveZero(value, holds))),
                         holds, isEquality ? m_enclosed.constraints[i].maxAbs() : -m_enclosed.constraints[i].lower,
                         m_answer.tolerance);
        }
    }

    void writeSigns() {
        add(Kind::Heading, "Signs of the multipliers");
        for (const Index i : m_problem.inequalities) {
            const bool holds = m_answer.multipliers[i] >= -slopeTolerance(0.0);
            add(Kind::Formula, numbered(m_lambda, i) + " = " + aboveZero(m_answer.multipliers[i], holds), holds);
        }
        add(Kind::Heading, "Complementarity");
        for (const Index i : m_problem.inequalities) {
            const bool holds =
                std::abs(m_answer.multipliers[i] * m_point.c[i]) <= maxComplementarity(m_point, m_answer.tolerance);
            addCondition(numbered(m_lambda, i) + numbered(m_c, i) + " = " + factor(m_answer.multipliers[i]) + "·" +
                             factor(valueOf(i)) + " = " + againstZero(m_answer.multipliers[i] * valueOf(i), holds),
                         holds, (m_answer.multipliers[i] * m_enclosed.constraints[i]).maxAbs(),
                         maxComplementarity(m_point, m_answer.tolerance));
        }
    }

    void writeSecondOrder() {
        if (!m_answer.isSolution) {
            return;
        }
        add(Kind::Heading, "Second-order test");
        const std::string best = m_problem.maximizes ? "maximum" : "minimum";
        const SecondOrder test = m_answer.secondOrder;
        if (test == SecondOrder::NotMade || !m_answer.curvatures.allFinite()) {
            add(Kind::Words, "It cannot be made: the second derivatives do not exist at this point.");
        } else if (m_answer.cone.sign != ConeCurvature::Sign::Unknown) {
            writeCone(best);
        } else if (test == SecondOrder::Vertex) {
            add(Kind::Words,
                "The equalities, and the inequalities with a multiplier above 0, leave no direction to test. So this "
                "is a strict local " +
                    best + ".",
                true);
        } else {
            writeCurvatures(best);
        }
        if (test != SecondOrder::Negative && m_run.verdict.nudge) {
            add(Kind::Words, "A probe finds better feasible points nearby, so it is not a " + best + ".");
        } else if (m_run.verdict.convexity.isConvexProblem()) {
            add(Kind::Words, "The problem is convex, so every KKT point is a global " + best + ".");
        }
    }

    void writeCone(const std::string& best) {
        const ConeCurvature& cone = m_answer.cone;
        const SecondOrder test = m_answer.secondOrder;
        add(Kind::Words, "The critical cone holds the tangents to the equalities, and to the inequalities with a "
                         "multiplier above 0, along which no other active constraint falls.");
        if (test == SecondOrder::Vertex) {
            add(Kind::Words, "It has no direction to test. So this is a strict local " + best + ".", true);
            return;
        }
        if (cone.direction.size() > 0) {
            add(Kind::Formula,
                "\\text{least curvature of }" + m_lagrangian + "\\text{ on it} = " + texNumber(cone.least) +
                    (test == SecondOrder::Positive ? " > 0" : "") + ",\\quad\\text{along }" + texVector(cone.direction),
                test == SecondOrder::Inconclusive ? std::nullopt : std::optional(test == SecondOrder::Positive));
        }
        writeConclusion(best);
    }

    void writeCurvatures(const std::string& best) {
        const SecondOrder test = m_answer.secondOrder;
        const Vector& values = m_answer.curvatures;
        const std::string basis = m_notation.label("Z");
        const bool isFree = values.size() == m_problem.variableCount();
        const std::string hessian = "∇^{2}" + m_lagrangian;
        if (!isFree) {
            add(Kind::Words,
                "The columns of " + basis + " are an orthonormal basis of the tangents to the " +
                    (test == SecondOrder::Negative ? "active constraints."
                                                   : "equalities, and to the inequalities with a multiplier above 0."));
        }
        add(Kind::Formula,
            (values.size() == 1 ? "" : "\\text{eigenvalues of }") +
                (isFree ? hessian : basis + "^{T}" + hessian + "\\," + basis) + " = " + texVector(values) +
                (test == SecondOrder::Positive ? " > 0" : ""),
            test == SecondOrder::Inconclusive ? std::nullopt : std::optional(test == SecondOrder::Positive));
        writeConclusion(best);
    }

    void writeConclusion(const std::string& best) {
        const SecondOrder test = m_answer.secondOrder;
        const std::string subject =
            m_problem.maximizes ? m_lagrangian + " is built from −" + m_f + ". Its curvature" : "The curvature";
        const std::string ending = best + (m_problem.maximizes ? " of " + m_f + "." : ".");
        if (test == SecondOrder::Positive) {
            add(Kind::Words, subject + " is positive, so this is a strict local " + ending);
        } else if (test == SecondOrder::Negative) {
            add(Kind::Words, subject + " is negative in some direction, so this is not a " + ending);
        } else {
            add(Kind::Words, "The test does not decide.");
        }
    }

    const Run& m_run;
    const Problem& m_problem;
    const Answer& m_answer;
    const Point& m_point;
    Notation m_notation;
    std::string m_f;
    std::string m_c;
    std::string m_lambda;
    std::string m_lagrangian;
    EnclosedResiduals m_enclosed;
    Sheet m_sheet;
    bool m_hasUncertainLine = false;
};

} // namespace

Sheet conditionsOf(const Run& run, const Answer& answer) {
    return ConditionWriter(run, answer).write();
}

} // namespace innerpath
