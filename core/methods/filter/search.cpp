#include "core/methods/filter/search.h"

#include "core/methods/common/slack_search.h"
#include "core/methods/common/tolerances.h"

namespace innerpath::filter {
namespace {

/// κ_soc: corrections go on only while each leaves at most this fraction of the violation.
constexpr double correctionProgress = 0.99;
/// Section 3.9: a step of this fraction of 1 + |unknown| changes θ and φ by no more than their rounding.
constexpr double tinyStep = 10.0 * machineEpsilon;
/// Far from feasible, such a step is a failure and no sign of convergence.
constexpr double maxViolationOfTinyStep = 1e-4;

double roundingOfObjective(const Point& point, const BarrierSubproblem& subproblem, double objective) {
    const double reach = subproblem.problem.gradientInX(point, subproblem.mu).cwiseAbs().dot(point.x.cwiseAbs());
    return tolerances::roundingsOfSum * machineEpsilon * (std::abs(objective) + reach);
}

bool isTinyBeside(const Vector& step, const Vector& values) {
    return (step.array().abs() < tinyStep * (1.0 + values.array().abs())).all();
}

/// (23): below this, the linear models predict that no trial can pass.
double minStepLength(const Settings& settings, const Filter& filter, double violation, double slope) {
    double least = settings.gammaTheta;
    if (slope < 0.0) {
        least = std::min(least, settings.gammaPhi * violation / -slope);
    }
    if (slope < 0.0 && violation <= filter.smallViolation) {
        least =
            std::min(least, settings.delta * std::pow(violation, settings.sTheta) / std::pow(-slope, settings.sPhi));
    }
    return settings.gammaAlpha * least;
}

/// The trials from one iterate.
class FilterLineSearch {
public:
    FilterLineSearch(const Setup& setup, const Point& point, const BarrierSubproblem& subproblem,
                     const NewtonSystem& system, Search& search)
        : m_setup(setup), m_settings(setup.settings), m_point(point), m_subproblem(subproblem), m_system(system),
          m_search(search), m_rounding(roundingOfObjective(point, subproblem, search.iterate.pair.objective)) {}

    /// The tests take the step length `testedAlpha`, which for a correction is that of the first trial.
    Trial::Outcome attempt(Move move, double testedAlpha, std::size_t curve) {
        move.point.x = m_point.x + move.alpha * move.direction.x;
        move.v = m_subproblem.v + move.alpha * move.direction.v;
        const bool hasValues = m_setup.context.evaluator().values(move.point);
        const FilterPair pair = m_subproblem.pairAt(move.point, move.v);
        Trial trial{.alpha = move.alpha, .x = {}, .merit = pair.objective, .curve = curve, .violation = pair.violation};
        if (hasValues && std::isfinite(pair.objective + pair.violation)) {
            judge(pair, testedAlpha, trial);
        }
        if (trial.ground == Trial::Ground::Merit ||
            (trial.outcome == Trial::Outcome::Accepted && !m_setup.context.evaluator().derivatives(move.point))) {
            trial.outcome = Trial::Outcome::Undefined;
        }
        m_search.log.add(trial, move.point.x);
        m_last = std::move(move);
        m_lastViolation = pair.violation;
        if (trial.outcome == Trial::Outcome::Accepted) {
            m_search.accepted = m_last;
            m_search.sparesFilter = {switching(testedAlpha), armijo(pair, testedAlpha)};
            m_search.addsEntry = !m_search.isTiny && !allHold(m_search.sparesFilter);
        }
        return trial.outcome;
    }

