#include "core/solve/second_tries.h"

namespace innerpath {
namespace {

constexpr int maxSaddles = 3;

bool isConclusive(const Problem& problem, const Ruling& ruling) {
    return ruling.status == Status::Optimal || ruling.status == Status::Unbounded ||
           ruling.status == Status::Degenerate || !ruling.contradicting.empty() ||
           (ruling.status == Status::Infeasible && recogniseConvexity(problem).hasConvexFeasibleSet);
}

} // namespace

std::optional<UnitsChange> SecondTries::after(Index iteration, const Point& typed, const Ruling* ruling,
                                              const Configuration& configuration,
                                              const std::shared_ptr<const Units>& inForce) {
    Evaluator& evaluator = m_assessor.judge().evaluator();
    const Optimality& optimality = m_assessor.assessment().typedOptimality;
    m_progress.visit(optimality, typed.f);
    const bool hasFailed = ruling != nullptr ? ruling->status != Status::Optimal
                                             : m_progress.isCrawling() && !m_assessor.policy().hasBeenNear();
    if (!hasFailed || m_assessor.policy().hasBeenOptimal() ||
        !(configuration.isOn("leave_saddle") || configuration.isOn("retry")) ||
        (ruling != nullptr && isConclusive(evaluator.problem(), *ruling))) {
        return std::nullopt;
    }
    m_progress = {};
    if (ruling != nullptr && !ruling->isFeasible() && configuration.isOn("leave_saddle") &&
        m_saddlesLeft < maxSaddles) {
        if (std::optional<Vector> lower = lessInfeasibleNeighbour(evaluator, typed, ruling->sizes, ruling->norm)) {
            ++m_saddlesLeft;
            return UnitsChange{inForce, std::move(*lower), UnitsChange::Reason::Saddle};
        }
    }
    std::optional<UnitsChange> change = configuration.isOn("retry") && m_mayRetry(iteration)
                                            ? m_chooser.afterFailure(optimality.isFeasible())
                                            : std::nullopt;
    m_hasGivenUp = !change && !m_retries.empty() && m_retries.back() >= m_forkedAt;
    if (change) {
        m_retries.push_back(iteration);
        m_bestGivenUp = ruling != nullptr && ruling->isFeasible() ? std::fmin(m_bestGivenUp, typed.f) : m_bestGivenUp;
        m_saddlesLeft = 0;
        m_assessor.policy().forgetIterates();
    }
    return change;
}

bool SecondTries::haveHelped(const Problem& problem, const Verdict& verdict) const {
    const double allowance = 1e-4 * std::max(std::abs(verdict.objective), verdict.ruling.nearness.variation);
    return verdict.status == Status::Optimal &&
           !(problem.objectiveSign() * verdict.objective > m_bestGivenUp + allowance);
}

} // namespace innerpath
