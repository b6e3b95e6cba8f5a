#include "core/picture/landscape.h"

#include "core/math/parallel.h"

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

/// They crowd towards the best values: the lowest, or with `sign` −1 the highest.
std::vector<double> levelsOf(std::vector<double> values, double sign, double roundness) {
    double least = infinity;
    for (double& value : values) {
        value *= sign;
        least = std::isfinite(value) ? std::min(least, value) : least;
    }
    std::vector<double> levels = quantileLevels(std::move(values));
    std::ranges::transform(levels, roundLevels(levels, least), levels.begin(),
                           [=](double level, double round) { return sign * std::lerp(level, round, roundness) + 0.0; });
    std::ranges::sort(levels);
    return levels;
}

/// It fades in as the undefined fraction of the view grows, so that it does not flicker.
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

std::vector<Curve> curvesOf(const LandscapeRequest& request, SlicedProblem& sliced, int width, int height,
                            const CancelToken& cancel) {
    const int cell = std::max(4, width / 260);
    const int columns = std::max(8, width / cell);
    const int rows = std::max(8, height / cell);
    std::vector<Curve> curves = traceCurves(*request.problem, sliced, request.slice, request.window, columns, rows,
                                            request.model, request.extras, cancel);
    if (request.change && request.slice.vertical != noIndex) {
        const std::vector<Curve> moved =
            traceMovedLevel(sliced, *request.change, request.model, request.window, columns, rows, cancel);
        curves.insert(curves.begin(), moved.begin(), moved.end());
    }
    return curves;
}

struct Coarseness {
    int stride = 1; ///< device pixels to one of the picture's
    Sampling sampling = Sampling::EachPixel;
};

/// The functions are sampled more thinly first, since the lines then stay sharp.
Coarseness draftOf(const LandscapeRequest& request, const BlockTape& tape) {
    // In lane operations, of which shading a pixel takes about 15.
    constexpr double unnoticed = 2e7;
    constexpr double budget = 6e7;
    const double pixels = static_cast<double>(request.width) * request.height;
    const int affordable = static_cast<int>(std::ceil(std::sqrt((0.25 * tape.cost() + 15.0) * pixels / budget)));
    return {std::max(affordable, request.minDraftStride),
            (tape.cost() + 15.0) * pixels > unnoticed ? Sampling::EverySecond : Sampling::EachPixel};
}

} // namespace

MeritModel violationModel(const Problem& problem) {
    MeritModel model{
        .name = "violation (2-norm)", .form = MeritModel::Form::Violation, .objectiveWeight = 0.0, .normWeight = 1.0};
    for (Index i = 0; i < problem.constraintCount(); ++i) {
        model.terms.push_back(
            {.constraint = i,
             .inNorm = problem.constraints[i].isEquality ? MeritTerm::InNorm::Whole : MeritTerm::InNorm::NegativePart});
    }
    return model;
}

MeritModel lagrangianModel(const Vector& multipliers) {
    MeritModel model{.name = "Lagrangian", .form = MeritModel::Form::Lagrangian};
    for (Index i = 0; i < multipliers.size(); ++i) {
        model.terms.push_back({.constraint = i, .linear = -multipliers[i]});
    }
    return model;
}

MeritModel barrierModel(const Problem& problem, double mu) {
    const bool hasMu = mu > 0.0 && std::isfinite(mu);
    if (problem.inequalities.empty()) {
        return {.name = "objective (no inequalities)"};
    }
    MeritModel model{.name = hasMu ? "barrier function" : "objective (no μ here)", .form = MeritModel::Form::Barrier};
    for (const Index i : problem.inequalities) {
        model.terms.push_back({.constraint = i, .barrier = hasMu ? mu : 0.0, .mustBePositive = true});
    }
    return model;
}

std::optional<MeritModel> standInFor(const MeritModel& model, const Problem& problem, SlicedProblem& sliced,
                                     const Window& window) {
    constexpr int side = 48;
    constexpr int minDefined = 6;
    if (std::ranges::none_of(model.terms, &MeritTerm::mustBePositive)) {
        return std::nullopt;
    }
    const NodeId node = sliced.merit(model).value;
    const bool isGraph = problem.variableCount() == 1;
    const std::vector<Grid> grids = sliced.sample({&node, 1}, window, isGraph ? side * side : side, isGraph ? 1 : side);
    const auto isDefined = [](double value) { return std::isfinite(value); };
    return std::ranges::count_if(grids.front().values, isDefined) < minDefined ? std::optional(violationModel(problem))
                                                                               : std::nullopt;
}

bool LandscapeRequest::showsSameAs(const LandscapeRequest& other) const {
    const auto isSameLevel = [](const ConstraintLevel& left, const ConstraintLevel& right) {
        return left.constraint == right.constraint && left.level == right.level && left.isBand == right.isBand;
    };
    return problem == other.problem && slice == other.slice && window == other.window && width == other.width &&
           height == other.height && model == other.model && style == other.style &&
           wantsOutlines == other.wantsOutlines && change == other.change && roundness == other.roundness &&
           (problem->annotations.empty() || isSame(start, other.start)) &&
           std::ranges::equal(extras.levels, other.extras.levels, isSameLevel) &&
           isSame(extras.linearisedAt, other.extras.linearisedAt) &&
           extras.objectiveLevel == other.extras.objectiveLevel;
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
    const std::array nodes = {sliced.merit(standIn.value_or(request.model)).value, sliced.minInequality(),
                              sliced.functions().front()};
    const BlockTape tape(sliced.graph(), nodes);

    const Coarseness coarseness = quality == Quality::Draft ? draftOf(request, tape) : Coarseness();
    const int stride = coarseness.stride;
    landscape.isDraft = stride > 1 || coarseness.sampling != Sampling::EachPixel;
    const int width = std::max(2, request.width / stride);
    const int height = std::max(2, request.height / stride);

    // The lattice is fixed in the window, so the levels follow the function smoothly.
    const int lattice = std::clamp(width, 16, 97);
    std::vector<Grid> grids;
    if (isGraph) {
        landscape.profile =
            sliced.sample(std::span(nodes).first(1), request.window, std::max(2, request.width), 1).front().values;
    } else {
        grids = sliced.sample(nodes, request.window, lattice, lattice, cancel);
        landscape.levels = levelsOf(grids[0].values, request.model.isMaximised() ? -1.0 : 1.0, request.roundness);
        landscape.backdrop = backdropOf(grids[0], grids[2], request.style);
    }

    const auto addLines = [&] {
        if (!isGraph && request.roundness == 1.0) {
            const double unit = request.style.lineWidth; // about one logical pixel
            landscape.levelLabels =
                labelLevels(grids[0], landscape.levels, {24.0 * unit / request.width, 11.0 * unit / request.height});
        }
        landscape.curves = curvesOf(request, sliced, width, height, cancel);
    };
    if (request.wantsOutlines) {
        landscape.outlines =
            traceOutlines(sliced.sample(nodes, request.window, std::min(width, 1200), std::min(height, 1200), cancel),
                          landscape.levels, landscape.backdrop);
        addLines();
        return landscape;
    }
    GroundStyle style = request.style;
    style.lineWidth /= static_cast<float>(stride);
    style.hatchSpacing = std::max(4, style.hatchSpacing / stride);
    forEachInParallel(2, [&](std::size_t part) {
        if (part == 0) {
            landscape.ground = shadeGround(tape, request.window, width, height, landscape.levels, landscape.backdrop,
                                           style, coarseness.sampling, cancel);
        } else {
            addLines();
        }
    });
    return landscape;
}

} // namespace innerpath
