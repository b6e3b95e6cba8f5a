// The deletion filter of Chinneck, Feasibility and Infeasibility in Optimization (2008), on blocks of constraints.

#include "core/analysis/conflict.h"

#include "core/analysis/repairs.h"
#include "core/judge/convexity.h"
#include "core/judge/feasibility.h"
#include "core/methods/registry.h"
#include "core/proof/global_proof.h"
#include "core/run/narration.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

#include <algorithm>
#include <numeric>

namespace innerpath {
namespace {

constexpr double secondsForSet = 1.0;
constexpr double secondsForRepairs = 2.0;
constexpr Index maxIterationsPerSet = 150;
constexpr std::size_t maxRepairsTried = 24;

/// The problem of meeting only these constraints.
ProblemPtr restrictedTo(const Problem& whole, const IndexList& kept) {
    Problem part;
    part.variables = whole.variables;
    part.graph = whole.graph;
    part.objective = part.graph.constant(0.0);
    for (const Index i : kept) {
        part.constraints.push_back(whole.constraints[i]);
    }
    part.prepare();
    return std::make_shared<const Problem>(std::move(part));
}

/// The search of boxes takes few variables, so those that the constraints do not use are left out.
bool isProvedInfeasible(const Problem& part, const CancelToken& cancel) {
    const std::vector<NodeId> nodes = part.functionNodes();
    const std::vector<int> used = part.graph.inputsOf(nodes);
    if (std::ssize(used) > maxSearchedVariables) {
        return false;
    }
    Problem small;
    small.variables.resize(std::max<std::size_t>(1, used.size()));
    const std::vector<NodeId> copies = small.graph.import(part.graph, nodes, [&](int input) {
        return small.graph.input(static_cast<int>(std::ranges::find(used, input) - used.begin()));
    });
    small.constraints = part.constraints;
    for (std::size_t i = 0; i < small.constraints.size(); ++i) {
        small.constraints[i].node = copies[i + 1];
        small.constraints[i].boundedVariable = noIndex;
    }
    return proveInfeasible(small, cancel);
}

/// Finds a small set of constraints that cannot hold together.
class ConflictSearch {
public:
    ConflictSearch(const Run& run, const CancelToken& cancel)
        : m_problem(run.problem()), m_cancel(cancel),
          m_solver(secondsForSet, cancel, 2), m_starts{run.verdict.x, run.request.start},
          m_set(run.verdict.ruling.contradicting), m_isProved(!m_set.empty()) {
        if (!m_starts[0].allFinite() || run.verdict.ruling.hasDiverged) {
            m_starts.erase(m_starts.begin());
        } else if (m_isProved) { // where the objective has led the run has no meaning
            std::ranges::reverse(m_starts);
        }
        if (m_isProved) {
            return;
        }
        IndexList all(m_problem.constraintCount());
        std::iota(all.begin(), all.end(), 0);
        const bool isLeastInfeasible =
            run.verdict.status == Status::Infeasible && !run.verdict.nudge && &run.method() == &allMethods().front();
        const std::optional<Verdict> verdict =
            isLeastInfeasible ? run.verdict : bestEnding(restrictedTo(m_problem, all));
        if (verdict && isFeasibleEnding(*verdict)) {
            m_feasiblePoint = verdict->x;
            return;
        }
        m_isProved = isProvedInfeasible(*restrictedTo(m_problem, all), cancel);
        if (m_isProved || (verdict && verdict->status == Status::Infeasible)) {
            m_set = std::move(all);
            narrowAt(verdict ? verdict->x : m_starts[0]);
            completeProof();
        }
    }

    /// Empty if none was shown.
    [[nodiscard]] const IndexList& set() const { return m_set; }
    [[nodiscard]] bool isProved() const { return m_isProved; }
    [[nodiscard]] const std::optional<Vector>& feasiblePoint() const { return m_feasiblePoint; }
    /// The most promising first.
    [[nodiscard]] const std::vector<Vector>& starts() const { return m_starts; }

private:
    /// A feasible one from any start, or else an infeasible one.
    std::optional<Verdict> bestEnding(const ProblemPtr& part) {
        std::optional<Verdict> best;
        for (const Vector& start : m_starts) {
            std::optional<Verdict> verdict =
                m_solver.solve({part, Configuration(allMethods().front()), start}, maxIterationsPerSet);
            if (verdict && verdict->ruling.isFeasible()) {
                return verdict;
            }
            if (verdict && verdict->status == Status::Infeasible && !best) {
                best = std::move(verdict);
            }
        }
        return best;
    }

