#include "app/ipopt/adapter.h"

#include <IpCompoundVector.hpp>
#include <IpIpoptCalculatedQuantities.hpp>
#include <IpIpoptData.hpp>
#include <IpOrigIpoptNLP.hpp>
#include <IpTNLPAdapter.hpp>
#include <IpoptConfig.h>

#include <map>
#include <utility>

namespace innerpath {
namespace {

using Count = Ipopt::Index;
using Values = Eigen::Map<Vector>;
using GivenValues = Eigen::Map<const Vector>;

std::string inWords(Ipopt::ApplicationReturnStatus status) {
    static const std::map<Ipopt::ApplicationReturnStatus, std::string> words = {
        {Ipopt::Solve_Succeeded, "success by its own, scaled test"},
        {Ipopt::Solved_To_Acceptable_Level, "an acceptable point"},
        {Ipopt::Infeasible_Problem_Detected, "infeasible"},
        {Ipopt::Search_Direction_Becomes_Too_Small, "that its steps have become too small"},
        {Ipopt::Diverging_Iterates, "diverging iterates"},
        {Ipopt::Maximum_Iterations_Exceeded, "iteration-limit"},
        {Ipopt::Restoration_Failed, "that its restoration phase has failed"},
        {Ipopt::Error_In_Step_Computation, "an error in computing the step"},
        {Ipopt::Not_Enough_Degrees_Of_Freedom, "more equalities than free variables"},
        {Ipopt::Invalid_Problem_Definition, "an invalid problem"},
        {Ipopt::Invalid_Number_Detected, "an invalid number"}};
    return words.contains(status) ? words.at(status) : "the error code " + std::to_string(status);
}

/// Ipopt would by default take any bound beyond 1e19 for none.
constexpr double unbounded = std::numeric_limits<double>::max();

/// Dense throughout, since the problems are small.
class Adapter : public Ipopt::TNLP {
public:
    Adapter(const Problem& problem, const Vector& start, const std::function<void(const IpoptIterate&)>& observer,
            std::shared_ptr<const Units> units)
        : m_problem(problem), m_evaluator(problem),
          m_observer(observer), m_result{"", start, Vector::Zero(problem.constraintCount())} {
        m_evaluator.setUnits(std::move(units));
        for (Index i = 0; i < problem.constraintCount(); ++i) {
            const Index variable = problem.constraints[i].boundedVariable;
            if (variable == noIndex || problem.bounds[variable].width() < 0.0) {
                m_rows.push_back(i);
            }
        }
    }

    [[nodiscard]] const IpoptResult& result() const { return m_result; }

    /// Ipopt's default, unless a bound lies out there.
    [[nodiscard]] double sizeOfDivergence() const {
        double size = 1e20;
        for (Index j = 0; j < m_problem.variableCount(); ++j) {
            const Interval bounds = m_evaluator.boundsOf(j);
            for (const double bound : {bounds.lower, bounds.upper}) {
                size = std::isfinite(10.0 * bound) ? std::max(size, 10.0 * std::abs(bound)) : size;
            }
        }
        return size;
    }

    bool get_nlp_info(Count& size, Count& rows, Count& jacobianEntries, Count& hessianEntries,
                      IndexStyleEnum& style) override {
        size = static_cast<Count>(m_problem.variableCount());
        rows = static_cast<Count>(m_rows.size());
        jacobianEntries = size * rows;
        hessianEntries = size * (size + 1) / 2;
        style = C_STYLE;
        return true;
    }

    bool get_bounds_info(Count size, double* lower, double* upper, Count rows, double* rowLower,
                         double* rowUpper) override {
        for (Count j = 0; j < size; ++j) {
            const Interval bounds = m_problem.bounds[j].width() < 0.0 ? Interval() : m_evaluator.boundsOf(j);
            lower[j] = std::max(bounds.lower, -unbounded);
            upper[j] = std::min(bounds.upper, unbounded);
        }
        for (Count row = 0; row < rows; ++row) {
            rowLower[row] = 0.0;
            rowUpper[row] = m_problem.constraints[m_rows[row]].isEquality ? 0.0 : unbounded;
        }
        return true;
    }

    bool get_starting_point(Count size, bool /*wantsX*/, double* x, bool /*wantsZ*/, double* /*zLower*/,
                            double* /*zUpper*/, Count /*rows*/, bool /*wantsLambda*/, double* /*lambda*/) override {
        Values(x, size) = m_result.x;
        return true;
    }

    bool eval_f(Count /*size*/, const double* x, bool /*isNew*/, double& value) override {
        moveTo(x, false);
        value = m_point.f;
        return std::isfinite(value);
    }

