#include "core/proof/global_proof.h"

#include "core/proof/feasible_box.h"

namespace innerpath {
namespace {

constexpr Index budgetOfProof = 400'000;

} // namespace

/// If there were such points, the lowest would be a Fritz John point, or lie where a function is not smooth. That needs
/// a bounded region, unless the formulas themselves rule out every point.
bool proveNothingBelow(const Problem& problem, double objective, const CancelToken& cancel) {
    const std::optional<Enclosures> region = encloseFeasibleSet(problem, objective);
    if (!region || !isBoundedBox(*region)) {
        return !region;
    }
    const BoxSearchResult result =
        searchBoxes(problem, {BoxSearchRequest::Goal::NoPoint, *region, objective, budgetOfProof}, cancel);
    return result.zeros.empty() && result.undecided.empty();
}

bool proveInfeasible(const Problem& problem, const CancelToken& cancel) {
    Problem leftmost = problem;
    leftmost.objective = leftmost.graph.input(0);
    leftmost.prepare();
    return proveNothingBelow(leftmost, infinity, cancel);
}

std::vector<KktPoint> kktPointsBelow(const Problem& problem, double objective, const CancelToken& cancel) {
    const std::optional<Enclosures> region = encloseFeasibleSet(problem, objective);
    if (!region || !isBoundedBox(*region)) {
        return {};
    }
    return findKktPoints(problem, {BoxSearchRequest::Goal::AllKktPoints, *region, objective, budgetOfProof}, cancel)
        .points;
}

} // namespace innerpath