    /// A proof, once there is one, is never traded for a smaller set.
    bool narrowsTo(IndexList kept) {
        if (kept.empty() || !m_solver.hasRoomFor(m_problem)) {
            return false;
        }
        const ProblemPtr part = restrictedTo(m_problem, kept);
        const std::optional<Verdict> verdict = bestEnding(part);
        if (m_isProved ? verdict && isFeasibleEnding(*verdict) : !verdict || verdict->ruling.isFeasible()) {
            return false;
        }
        const bool isProved = isProvedInfeasible(*part, m_cancel);
        if (m_isProved && !isProved) {
            return false;
        }
        m_set = std::move(kept);
        m_isProved = isProved;
        return true;
    }

    void narrowAt(const Vector& leastInfeasible) {
        m_starts[0] = leastInfeasible;
        // Where the violation is stationary, the constraints that hold play no part in that.
        IndexList violated = m_set;
        const Vector values = Evaluator(m_problem).at(leastInfeasible).c;
        std::erase_if(violated, [&](Index i) { return !m_problem.constraints[i].isEquality && values[i] > 0.0; });
        static_cast<void>(violated.size() < m_set.size() && narrowsTo(violated));
        dropBlocks();
    }

    void dropBlocks() {
        for (std::size_t block = (m_set.size() + 3) / 4; block > 0 && m_solver.hasRoomFor(m_problem); block /= 2) {
            for (std::size_t end = m_set.size(); end > 0; end -= std::min(block, end)) {
                IndexList kept = m_set;
                kept.erase(kept.begin() + static_cast<Index>(end - std::min(block, end)),
                           kept.begin() + static_cast<Index>(end));
                narrowsTo(std::move(kept));
            }
        }
    }

    /// A set may conflict only nearby, while other constraints on its variables rule out the rest.
    void completeProof() {
        const ProblemPtr part = restrictedTo(m_problem, m_set);
        const std::vector<int> used = part->graph.inputsOf(part->functionNodes());
        if (m_isProved || std::ssize(used) > maxSearchedVariables) {
            return;
        }
        IndexList related;
        for (Index i = 0; i < m_problem.constraintCount(); ++i) {
            if (std::ranges::all_of(m_problem.graph.inputsOf({&m_problem.constraints[i].node, 1}),
                                    [&used](int input) { return std::ranges::count(used, input) > 0; })) {
                related.push_back(i);
            }
        }
        if (related.size() > m_set.size() && isProvedInfeasible(*restrictedTo(m_problem, related), m_cancel)) {
            m_set = std::move(related);
            m_isProved = true;
            dropBlocks();
        }
    }