    bool eval_grad_f(Count size, const double* x, bool /*isNew*/, double* gradient) override {
        moveTo(x, true);
        Values(gradient, size) = m_point.gradient;
        return m_point.gradient.allFinite();
    }

    bool eval_g(Count /*size*/, const double* x, bool /*isNew*/, Count rows, double* values) override {
        moveTo(x, false);
        Values(values, rows) = m_point.c(m_rows);
        return m_point.c.allFinite();
    }

    bool eval_jac_g(Count size, const double* x, bool /*isNew*/, Count /*rows*/, Count entries, Count* entryRows,
                    Count* entryColumns, double* values) override {
        if (values != nullptr) {
            moveTo(x, true);
        }
        for (Count entry = 0; entry < entries; ++entry) {
            if (values == nullptr) {
                entryRows[entry] = entry / size;
                entryColumns[entry] = entry % size;
            } else {
                values[entry] = m_point.jacobian(m_rows[entry / size], entry % size);
            }
        }
        return values == nullptr || m_point.jacobian.allFinite();
    }

    /// Ipopt's Lagrangian is f + λᵀg, so its multipliers are the negatives of ours.
    bool eval_h(Count size, const double* x, bool /*isNew*/, double objectiveWeight, Count rows, const double* lambda,
                bool /*isNewLambda*/, Count /*entries*/, Count* entryRows, Count* entryColumns,
                double* values) override {
        bool isDefined = true;
        if (values != nullptr) {
            m_result.multipliers(m_rows) = -GivenValues(lambda, rows);
            isDefined = m_evaluator.hessian(GivenValues(x, size), m_result.multipliers, m_hessian, objectiveWeight);
        }
        for (Count row = 0, entry = 0; row < size; ++row) {
            for (Count column = 0; column <= row; ++column, ++entry) {
                if (values == nullptr) {
                    entryRows[entry] = row;
                    entryColumns[entry] = column;
                } else {
                    values[entry] = m_hessian(row, column);
                }
            }
        }
        return isDefined;
    }

    bool intermediate_callback(Ipopt::AlgorithmMode mode, Count iteration, double /*objective*/, double /*primalError*/,
                               double /*dualError*/, double mu, double /*stepNorm*/, double /*regularisation*/,
                               double /*dualAlpha*/, double alpha, Count /*trials*/, const Ipopt::IpoptData* data,
                               Ipopt::IpoptCalculatedQuantities* quantities) override {
        const bool isRepeat =
            m_hasIterated && iteration <= m_result.iterations; // numbers repeat around the restoration phase
        m_hasIterated = true;
        m_result.iterations = iteration;
        if (!m_observer || isRepeat) {
            return true;
        }
        // In the restoration phase, x is the first part of a compound vector, and the adapter is out of reach.
        Ipopt::OrigIpoptNLP* const original = dynamic_cast<Ipopt::OrigIpoptNLP*>(GetRawPtr(quantities->GetIpoptNLP()));
        if (original != nullptr) {
            m_adapter = dynamic_cast<Ipopt::TNLPAdapter*>(GetRawPtr(original->nlp()));
        }
        const Ipopt::Vector* x = GetRawPtr(data->curr()->x());
        if (const Ipopt::CompoundVector* const compound = dynamic_cast<const Ipopt::CompoundVector*>(x)) {
            x = GetRawPtr(compound->GetComp(0));
        }
        if (m_adapter != nullptr) {
            IpoptIterate iterate{Vector(m_problem.variableCount()), mu, iteration == 0 ? notANumber : alpha,
                                 mode == Ipopt::RestorationPhaseMode};
            m_adapter->ResortX(*x, iterate.x.data());
            if (original != nullptr) {
                iterate.objectiveScale = original->NLP_scaling()->apply_obj_scaling(1.0);
                iterate.multipliers = presentMultipliers(iterate.x, *data->curr(), *original->NLP_scaling());
            }
            m_observer(iterate);
        }
        return true;
    }