    /// after the first trial was rejected.
    bool correct() {
        const Move first = m_last;
        const double violation = m_search.iterate.pair.violation;
        if (!(m_lastViolation >= violation && m_lastViolation > 0.0)) {
            return false;
        }
        Vector residual = m_subproblem.problem.residual(m_point, m_subproblem.v);
        double before = m_settings.correctsFully ? m_lastViolation : violation;
        for (Index count = 0; count < m_settings.maxCorrections; ++count) {
            residual = m_last.alpha * residual + m_subproblem.problem.residual(m_last.point, m_last.v); // (27)
            const std::optional<Trial::Outcome> outcome = attemptCorrection(residual, first.alpha);
            if (outcome == Trial::Outcome::Accepted) {
                return true;
            }
            if (!outcome || outcome == Trial::Outcome::Undefined ||
                (outcome == Trial::Outcome::Forbidden && !m_settings.correctsFully) ||
                m_lastViolation > correctionProgress * before) {
                break;
            }
            before = m_lastViolation;
        }
        return false;
    }

private:
    /// (19). A direction that does not descend fails it.
    [[nodiscard]] Check switching(double alpha) const {
        return compare("α(−slope)^s_φ", alpha * std::pow(std::max(0.0, -m_search.slope), m_settings.sPhi), ">",
                       "δθₖ^s_θ", m_settings.delta * std::pow(m_search.iterate.pair.violation, m_settings.sTheta));
    }

    /// (20).
    [[nodiscard]] Check armijo(const FilterPair& pair, double alpha) const {
        return compare("φ", pair.objective, "≤", "Armijo bound",
                       m_search.iterate.pair.objective + m_settings.etaPhi * alpha * m_search.slope + m_rounding);
    }

    void judge(const FilterPair& pair, double alpha, Trial& trial) const {
        using enum Trial::Outcome;
        if (m_search.isTiny) {
            trial.ground = Trial::Ground::TinyStep;
            return;
        }
        trial.tests = objectionsOf(m_subproblem.filter, pair);
        if (!trial.tests.empty()) {
            trial.ground = Trial::Ground::Filter;
            trial.outcome = Forbidden;
            return;
        }
        const FilterEntry& iterate = m_search.iterate;
        const std::array<Check, 2> isCaseOne = {
            compare("θₖ", iterate.pair.violation, "≤", "θₘᵢₙ", m_subproblem.filter.smallViolation), switching(alpha)};
        trial.tests.assign(isCaseOne.begin(), isCaseOne.begin() + (isCaseOne[0].holds ? 2 : 1));
        if (allHold(isCaseOne)) { // case I
            trial.ground = Trial::Ground::Armijo;
            trial.tests.push_back(armijo(pair, alpha));
            trial.maxAllowed = trial.tests.back().rightValue;
            trial.outcome = trial.tests.back().holds ? Accepted : TooLittleDecrease;
            return;
        }
        const double objective = iterate.pair.objective;
        const Check risesTooFar =
            compare("φ", pair.objective, ">", "ceiling",
                    objective + std::pow(10.0, m_settings.maxRise) * std::max(10.0, std::abs(objective)));
        if (m_settings.maxRise > 0.0 && risesTooFar.holds) { // Ipopt's addition to case II
            trial.ground = Trial::Ground::Ceiling;
            trial.tests.push_back(risesTooFar);
            trial.outcome = ObjectiveRises;
            return;
        }
        const std::array<Check, 2> improves = {
            // case II, (18)
            compare("θ", pair.violation, "≤", "(1 − γ_θ)θₖ", iterate.corner.violation),
            compare("φ", pair.objective, "≤", "φₖ − γ_φθₖ", iterate.corner.objective)};
        trial.ground = Trial::Ground::Progress;
        trial.tests.insert(trial.tests.end(), improves.begin(), improves.end());
        trial.outcome = improves[0].holds || improves[1].holds ? Accepted : NoProgress;
    }

    /// (26) and (28). Nothing if the direction is not finite.
    std::optional<Trial::Outcome> attemptCorrection(const Vector& residual, double testedAlpha) {
        const Direction direction = takeNewtonStep(m_point, m_subproblem, m_system, residual);
        if (!direction.isFinite()) {
            return std::nullopt;
        }
        const MaxStep maxStep = maxStepToBoundary(m_setup, m_subproblem, direction.v, direction.z);
        const Vector from = m_last.point.x;
        const std::size_t curve = m_search.log.addLine("corrected", direction.x, direction.v);
        const Trial::Outcome outcome =
            attempt({direction, maxStep, maxStep.primal.alpha, {}, {}, true}, testedAlpha, curve);
        m_search.corrections.push_back({residual, from, m_last.point.x, direction.x});
        return outcome;
    }

