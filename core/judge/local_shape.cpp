#include "core/judge/local_shape.h"

#include "core/judge/feasibility.h"
#include "core/judge/valley.h"
#include "core/math/least_squares.h"

#include <algorithm>
#include <functional>
#include <numeric>

namespace innerpath {
namespace {

constexpr std::size_t maxDirections = 3;

/// An inequality without a multiplier may be left, so it must not narrow the directions.
IndexList stronglyActiveConstraints(const Problem& problem, const Point& point, const Nearness& nearness) {
    const Vector multiplierTerms = nearness.multipliers.cwiseProduct(termSizes(point, nearness.lengths));
    IndexList held = nearness.binding;
    std::erase_if(held, [&](Index i) {
        return !problem.constraints[i].isEquality && multiplierTerms[i] <= 1e-7 * nearness.variation;
    });
    return held;
}

/// Moves along the held constraints, each as long as the variables' lengths: those of least curvature, if that is
/// negative or small or any will do, and their sum.
std::vector<Vector> doubtfulDirections(Evaluator& evaluator, const Point& point, const Nearness& nearness,
                                       const IndexList& held, bool takesAny) {
    Matrix rows = point.jacobian(held, Eigen::indexing::all) * nearness.lengths.asDiagonal();
    for (Index row = 0; row < rows.rows(); ++row) {
        rows.row(row).stableNormalize(); // leaves a zero row alone
    }
    RowSpace space;
    space.factor(rows);
    std::vector<Vector> directions;
    Matrix hessian;
    if (space.nullBasis().cols() == 0 || !evaluator.hessian(point.x, nearness.multipliers, hessian)) {
        return directions;
    }
    const Matrix tangents = nearness.lengths.asDiagonal() * space.nullBasis();
    const SymmetricEigen eigen = symmetricEigen(tangents.transpose() * hessian * tangents);
    const double largest = std::max(maxNorm(eigen.values), nearness.variation);
    for (Index i = 0; i < eigen.values.size() && directions.size() < maxDirections; ++i) {
        if (eigen.values[i] <= 0.01 * largest || takesAny) {
            directions.emplace_back(tangents * eigen.vectors.col(i));
        }
    }
    if (directions.size() > 1) {
        directions.push_back(std::accumulate(directions.begin() + 1, directions.end(), directions.front()));
    }
    for (Vector& direction : directions) {
        direction /= maxNorm(direction.cwiseQuotient(nearness.lengths));
    }
    return directions;
}

/// Of some functions, or of their slopes, over a move along an axis.
using ChangesOver = std::function<Enclosures(const IndexList& functions, Index axis, const Vector& move)>;

/// Whether a function that may not be smooth at x has a change that does not shrink with the move.
bool breaksAt(const Problem& problem, const Vector& x, const Vector& sizes, const ChangesOver& changesOver) {
    const Vector radii = thresholds::kinkDistance * x.cwiseAbs().cwiseMax(sizes);
    Enclosures box = pointBox(x);
    std::ranges::transform(box, radii, box.begin(), widened);
    IntervalEvaluator intervals(problem.tape);
    intervals.moveTo(box);
    IndexList rough;
    for (Index function = 0; function <= problem.constraintCount(); ++function) {
        if (intervals.regularity(function) != Regularity::Smooth) {
            rough.push_back(function);
        }
    }
    for (Index axis = 0; axis < x.size() && !rough.empty(); ++axis) {
        const Vector move = radii[axis] * Vector::Unit(x.size(), axis);
        const Enclosures narrow = changesOver(rough, axis, move);
        const Enclosures wide = changesOver(rough, axis, 100.0 * move);
        for (std::size_t i = 0; i < narrow.size(); ++i) {
            if (narrow[i].minAbs() > 0.3 * wide[i].maxAbs() && narrow[i].maxAbs() < 3.0 * wide[i].minAbs()) {
                return true;
            }
        }
    }
    return false;
}

} // namespace

IndexList activeConstraints(const Problem& problem, const Point& point, const Vector& multipliers,
                            const Vector& sizes) {
    const Vector lengths = point.x.cwiseAbs() + 1e-3 * sizes;
    const Vector terms = termSizes(point, lengths);
    const double slope = point.gradient.cwiseAbs().dot(lengths);
    IndexList active;
    for (Index i = 0; i < problem.constraintCount(); ++i) {
        const double multiplierTerm = slope > 0.0 ? multipliers[i] * terms[i] / slope : 0.0;
        if (problem.constraints[i].isEquality || point.c[i] <= terms[i] * std::clamp(multiplierTerm, 1e-8, 1e-3)) {
            active.push_back(i);
        }
    }
    return active;
}

std::optional<Vector> lowerNeighbour(Evaluator& evaluator, const Point& point, const Nearness& nearness,
                                     const Vector& sizes) {
    // Probes start from the limit, since beside a flat minimum the way to it is downhill too.
    const std::optional<Point> restored = restoreFeasibility(evaluator, nearness.limit, sizes);
    const Point& centre = restored && std::isfinite(restored->f) ? *restored : point;
    const double level =
        std::min(centre.f, point.f) - 2.0 * nearness.gap - thresholds::noise * (std::abs(point.f) + nearness.variation);
    const IndexList held = stronglyActiveConstraints(evaluator.problem(), point, nearness);
    // Where all curvature is about to vanish, as for x³ + y³, none looks small beside the rest.
    const bool isSingular = maxNorm((nearness.limit - point.x - nearness.step).cwiseQuotient(nearness.lengths)) > 1e-6;
    for (const Vector& direction : doubtfulDirections(evaluator, point, nearness, held, isSingular)) {
        for (const double fraction : {0.05, -0.05, 1e-3, -1e-3}) {
            const auto lowerAt = [&](double distance) {
                std::optional<Point> probe =
                    restoreFeasibility(evaluator, centre.x + distance * direction, sizes, held);
                return probe && probe->f < level ? std::optional(probe->x) : std::nullopt;
            };
            // The short probes are for narrow saddles. A flat limit is known too roughly for them.
            const bool isResolved =
                std::abs(fraction) > 10.0 * maxNorm((centre.x - point.x).cwiseQuotient(nearness.lengths));
            if (std::optional<Vector> lower =
                    isResolved || std::abs(fraction) > 0.01 ? lowerAt(fraction) : std::nullopt;
                lower && lowerAt(0.2 * fraction)) {
                return lower;
            }
        }
    }
    return std::nullopt;
}

bool hasHigherNeighbour(Evaluator& evaluator, const Nearness& nearness, const Vector& lower, const Vector& sizes) {
    const Vector& centre = nearness.limit;
    const double distance = 0.2 * maxNorm((lower - centre).cwiseQuotient(nearness.lengths));
    std::vector<Vector> moves = {0.2 * (centre - lower)};
    for (Index j = 0; j < std::min<Index>(centre.size(), 8); ++j) {
        const Vector move = distance * nearness.lengths[j] * Vector::Unit(centre.size(), j);
        moves.insert(moves.end(), {move, -move});
    }
    const double here = evaluator.at(centre).f;
    const double level = here + 2.0 * nearness.gap + thresholds::noise * (std::abs(here) + nearness.variation);
    return std::ranges::any_of(moves, [&](const Vector& move) {
        const std::optional<Point> probe = restoreFeasibility(evaluator, centre + move, sizes);
        return probe && probe->f > level;
    });
}

std::optional<Vector> levelNeighbour(Evaluator& evaluator, const Point& point, const Nearness& nearness,
                                     const Vector& sizes) {
    if (!nearness.isFlat) {
        return std::nullopt;
    }
    const IndexList held = stronglyActiveConstraints(evaluator.problem(), point, nearness);
    for (const Vector& direction : doubtfulDirections(evaluator, point, nearness, held, false)) {
        Index variable = 0;
        direction.cwiseQuotient(nearness.lengths).cwiseAbs().maxCoeff(&variable);
        Valley valley(evaluator, sizes, variable);
        const std::optional<FloorPoint> centre = valley.floorNear(nearness.limit, point.f);
        for (const double fraction : {0.1, -0.1}) {
            const std::optional<FloorPoint> there =
                centre ? valley.floorNear(centre->x + fraction * direction, centre->f.centre()) : std::nullopt;
            if (there && (there->f - centre->f).contains(0.0) &&
                there->f.width() <= 1e3 * thresholds::noise * (std::abs(point.f) + nearness.variation)) {
                return there->x;
            }
        }
    }
    return std::nullopt;
}

Index slopingVariable(Evaluator& evaluator, const Point& point, const Nearness& nearness, const Vector& sizes,
                      const IndexList& suspects) {
    std::vector<Vector> directions;
    if (nearness.isFlat) {
        directions = doubtfulDirections(evaluator, point, nearness,
                                        stronglyActiveConstraints(evaluator.problem(), point, nearness),
                                        nearness.order > thresholds::trustedOrder);
    }
    if (directions.size() == 1 && nearness.order > 2.0 && nearness.order <= thresholds::trustedOrder) {
        directions.clear(); // the steps have shown a minimum along it
    }
    for (std::size_t i = 0; i < std::min(suspects.size(), maxDirections); ++i) {
        directions.emplace_back(nearness.lengths[suspects[i]] * Vector::Unit(sizes.size(), suspects[i]));
    }
    for (const Vector& direction : directions) {
        Index variable = 0;
        direction.cwiseQuotient(nearness.lengths).cwiseAbs().maxCoeff(&variable);
        Valley valley(evaluator, sizes, variable);
        if (valley.doStepsPersistFrom(point.x)) {
            return variable;
        }
        const std::optional<FloorPoint> centre = valley.floorNear(nearness.limit, point.f);
        if (centre && valley.slopesAt(*centre, direction)) {
            return variable;
        }
    }
    return noIndex;
}

bool isAtJump(const Problem& problem, const Vector& x, const Vector& sizes) {
    if (std::ranges::count(problem.tape.instructions(), Op::IfPositive, &ScalarTape::Instruction::op) == 0) {
        return false;
    }
    const Point centre = Evaluator(problem).at(x);
    IntervalEvaluator intervals(problem.tape);
    return breaksAt(problem, x, sizes, [&](const IndexList& functions, Index /*axis*/, const Vector& move) {
        Enclosures changes;
        for (const double side : {1.0, -1.0}) {
            intervals.moveTo(Vector(x + side * move));
            for (const Index function : functions) {
                const Enclosure value = intervals.value(function);
                const double here = function == 0 ? centre.f : centre.c[function - 1];
                changes.push_back(value.isBounded() && std::isfinite(here)
                                      ? widened(value, value.width()) - Enclosure::of(here)
                                      : Enclosure::all());
            }
        }
        return changes;
    });
}

bool isAtKink(const Problem& problem, const Vector& x, const Vector& sizes) {
    IntervalEvaluator intervals(problem.tape);
    const auto slopesAt = [&intervals](const IndexList& functions, Index axis, const Vector& place) {
        intervals.moveTo(place);
        const Enclosures column = intervals.slopesAlong(axis);
        Enclosures slopes;
        for (const Index function : functions) {
            slopes.push_back(intervals.regularity(function) == Regularity::Smooth ? column[function]
                                                                                  : Enclosure::all());
        }
        return slopes;
    };
    return isAtJump(problem, x, sizes) ||
           breaksAt(problem, x, sizes, [&](const IndexList& functions, Index axis, const Vector& move) {
               Enclosures changes = slopesAt(functions, axis, x + move);
               std::ranges::transform(changes, slopesAt(functions, axis, x - move), changes.begin(), std::minus());
               return changes;
           });
}

} // namespace innerpath
