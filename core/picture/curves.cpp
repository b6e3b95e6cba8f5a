#include "core/picture/curves.h"

#include "core/picture/contours.h"

#include <algorithm>

namespace innerpath {
namespace {

using Kind = Curve::Kind;

/// Whether a slack's wall is visibly apart from its constraint: by more than a quarter of a cell, somewhere along it.
bool standsApart(const Grid& slack, const Grid& constraint) {
    int between = 0;
    for (std::size_t i = 0; i < slack.values.size(); ++i) {
        between += slack.values[i] * constraint.values[i] < 0.0 ? 1 : 0;
    }
    return between > (slack.columns + slack.rows) / 6;
}

bool isOffItsConstraint(const MeritTerm& term) {
    const auto differ = [&term](double base, double anchor) {
        return std::abs(base - term.scale * anchor) > 1e-12 * std::abs(base);
    };
    return term.mustBePositive &&
           (differ(term.base.start, term.anchor.start) || differ(term.base.end, term.anchor.end));
}

/// `gridOf` gives a constraint's samples, or null if it is not drawn.
void addShiftedBoundaries(SlicedProblem& sliced, const MeritModel& merit,
                          const std::function<const Grid*(Index)>& gridOf, const CancelToken& cancel,
                          std::vector<Curve>& curves) {
    const std::vector<NodeId> slacks = sliced.merit(merit).slacks;
    std::vector<const Grid*> walls; // that lie on their constraints, and then the others
    std::vector<NodeId> shifted;
    IndexList constraints;
    for (std::size_t i = 0; i < slacks.size(); ++i) {
        const MeritTerm& term = merit.terms[i];
        if (const Grid* const grid = gridOf(term.constraint); grid != nullptr && isOffItsConstraint(term)) {
            shifted.push_back(slacks[i]);
            constraints.push_back(term.constraint);
        } else if (grid != nullptr && term.mustBePositive && term.scale > 0.0) {
            walls.push_back(grid);
        }
    }
    if (shifted.empty()) {
        return;
    }
    const Grid& shape = *gridOf(constraints.front());
    const std::vector<Grid> grids = sliced.sample(shifted, shape.window, shape.columns, shape.rows, cancel);
    std::ranges::transform(grids, std::back_inserter(walls), [](const Grid& grid) { return &grid; });
    for (std::size_t i = 0; i < grids.size(); ++i) {
        if (standsApart(grids[i], *gridOf(constraints[i]))) {
            std::vector<const Grid*> others = walls;
            std::erase(others, &grids[i]);
            const std::vector<Polyline> lines = traceLevel(grids[i], 0.0);
            curves.push_back({Kind::ShiftedBoundary, constraints[i], {}, lines, partsWithin(lines, others)});
        }
    }
}

void addLinearised(const Problem& problem, const Slice& slice, const Window& window, const CurveExtras& extras,
                   const IndexList& visible, std::vector<Curve>& curves) {
    const Point point = Evaluator(problem).at(extras.linearisedAt);
    for (const Index i : visible) {
        const Constraint& constraint = problem.constraints[i];
        if (constraint.isAffine) {
            continue; // it would lie on the constraint itself
        }
        Grid corners{window, 2, 2, {}};
        for (int corner = 0; corner < 4; ++corner) {
            const Vector x = slice.lift(corners.position(corner % 2, corner < 2 ? 0 : 1), slice.through);
            corners.values.push_back(point.c[i] + point.jacobian.row(i).dot(x - point.x));
        }
        curves.push_back({Kind::Linearised, i, problem.numberedTitle(i), traceLevel(corners, 0.0)});
    }
}

void addAnnotations(const Problem& problem, SlicedProblem& sliced, const Slice& slice, const Grid& shape,
                    bool showsStarts, std::vector<Curve>& curves) {
    for (const Annotation& annotation : problem.annotations) {
        if (annotation.kind == Annotation::Kind::Label) {
            Vector position = slice.through;
            for (Index j = 0; j < position.size(); ++j) {
                const NodeId coordinate = sliced.annotation(annotation.position[j]);
                position[j] = sliced.graph().isConstant(coordinate) ? sliced.graph()[coordinate].value : notANumber;
            }
            curves.push_back({Kind::Label, noIndex, annotation.text, {{slice.project(position)}}});
        } else if (annotation.kind != Annotation::Kind::Starts || showsStarts) {
            const std::array nodes = {sliced.annotation(annotation.curve), sliced.annotation(annotation.condition)};
            const std::vector<Grid> grids = sliced.sample(nodes, shape.window, shape.columns, shape.rows);
            if (annotation.kind == Annotation::Kind::Curve) {
                curves.push_back({Kind::Annotation, noIndex, annotation.text, traceLevel(grids[0], 0.0, &grids[1])});
            } else {
                const Kind kind = annotation.kind == Annotation::Kind::Starts ? Kind::Starts : Kind::Region;
                curves.push_back({kind, noIndex, annotation.text, traceRegion(grids[1], {0.0, infinity})});
            }
        }
    }
}

} // namespace

std::vector<Curve> traceCurves(const Problem& problem, SlicedProblem& sliced, const Slice& slice, const Window& window,
                               int columns, int rows, const MeritModel& merit, const CurveExtras& extras,
                               const CancelToken& cancel) {
    IndexList visible = sliced.visibleConstraints();
    // The first few of many inequalities would mislead, so the edge of all of them stands in.
    const bool showsEdge = visible.size() == SlicedProblem::maxVisible && problem.inequalities.size() > visible.size();
    std::erase_if(visible, [&](Index i) { return showsEdge && !problem.constraints[i].isEquality; });
    std::vector<NodeId> nodes;
    for (const Index i : visible) {
        nodes.push_back(sliced.constraint(i));
    }
    // In the whole plane, a single equality within the inequalities is the feasible set.
    const bool showsFeasibleArc =
        problem.variableCount() == 2 && problem.equalities.size() == 1 && !problem.inequalities.empty();
    if (showsFeasibleArc || showsEdge) {
        nodes.push_back(sliced.minInequality());
    }
    const std::vector<Grid> grids = sliced.sample(nodes, window, columns, rows, cancel);
    const auto gridOf = [&](Index constraint) {
        const auto position = std::ranges::find(visible, constraint);
        return position == visible.end() ? nullptr : &grids[position - visible.begin()];
    };

    std::vector<Curve> curves;
    if (showsEdge) {
        const std::vector<Polyline> edge = traceLevel(grids.back(), 0.0);
        curves.push_back({Kind::Inequality, noIndex, "", edge, edge});
    }
    for (const Index i : visible) {
        const Constraint& constraint = problem.constraints[i];
        curves.push_back({constraint.isEquality ? Kind::Equality : Kind::Inequality, i, problem.numberedTitle(i),
                          traceLevel(*gridOf(i), 0.0)});
        if (!constraint.isEquality) {
            std::vector<const Grid*> others;
            for (std::size_t other = 0; other < visible.size(); ++other) {
                if (visible[other] != i && !problem.constraints[visible[other]].isEquality) {
                    others.push_back(&grids[other]);
                }
            }
            curves.back().edges = partsWithin(curves.back().lines, others);
        } else if (showsFeasibleArc) {
            curves.push_back({Kind::FeasibleArc, i, "", traceLevel(*gridOf(i), 0.0, &grids.back())});
        }
    }
    addShiftedBoundaries(sliced, merit, gridOf, cancel, curves);
    for (const ConstraintLevel& level : extras.levels) {
        if (const Grid* grid = gridOf(level.constraint)) {
            curves.push_back({level.isBand ? Kind::Band : Kind::Level, level.constraint, level.label,
                              level.isBand ? traceRegion(*grid, {0.0, level.level}) : traceLevel(*grid, level.level)});
        }
    }
    if (extras.objectiveLevel) {
        const Grid objective = sliced.sample({sliced.functions().data(), 1}, window, columns, rows, cancel).front();
        curves.push_back({Kind::ObjectiveLevel, noIndex, "", traceLevel(objective, *extras.objectiveLevel)});
    }
    if (extras.linearisedAt.size() > 0) {
        addLinearised(problem, slice, window, extras, visible, curves);
    }
    addAnnotations(problem, sliced, slice, {window, columns, rows, {}}, extras.showsStarts, curves);
    std::erase_if(curves, [](const Curve& curve) { return curve.lines.empty(); });
    std::ranges::stable_sort(curves, {}, &Curve::kind);
    return curves;
}

} // namespace innerpath