    void finalize_solution(Ipopt::SolverReturn /*status*/, Count size, const double* x, const double* zLower,
                           const double* zUpper, Count rows, const double* /*values*/, const double* lambda,
                           double /*objective*/, const Ipopt::IpoptData* data,
                           Ipopt::IpoptCalculatedQuantities* /*quantities*/) override {
        m_result.x = GivenValues(x, size);
        m_result.multipliers =
            ourMultipliers(m_result.x, GivenValues(lambda, rows), GivenValues(zLower, size), GivenValues(zUpper, size));
        m_result.iterations = data != nullptr ? data->iter_count() : m_result.iterations;
    }

private:
    /// Ipopt holds them for its scaled problem, and in its own order.
    Vector presentMultipliers(const Vector& x, const Ipopt::IteratesVector& iterate, Ipopt::NLPScalingObject& scaling) {
        Vector lambda = Vector::Zero(std::ssize(m_rows));
        Vector lower = Vector::Zero(x.size());
        Vector upper = Vector::Zero(x.size());
        m_adapter->ResortG(*scaling.apply_vector_scaling_c(iterate.y_c()),
                           *scaling.apply_vector_scaling_d(iterate.y_d()), lambda.data());
#if IPOPT_VERSION_MAJOR > 3 || IPOPT_VERSION_MINOR >= 14
        m_adapter->ResortBounds(*iterate.z_L(), lower.data(), *iterate.z_U(), upper.data());
#else
        m_adapter->ResortBnds(*iterate.z_L(), lower.data(), *iterate.z_U(), upper.data());
#endif
        const double factor = scaling.unapply_obj_scaling(1.0);
        return ourMultipliers(x, factor * lambda, factor * lower, factor * upper);
    }

    Vector ourMultipliers(const Vector& x, const Vector& lambda, Vector lower, Vector upper) {
        Vector multipliers = Vector::Zero(m_problem.constraintCount());
        multipliers(m_rows) = -lambda;
        const Point point = m_evaluator.at(x);
        // Ipopt takes a fixed variable out of the problem. Its bounds bear whatever is left of the gradient.
        const Vector unbalanced = point.lagrangianGradient(multipliers);
        for (Index j = 0; j < x.size(); ++j) {
            if (m_problem.bounds[j].width() == 0.0) {
                lower[j] = std::max(unbalanced[j], 0.0);
                upper[j] = std::max(-unbalanced[j], 0.0);
            }
        }
        // A bound's multiplier goes to the tightest constraint on that side.
        std::map<std::pair<Index, bool>, Index> tightest;
        const auto distance = [&point](Index i) { return point.c[i] / point.jacobian.row(i).norm(); };
        for (const Index i : m_problem.inequalities) {
            if (const Index variable = m_problem.constraints[i].boundedVariable;
                variable != noIndex && m_problem.bounds[variable].width() >= 0.0) {
                Index& best = tightest.try_emplace({variable, point.jacobian(i, variable) > 0.0}, i).first->second;
                best = distance(i) < distance(best) ? i : best;
            }
        }
        for (const auto& [side, i] : tightest) {
            multipliers[i] = (side.second ? lower : upper)[side.first] / std::abs(point.jacobian(i, side.first));
        }
        return multipliers;
    }

    void moveTo(const double* x, bool needsDerivatives) {
        const GivenValues given(x, m_problem.variableCount());
        if (m_point.x.size() == 0 || m_point.x != given) {
            m_point.x = given;
            m_evaluator.values(m_point);
            m_hasDerivatives = false;
        }
        if (needsDerivatives && !std::exchange(m_hasDerivatives, true)) {
            m_evaluator.derivatives(m_point);
        }
    }

    const Problem& m_problem;
    Evaluator m_evaluator;
    const std::function<void(const IpoptIterate&)>& m_observer;
    IndexList m_rows;
    Point m_point;
    Matrix m_hessian;
    bool m_hasDerivatives = false;
    bool m_hasIterated = false;
    Ipopt::TNLPAdapter* m_adapter = nullptr;
    IpoptResult m_result;
};

} // namespace

Ipopt::SmartPtr<Ipopt::IpoptApplication> makeQuietIpopt() {
    Ipopt::SmartPtr<Ipopt::IpoptApplication> ipopt = new Ipopt::IpoptApplication(false);
    ipopt->Options()->SetStringValue("sb", "yes");
    ipopt->Options()->SetIntegerValue("print_level", 0);
    ipopt->Options()->SetNumericValue("bound_relax_factor", 0.0);
    ipopt->Options()->SetNumericValue("nlp_lower_bound_inf", -unbounded);
    ipopt->Options()->SetNumericValue("nlp_upper_bound_inf", unbounded);
    ipopt->Initialize(std::string());
    return ipopt;
}

IpoptResult solveWithIpopt(Ipopt::IpoptApplication& ipopt, const Problem& problem, const Vector& start,
                           const std::function<void(const IpoptIterate&)>& observer,
                           std::shared_ptr<const Units> units) {
    Adapter* const adapter = new Adapter(problem, start, observer, std::move(units));
    const Ipopt::SmartPtr<Ipopt::TNLP> owner = adapter;
    ipopt.Options()->SetNumericValue("diverging_iterates_tol", adapter->sizeOfDivergence());
    const std::string status = inWords(ipopt.OptimizeTNLP(owner));
    IpoptResult result = adapter->result();
    result.status = status;
    return result;
}

} // namespace innerpath
