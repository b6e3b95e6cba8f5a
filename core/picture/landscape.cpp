#include "core/picture/landscape.h"

#include <algorithm>

namespace innerpath {
namespace {

bool isSame(const Vector& left, const Vector& right) {
    return left.size() == right.size() && left == right;
}

GroundOutlines traceOutlines(const std::vector<Grid>& grids, const std::vector<double>& levels) {
    GroundOutlines outlines;
    outlines.bands.push_back(traceRegion(grids[0], {}));
    for (std::size_t i = levels.size(); i-- > 0;) {
        outlines.bands.push_back(traceRegion(grids[0], {-infinity, levels[i]}));
        std::ranges::move(traceLevel(grids[0], levels[i]), std::back_inserter(outlines.levelLines));
    }
    outlines.infeasible = traceRegion(grids[1], {-infinity, -std::numeric_limits<double>::min()});
    return outlines;
}

} // namespace

MeritModel surfaceModel(Surface surface, const Problem& problem, const MeritModel& merit, const Vector& multipliers) {
    if (surface == Surface::Merit) {
        return merit;
    }
    MeritModel model;
    if (surface == Surface::Violation) {
        model = {.name = "violation (2-norm)", .objectiveWeight = 0.0, .normWeight = 1.0, .terms = {}};
    } else if (surface == Surface::Lagrangian) {
        model.name = "Lagrangian";
    }
    for (Index i = 0; i < problem.constraintCount() && surface != Surface::Objective; ++i) {
        const MeritTerm::InNorm part =
            problem.constraints[i].isEquality ? MeritTerm::InNorm::Whole : MeritTerm::InNorm::NegativePart;
        model.terms.push_back(surface == Surface::Violation ? MeritTerm{.constraint = i, .inNorm = part}
                                                            : MeritTerm{.constraint = i, .linear = -multipliers[i]});
    }
    return model;
}

std::optional<MeritModel> standInFor(const MeritModel& model, const Problem& problem, SlicedProblem& sliced,
                                     const Window& window) {
    constexpr int side = 48;
    constexpr int leastDefined = 6;
    if (std::ranges::none_of(model.terms, &MeritTerm::isWall)) {
        return std::nullopt;
    }
    const NodeId node = model.build(sliced.graph(), sliced.functions());
    const bool isGraph = problem.variableCount() == 1;
    const std::vector<Grid> grids = sliced.sample({&node, 1}, window, isGraph ? side * side : side, isGraph ? 1 : side);
    const auto isDefined = [](double value) { return std::isfinite(value); };
    return std::ranges::count_if(grids.front().values, isDefined) < leastDefined
               ? std::optional(surfaceModel(Surface::Violation, problem, {}, {}))
               : std::nullopt;
}

bool LandscapeRequest::showsSameAs(const LandscapeRequest& other) const {
    const auto isSameLevel = [](const ConstraintLevel& left, const ConstraintLevel& right) {
        return left.constraint == right.constraint && left.level == right.level && left.isBand == right.isBand;
    };
    return problem == other.problem && slice == other.slice && window == other.window && width == other.width &&
           height == other.height && model == other.model && style == other.style &&
           wantsOutlines == other.wantsOutlines && (problem->annotations.empty() || isSame(start, other.start)) &&
           std::ranges::equal(extras.levels, other.extras.levels, isSameLevel) &&
           isSame(extras.linearisedAt, other.extras.linearisedAt) &&
           isSame(extras.linearisedThrough, other.extras.linearisedThrough);
}

Landscape computeLandscape(const LandscapeRequest& request, Quality quality, const CancelToken& cancel) {
    Landscape landscape;
    landscape.request = request;
    const Problem& problem = *request.problem;
    SlicedProblem sliced(problem, request.slice, request.start);
    const std::optional<MeritModel> standIn = standInFor(request.model, problem, sliced, request.window);
    landscape.showsViolation = standIn.has_value();
    const std::array nodes = {standIn.value_or(request.model).build(sliced.graph(), sliced.functions()),
                              sliced.leastInequality()};
    const BlockTape tape(sliced.graph(), nodes);

    constexpr double draftBudget = 1.2e8; // lane operations
    const double work = (tape.cost() + 15.0) * request.width * request.height;
    const int stride = quality == Quality::Draft ? static_cast<int>(std::ceil(std::sqrt(work / draftBudget))) : 1;
    landscape.isDraft = stride > 1;
    const int width = std::max(2, request.width / stride);
    const int height = std::max(2, request.height / stride);

    // The lattice is fixed in the window, so the levels follow the function smoothly.
    const int lattice = std::clamp(width, 16, 97);
    if (request.slice.vertical == noIndex) {
        landscape.profile =
            sliced.sample(std::span(nodes).first(1), request.window, std::max(2, request.width), 1).front().values;
    } else {
        landscape.levels = quantileLevels(
            sliced.sample(std::span(nodes).first(1), request.window, lattice, lattice, cancel).front().values);
    }

    if (request.wantsOutlines) {
        landscape.outlines =
            traceOutlines(sliced.sample(nodes, request.window, std::min(width, 1200), std::min(height, 1200), cancel),
                          landscape.levels);
    } else {
        GroundStyle style = request.style;
        style.lineWidth /= static_cast<float>(stride);
        style.hatchSpacing = std::max(4, style.hatchSpacing / stride);
        landscape.ground = shadeGround(tape, request.window, width, height, landscape.levels, style, cancel);
    }
    const int cell = std::max(4, width / 260);
    landscape.curves = traceCurves(problem, sliced, request.slice, request.window, std::max(8, width / cell),
                                   std::max(8, height / cell), request.model, request.extras, cancel);
    return landscape;
}

} // namespace innerpath