    const Problem& m_problem;
    const CancelToken& m_cancel;
    TrialSolver m_solver;
    std::vector<Vector> m_starts;
    IndexList m_set;
    bool m_isProved;
    std::optional<Vector> m_feasiblePoint;
};

using Roles = std::map<Index, ConstraintRole>;

/// The best first.
std::vector<FoundRepair> repairsOf(const Problem& problem, const ConflictSearch& conflict, const Roles& roles,
                                   const CancelToken& cancel) {
    // The constraint that is violated most at the least infeasible point tends to need the smallest change.
    Evaluator evaluator(problem);
    const Point point = evaluator.at(conflict.starts().front());
    const Vector fractions = violationFractions(evaluator, point, Vector::Zero(point.x.size()));
    IndexList candidates = conflict.set();
    std::ranges::stable_sort(
        candidates, {}, [&](Index i) { return std::pair(reluctanceFor(roles.at(i)), -std::fmax(fractions[i], 0.0)); });
    candidates.resize(std::min(candidates.size(), maxRepairsTried));

    TrialSolver solver(secondsForRepairs, cancel, 2);
    std::vector<FoundRepair> repairs;
    for (const Index i : candidates) {
        if (std::optional<FoundRepair> found = findRepair(problem, i, conflict.starts(), solver)) {
            repairs.push_back(std::move(*found));
        }
    }
    std::ranges::stable_sort(repairs, {}, [&roles](const FoundRepair& found) {
        return std::tuple(found.repair.shift != 0.0, !found.hasObjective,
                          reluctanceFor(roles.at(found.repair.constraint)), found.relativeChange);
    });
    return repairs;
}

/// Of a large set, only the specifications and inequalities are named.
std::string nameSet(const Problem& problem, IndexList set, const Roles& roles) {
    constexpr std::size_t maxNamed = 8;
    std::ranges::stable_sort(set, {}, [&roles](Index i) { return roles.at(i); });
    std::vector<std::string> names;
    Index others = 0;
    Index bounds = 0;
    Index equations = 0;
    for (const Index i : set) {
        const ConstraintRole role = roles.at(i);
        if (set.size() <= maxNamed || (role < ConstraintRole::Bound && names.size() < maxNamed)) {
            names.push_back(nameBriefly(problem, i));
        } else {
            ++(role == ConstraintRole::Equation ? equations : (role == ConstraintRole::Bound ? bounds : others));
        }
    }
    for (const auto& [count, noun] :
         {std::pair(others, "more condition"), std::pair(bounds, "bound"), std::pair(equations, "equation")}) {
        if (count > 0) {
            names.push_back(formatCount(count, noun));
        }
    }
    return listInWords(names);
}

/// The best three, but no change to the model itself where another will do.
std::size_t countOffered(const std::vector<FoundRepair>& repairs, const Roles& roles) {
    const std::size_t likely = std::ranges::count_if(repairs, [&roles](const FoundRepair& found) {
        return found.hasObjective && roles.at(found.repair.constraint) <= ConstraintRole::Bound;
    });
    return std::min<std::size_t>(3, likely > 0 ? likely : repairs.size());
}

std::string describeRepairs(std::span<const FoundRepair> repairs) {
    if (repairs.empty()) {
        return " No change to a single one of them was found that makes the whole problem feasible.";
    }
    std::string text = repairs.size() == 1 ? " One change is enough: " : " Each of these changes is enough: ";
    for (const FoundRepair& found : repairs) {
        text += found.sentence + (&found == &repairs.back() ? "." : "; ");
    }
    return text + (std::ranges::all_of(repairs, &FoundRepair::isLeast)
                       ? ""
                       : " A local search found this, so a smaller change may be enough elsewhere.");
}

std::string describeSet(const Problem& problem, const ConflictSearch& conflict, const Roles& roles) {
    const std::string names = nameSet(problem, conflict.set(), roles);
    const std::string together = conflict.set().size() > 1 ? " together" : "";
    if (conflict.isProved()) {
        return "It is proved that " + names + " cannot hold" + together + ".";
    }
    return "No point was found that meets " + names + together +
           (recogniseConvexity(*restrictedTo(problem, conflict.set())).hasConvexFeasibleSet
                ? ". This conflict is not proved. But the constraints are convex, so another start is unlikely to help."
                : ". This conflict is only local: it is not proved.");
}

/// Nothing if no run could start there.
std::optional<Finding> feasibleAfterAll(const Run& run, const Vector& x) {
    if (!std::isfinite(Evaluator(run.problem()).at(x).f)) {
        return std::nullopt;
    }
    return Finding{"better-point", run.lastIteration(),
                   "A feasible point exists. A search that ignores the objective found " + formatPoint(x) + ".",
                   Remedy{"Start from there", {}, {}, x}, x};
}

} // namespace

std::optional<Finding> findConflict(const Run& run, bool isKnownInfeasible, const CancelToken& cancel) {
    const Problem& problem = run.problem();
    const Verdict& verdict = run.verdict;
    if (verdict.status == Status::NotApplicable ||
        (!isKnownInfeasible && (verdict.ruling.isFeasible() || verdict.undefined))) {
        return std::nullopt;
    }
    const ConflictSearch conflict(run, cancel);
    if (const std::optional<Vector>& x = conflict.feasiblePoint()) {
        return feasibleAfterAll(run, *x);
    }
    if (conflict.set().empty()) {
        return std::nullopt;
    }
    Roles roles;
    for (const Index i : conflict.set()) {
        roles[i] = roleOf(problem, i);
    }
    std::vector<FoundRepair> repairs = repairsOf(problem, conflict, roles, cancel);
    if (!repairs.empty() && repairs.front().repair.shift == 0.0 && !conflict.isProved()) {
        return feasibleAfterAll(run, repairs.front().repair.x);
    }
    std::erase_if(repairs, [](const FoundRepair& found) { return found.repair.shift == 0.0; }); // a gap below `tol`

    const std::size_t offered = countOffered(repairs, roles);
    Finding finding{.kind = std::string(conflictKind),
                    .iteration = run.lastIteration(),
                    .message =
                        describeSet(problem, conflict, roles) + describeRepairs(std::span(repairs).first(offered)),
                    .constraints = conflict.set(),
                    .isProved = conflict.isProved()};
    for (FoundRepair& found : repairs) {
        if (finding.repairs.size() >= offered) {
            found.repair.remedy.reset();
        }
        finding.repairs.push_back(std::move(found.repair));
    }
    finding.remedy = finding.repairs.empty() ? std::nullopt : finding.repairs.front().remedy;
    return finding;
}

} // namespace innerpath
