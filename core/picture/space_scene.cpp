#include "core/picture/space_scene.h"

#include "core/math/least_squares.h"
#include "core/picture/landscape.h"

#include <algorithm>

namespace innerpath {
namespace {

bool hasSameSpace(const SpaceRequest& now, const SpaceRequest& before) {
    return now.problem->hasSameFunctions(*before.problem) && now.slice.horizontal == before.slice.horizontal &&
           now.slice.vertical == before.slice.vertical && now.third == before.third && now.ranges == before.ranges &&
           now.surfaceStyle == before.surfaceStyle;
}

bool hasSameSurfaces(const SpaceRequest& now, const SpaceRequest& before) {
    Slice moved = now.slice;
    moved.through[now.third] = before.slice.through[now.third];
    return moved == before.slice;
}

void addLine(const std::vector<SpacePoint>& points, const Rgba& colour, float width, SpaceScene& scene) {
    for (std::size_t i = 1; i < points.size(); ++i) {
        Stroke stroke{points[i - 1], points[i], colour, width};
        if (stroke.from != stroke.to && scene.box.clip(stroke.from, stroke.to)) {
            scene.lines.strokes.push_back(stroke);
        }
    }
}

/// On a graph, a step is drawn draped over the surface.
void addDraped(const SpaceLine& line, FieldSheet& sheet, SpaceScene& scene) {
    const Slice& slice = scene.request.slice;
    const std::array<Interval, 3>& ranges = scene.box.ranges;
    std::vector<SpacePoint> points;
    for (std::size_t i = 0; i < line.points.size(); ++i) {
        const PlanePoint to = slice.project(line.points[i]);
        const PlanePoint from = slice.project(line.points[i > 0 ? i - 1 : 0]);
        const double length = std::hypot((to.x - from.x) / ranges[0].width(), (to.y - from.y) / ranges[1].width());
        const int pieces = std::isfinite(length) && line.points.size() < 2000
                               ? static_cast<int>(std::min(80.0 * length, 160.0)) + 1
                               : 1;
        for (int piece = 1; piece < pieces; ++piece) {
            const double fraction = static_cast<double>(piece) / pieces;
            points.push_back(sheet.lifted({std::lerp(from.x, to.x, fraction), std::lerp(from.y, to.y, fraction)}));
        }
        points.push_back(sheet.lifted(to));
        scene.liftedPoints.push_back(points.back());
    }
    addLine(points, line.colour, line.width, scene);
}

/// Where two independent linearised equalities hold together: the line that every Newton step must end on.
void addLinearisedLine(SpaceScene& scene) {
    const SpaceRequest& request = scene.request;
    const Problem& problem = *request.problem;
    const Point point = Evaluator(problem).at(request.linearisedAt);
    RowSpace space;
    space.factor(point.jacobian(problem.equalities, Eigen::indexing::all));
    if (problem.variableCount() != 3 || space.rank() != 2) {
        return;
    }
    const Vector nearest = point.x - space.pseudoInverse() * Vector(point.c(problem.equalities));
    const Vector farOut = 1e3 *
                          std::max({request.ranges[0].width(), request.ranges[1].width(), request.ranges[2].width()}) *
                          space.nullBasis().col(0);
    SpacePoint from = scene.place(nearest - farOut);
    SpacePoint to = scene.place(nearest + farOut);
    if (scene.box.clip(from, to)) {
        addLine({from, to}, request.annotation, 2.0F, scene);
        scene.labelledLines.insert(scene.labelledLines.begin(), {"linearised equalities", {from, to}});
    }
}

void addAnnotations(SlicedProblem& sliced, FieldSheet* graph, SpaceScene& scene) {
    const SpaceRequest& request = scene.request;
    const Window window{request.ranges[0], request.ranges[1]};
    for (const Curve& curve : traceCurves(*request.problem, sliced, request.slice, window, 90, 90, {}, {}, {})) {
        for (const Polyline& line : curve.kind == Curve::Kind::Annotation ? curve.lines : std::vector<Polyline>()) {
            SpaceLine points{{}, request.annotation, 1.3F};
            for (const PlanePoint& point : line) {
                points.points.push_back(request.slice.lift(point, request.slice.through));
            }
            if (graph != nullptr) {
                addDraped(points, *graph, scene);
            }
            std::vector<SpacePoint> placed(points.points.size());
            std::ranges::transform(points.points, placed.begin(), [&](const Vector& x) { return scene.place(x); });
            if (graph == nullptr) {
                addLine(placed, {points.colour[0], points.colour[1], points.colour[2], 0.5F}, 1.0F, scene);
            }
            scene.labelledLines.emplace_back(curve.label, std::move(placed));
        }
    }
}

} // namespace

SpacePoint SpaceScene::place(const Vector& x) const {
    const PlanePoint point = request.slice.project(x);
    if (request.third != noIndex) {
        return {point.x, point.y, x[request.third]};
    }
    const auto distance = [&](const SpacePoint& other) {
        return std::abs(other.x() - point.x) + std::abs(other.y() - point.y);
    };
    const auto nearest = std::ranges::min_element(liftedPoints, {}, distance);
    return {point.x, point.y, nearest == liftedPoints.end() ? box.ranges[2].lower : nearest->z()};
}

SpaceScene buildSpaceScene(const SpaceRequest& request, const SpaceScene* earlier, const CancelToken& cancel) {
    const Problem& problem = *request.problem;
    const bool isGraph = request.third == noIndex;
    const bool isSameSpace = earlier != nullptr && hasSameSpace(request, earlier->request);
    SpaceScene scene{
        request, {}, std::make_shared<const ConstraintSurfaces>(), std::make_shared<const SpaceModel>(), {}, {}, {}};

    SlicedProblem sliced(problem, request.slice, request.start);
    const Window window{request.ranges[0], request.ranges[1]};
    const std::optional<MeritModel> standIn = standInFor(request.model, problem, sliced, window);
    scene.showsViolation = standIn.has_value();
    FieldSheet sheet(problem, sliced, standIn.value_or(request.model), window,
                     isGraph ? (request.isCoarse ? 44 : 132) : (request.isCoarse ? 30 : 60));
    scene.box = SpaceBox::around({request.ranges[0], request.ranges[1], isGraph ? sheet.heights() : request.ranges[2]},
                                 isGraph);
    const bool hasSlice =
        !isGraph && request.showsSlice && request.ranges[2].contains(request.slice.through[request.third]);
    if (isSameSpace && request.slice == earlier->request.slice && request.model == earlier->request.model &&
        request.showsSlice == earlier->request.showsSlice && request.isCoarse == earlier->request.isCoarse) {
        scene.sheet = earlier->sheet;
    } else if (isGraph || hasSlice) {
        scene.sheet = std::make_shared<const SpaceModel>(
            isGraph ? sheet.graph(request.sheetStyle)
                    : sheet.flat(request.slice.through[request.third], request.sheetStyle));
    }
    if (!isGraph && isSameSpace && hasSameSurfaces(request, earlier->request)) {
        scene.surfaces = earlier->surfaces;
    } else if (!isGraph) {
        SlicedProblem solid(problem, {request.slice.horizontal, request.slice.vertical, request.third},
                            request.slice.through, request.start);
        scene.surfaces = std::make_shared<const ConstraintSurfaces>(
            meshConstraints(problem, solid, scene.box, request.surfaceStyle, cancel));
    }

    if (request.touchedAt.size() > 0 && scene.box.contains(scene.place(request.touchedAt))) {
        SlicedProblem solid(problem, {request.slice.horizontal, request.slice.vertical, request.third},
                            request.touchedAt, request.start);
        scene.levelSurface = meshLevelSurface(solid, scene.box, scene.place(request.touchedAt), request.surfaceStyle);
    }

    for (const SpaceLine& line : request.lines) {
        if (isGraph) {
            addDraped(line, sheet, scene);
            continue;
        }
        std::vector<SpacePoint> points(line.points.size());
        std::ranges::transform(line.points, points.begin(), [&](const Vector& x) { return scene.place(x); });
        addLine(points, line.colour, line.width, scene);
    }
    if ((isGraph || hasSlice) && request.showsAnnotations && !problem.annotations.empty()) {
        addAnnotations(sliced, isGraph ? &sheet : nullptr, scene);
    }
    if (!isGraph && request.linearisedAt.size() > 0) {
        addLinearisedLine(scene);
    }
    return scene;
}

} // namespace innerpath
