#include "core/picture/landscape.h"

#include <algorithm>

namespace innerpath {
namespace {

bool isSame(const Vector& left, const Vector& right) {
    return left.size() == right.size() && left == right;
}

GroundOutlines traceOutlines(const std::vector<Grid>& grids, const std::vector<double>& levels,
                             const Backdrop& backdrop) {
    GroundOutlines outlines;
    Grid undefined = grids[0];
    std::ranges::transform(undefined.values, undefined.values.begin(),
                           [](double value) { return std::isnan(value) ? 1.0 : -1.0; });
    for (const double level : backdrop.levels) {
        std::ranges::move(traceLevel(grids[2], level, &undefined), std::back_inserter(outlines.backdropLines));
    }
    outlines.bands.push_back(traceRegion(grids[0], {}));
    for (std::size_t i = levels.size(); i-- > 0;) {
        outlines.bands.push_back(traceRegion(grids[0], {-infinity, levels[i]}));
        std::ranges::move(traceLevel(grids[0], levels[i]), std::back_inserter(outlines.levelLines));
    }
    outlines.infeasible = traceRegion(grids[1], {-infinity, -std::numeric_limits<double>::min()});
    return outlines;
}

/// It fades in as the undefined share of the view grows, so that it does not flicker.
Backdrop backdropOf(const Grid& field, const Grid& objective, const GroundStyle& style) {
    constexpr Interval fading{0.1, 0.25};
    std::vector<double> samples;
    for (std::size_t i = 0; i < field.values.size(); ++i) {
        if (std::isnan(field.values[i]) && std::isfinite(objective.values[i])) {
            samples.push_back(objective.values[i]);
        }
    }
    const double strength =
        fading.fractionOf(static_cast<double>(samples.size()) / static_cast<double>(field.values.size()));
    Backdrop backdrop{{}, style.lineOpacity * static_cast<float>(std::clamp(strength, 0.0, 1.0))};
    const std::vector<double> levels = strength > 0.0 ? quantileLevels(std::move(samples)) : std::vector<double>();
    for (std::size_t i = 0; i < levels.size(); i += 2) {
        backdrop.levels.push_back(levels[i]);
    }
    return backdrop;
}

} // namespace

MeritModel surfaceModel(Surface surface, const Problem& problem, const MeritModel& merit, const Vector& multipliers) {
    if (surface == Surface::Merit) {
        return merit;
    }
    MeritModel model;
    if (surface == Surface::Violation) {
        model = {.name = "violation (2-norm)",
                 .form = MeritModel::Form::Violation,
                 .objectiveWeight = 0.0,
                 .normWeight = 1.0};
    } else if (surface == Surface::Lagrangian) {
        model = {.name = "Lagrangian", .form = MeritModel::Form::Lagrangian};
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
    const NodeId node = sliced.merit(model).value;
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
           wantsOutlines == other.wantsOutlines && change == other.change &&
           (problem->annotations.empty() || isSame(start, other.start)) &&
           std::ranges::equal(extras.levels, other.extras.levels, isSameLevel) &&
           isSame(extras.linearisedAt, other.extras.linearisedAt);
}

Landscape computeLandscape(const LandscapeRequest& request, Quality quality, const CancelToken& cancel) {
    Landscape landscape;
    landscape.request = request;
    const Problem& problem = *request.problem;
    SlicedProblem sliced(problem, request.slice, request.start);
    const bool isGraph = request.slice.vertical == noIndex;
    const std::optional<MeritModel> standIn =
        isGraph ? standInFor(request.model, problem, sliced, request.window) : std::nullopt;
    landscape.showsViolation = standIn.has_value();
    const std::array nodes = {sliced.merit(standIn.value_or(request.model)).value, sliced.leastInequality(),
                              sliced.functions().front()};
    const BlockTape tape(sliced.graph(), nodes);

    constexpr double draftBudget = 1.2e8; // lane operations
    const double work = (tape.cost() + 15.0) * request.width * request.height;
    const int stride = quality == Quality::Draft ? static_cast<int>(std::ceil(std::sqrt(work / draftBudget))) : 1;
    landscape.isDraft = stride > 1;
    const int width = std::max(2, request.width / stride);
    const int height = std::max(2, request.height / stride);

    // The lattice is fixed in the window, so the levels follow the function smoothly.
    const int lattice = std::clamp(width, 16, 97);
    if (isGraph) {
        landscape.profile =
            sliced.sample(std::span(nodes).first(1), request.window, std::max(2, request.width), 1).front().values;
    } else {
        const std::vector<Grid> grids = sliced.sample(nodes, request.window, lattice, lattice, cancel);
        landscape.levels = quantileLevels(grids[0].values);
        const double unit = request.style.lineWidth; // about one logical pixel
        landscape.levelLabels =
            labelLevels(grids[0], landscape.levels, {24.0 * unit / request.width, 11.0 * unit / request.height});
        landscape.backdrop = backdropOf(grids[0], grids[2], request.style);
    }

    if (request.wantsOutlines) {
        landscape.outlines =
            traceOutlines(sliced.sample(nodes, request.window, std::min(width, 1200), std::min(height, 1200), cancel),
                          landscape.levels, landscape.backdrop);
    } else {
        GroundStyle style = request.style;
        style.lineWidth /= static_cast<float>(stride);
        style.hatchSpacing = std::max(4, style.hatchSpacing / stride);
        landscape.ground =
            shadeGround(tape, request.window, width, height, landscape.levels, landscape.backdrop, style, cancel);
    }
    const int cell = std::max(4, width / 260);
    landscape.curves = traceCurves(problem, sliced, request.slice, request.window, std::max(8, width / cell),
                                   std::max(8, height / cell), request.model, request.extras, cancel);
    if (request.change && !isGraph) {
        const std::vector<Curve> moved = traceMovedLevel(sliced, *request.change, request.model, request.window,
                                                         std::max(8, width / cell), std::max(8, height / cell), cancel);
        landscape.curves.insert(landscape.curves.begin(), moved.begin(), moved.end());
    }
    return landscape;
}

} // namespace innerpath