    const Setup& m_setup;
    const Settings& m_settings;
    const Point& m_point;
    const BarrierSubproblem& m_subproblem;
    const NewtonSystem& m_system;
    Search& m_search;
    double m_rounding;
    Move m_last;
    double m_lastViolation = notANumber;
};

/// φ of the stacked point (x, v).
std::function<double(Evaluator&, const Vector&)> objectiveAlongStep(const BarrierSubproblem& subproblem) {
    return [problem = subproblem.problem, mu = subproblem.mu](Evaluator& evaluator, const Vector& unknowns) {
        Point point;
        point.x = unknowns.head(evaluator.problem().variableCount());
        evaluator.values(point);
        return problem.objective(point, unknowns.tail(unknowns.size() - point.x.size()), mu);
    };
}

} // namespace

FilterEntry entryAt(const Settings& settings, const Point& point, const BarrierSubproblem& subproblem,
                    const Vector& v) {
    const FilterPair pair = subproblem.pairAt(point, v);
    return {pair,
            {(1.0 - settings.gammaTheta) * pair.violation, pair.objective - settings.gammaPhi * pair.violation +
                                                               roundingOfObjective(point, subproblem, pair.objective)}};
}

std::vector<Check> objectionsOf(const Filter& filter, const FilterPair& pair) {
    if (const Check isTooFar = compare("θ", pair.violation, ">", "θₘₐₓ", filter.maxViolation); isTooFar.holds) {
        return {isTooFar};
    }
    if (const FilterEntry* entry = filter.forbidding(pair)) {
        return {compare("θ", pair.violation, ">", "a corner's θ", entry->corner.violation),
                compare("φ", pair.objective, ">", "that corner's φ", entry->corner.objective)};
    }
    return {};
}

Search searchLine(const Setup& setup, const Point& point, const BarrierSubproblem& subproblem,
                  const NewtonSystem& system, const Direction& direction, const MaxStep& maxStep) {
    const Settings& settings = setup.settings;
    Search search;
    search.iterate = entryAt(settings, point, subproblem, subproblem.v);
    const FilterPair& pair = search.iterate.pair;
    search.slope = direction.slope;
    search.minAlpha = minStepLength(settings, subproblem.filter, pair.violation, direction.slope);
    search.isTiny = isTinyBeside(direction.x, point.x) && isTinyBeside(direction.v, subproblem.v) &&
                    pair.violation <= maxViolationOfTinyStep;
    search.log.begin(setup.context, [&] {
        return LineSearch{objectiveAlongStep(subproblem),
                          pair.objective,
                          settings.etaPhi * direction.slope,
                          maxStep.primal.alpha,
                          {{"step", stacked({point.x, subproblem.v}), stacked({direction.x, direction.v})}}};
    });
    FilterLineSearch lineSearch(setup, point, subproblem, system, search);
    const Backtracking rule{.first = maxStep.primal.alpha, .maxTrials = maxHalvings, .minMove = search.minAlpha};
    const std::optional<double> alpha = backtrack(setup.context, rule, [&](double length) {
        const Trial::Outcome outcome = lineSearch.attempt({direction, maxStep, length, {}, {}}, length, 0);
        return outcome == Trial::Outcome::Accepted ||
               (length == rule.first && outcome != Trial::Outcome::Undefined && lineSearch.correct());
    });
    if (alpha && search.accepted && !settings.correctsFully) { // A-6 moves the multipliers along the plain direction
        search.accepted->direction.u = direction.u;
        search.accepted->direction.z = direction.z;
        search.accepted->maxStep.dualAlpha = maxStep.dualAlpha;
    }
    return search;
}

} // namespace innerpath::filter
