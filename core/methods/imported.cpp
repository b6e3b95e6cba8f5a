#include "core/methods/common/replay_solver.h"
#include "core/methods/registry.h"
#include <algorithm>
#include <utility>

namespace innerpath::imported {
namespace {

struct Settings {
    void declare(OptionBinder& /*option*/) {}
};

const StepSpec parametersSpec{"parameters", "Logged parameters", "", {}};

class ImportedSolver final : public ReplaySolver {
public:
    using ReplaySolver::ReplaySolver;

    void configure(const Configuration& /*configuration*/) override {}

    [[nodiscard]] Penalties penalties() const override { return m_penalties; }

    /// f − μ Σ ln cᵢ over the inequalities that every iterate keeps, plus ρ times the 2-norm of the other violations.
    [[nodiscard]] MeritModel merit() const override {
        const Problem& problem = m_context.problem();
        MeritModel model{.form = MeritModel::Form::Assumed};
        for (Index i = 0; i < std::ssize(m_isKept); ++i) {
            if (m_isKept[i] && m_penalties.mu > 0.0) {
                model.terms.push_back({.constraint = i, .barrier = m_penalties.mu, .mustBePositive = true});
            } else if (m_penalties.rho > 0.0) {
                model.normWeight = m_penalties.rho;
                model.terms.push_back({.constraint = i,
                                       .inNorm = problem.constraints[i].isEquality ? MeritTerm::InNorm::Whole
                                                                                   : MeritTerm::InNorm::NegativePart});
            }
        }
        model.name = model.terms.empty() ? "objective" : "assumed merit";
        return model;
    }

private:
    /// A row without a value keeps the last one.
    [[nodiscard]] Penalties loggedAt(Index iteration) const {
        const double mu = m_context.request().logged("mu").at(iteration);
        const double rho = m_context.request().logged("rho").at(iteration);
        return {std::isnan(mu) ? m_penalties.mu : mu, std::isnan(rho) ? m_penalties.rho : rho};
    }

    void arriveAt(Index iteration) override {
        const Penalties before = std::exchange(m_penalties, loggedAt(iteration));
        const auto isNew = [](double old, double now) { return old != now && !std::isnan(now); };
        const bool hasNewMu = isNew(before.mu, m_penalties.mu);
        const bool hasNewRho = isNew(before.rho, m_penalties.rho);
        if (Phase* const phase = hasNewMu || hasNewRho ? m_context.record(parametersSpec) : nullptr) {
            phase->explainRho("so the log says")
                .say(hasNewMu ? (hasNewRho ? "The log has μ = $new_mu$ and ρ = $new_rho$ here."
                                           : "The log has μ = $new_mu$ here.")
                              : "The log has ρ = $new_rho$ here.");
            if (hasNewMu) {
                phase->number("new_mu", "new μ", m_penalties.mu);
            }
            if (hasNewRho) {
                phase->number("new_rho", "new ρ", m_penalties.rho);
            }
        }
    }

    void addLogged(std::vector<OutsideIterate>& iterates) {
        const Problem& problem = m_context.problem();
        const LoggedColumns& logged = m_context.request().logged;
        const Index count = problem.constraintCount();
        const bool hasMultipliers =
            count > 0 && !logged("lambda", count - 1).values.empty() && logged("lambda", count).values.empty();
        Evaluator evaluator(problem);
        Point point;
        m_isKept.resize(count);
        for (const Index i : problem.inequalities) {
            m_isKept[i] = true;
        }
        for (Index k = 0; k < std::ssize(iterates); ++k) {
            iterates[k].isRestoration = logged("restoration").at(k) == 1.0;
            iterates[k].alpha = logged("alpha").at(k - 1);
            iterates[k].multipliers =
                Vector::NullaryExpr(hasMultipliers ? count : 0, [&](Index i) { return logged("lambda", i).at(k); });
            point.x = iterates[k].x;
            evaluator.values(point);
            // Printing can round a point that is just inside onto its boundary, or past it.
            const double rounding = logged("x").roundingOf(maxNorm(point.x));
            for (Index i = 0; i < count; ++i) {
                m_isKept[i] = m_isKept[i] && (point.c[i] > 0.0 || (k > 0 && point.c[i] >= -10.0 * rounding));
            }
        }
        m_penalties = loggedAt(0);
    }

    Stop fetch(const Vector& start, std::vector<OutsideIterate>& iterates) override {
        for (const std::vector<double>& row : m_context.request().iterates) {
            if (std::ssize(row) != start.size()) {
                iterates.clear();
                break;
            }
            iterates.push_back({Eigen::Map<const Vector>(row.data(), start.size())});
        }
        if (iterates.empty()) {
            return {Status::NotApplicable,
                    "The imported iterates have another number of variables than the problem now has."};
        }
        addLogged(iterates);
        return endingOf(iterates, start);
    }

    [[nodiscard]] Stop endingOf(const std::vector<OutsideIterate>& iterates, const Vector& start) const {
        const LoggedColumns& logged = m_context.request().logged;
        const Vector& end = iterates.back().x;
        Stop stop{Status::IterationLimit, "The iterates end"};
        Judge judge(m_context.problem(), start);
        const Point point = judge.evaluator().at(end);
        if (logged.contains(LoggedColumns::endsNotFinite)) {
            stop.afterword = "The log's next point is not finite.";
        } else if (kktPointWithin(judge.evaluator(), point, judge.sizes(), logged("x").roundingOfEach(end),
                                  m_context.tolerance())) {
            stop.afterword = "A KKT point lies within the rounding of the printed digits.";
        } else if (iterates.size() > 2 && ((end - iterates[iterates.size() - 3].x).array().abs() <=
                                           1e-10 * (end.cwiseAbs() + start.cwiseAbs()).array().maxCoeff())
                                              .all()) {
            stop = {Status::Stalled, "the last steps have no length"};
        } else if (judge.rule(Status::Stalled, point, Vector::Zero(point.c.size()), {}, m_context.tolerance())
                       .isViolationStationary) {
            stop.status = Status::Infeasible; // a file makes no claim, so only one that the judge will uphold
        }
        return stop;
    }

    Penalties m_penalties;
    std::vector<bool> m_isKept; ///< per constraint: an inequality that no iterate violates
};

} // namespace
} // namespace innerpath::imported

const innerpath::Method& innerpath::importedMethod() {
    static const Method method = [] {
        std::vector<OptionSpec> options = declaredOptions<imported::Settings>();
        options.front().defaultValue = options.front().paperValue = 1e-6; // files seldom hold all digits
        options.front().traits = traits::primary;
        std::vector<StepSpec> steps = ReplaySolver::steps();
        steps.insert(steps.begin(), imported::parametersSpec);
        return Method{.name = "imported",
                      .kind = Method::Kind::External,
                      .summary = "Iterates from a file. Multipliers that it lacks are estimated by least squares, and "
                                 "the last point is judged like any other.",
                      .source = "",
                      .isExternal = true,
                      .options = options,
                      .steps = steps,
                      .createSolver = makeSolver<imported::ImportedSolver>};
    }();
    return method;
}
