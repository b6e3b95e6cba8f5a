#include "core/picture/cones.h"

#include "core/judge/thresholds.h"
#include "core/math/least_squares.h"

#include <algorithm>

namespace innerpath {
namespace {

/// The active gradients that are not 0, of length 1, and once more negated where the constraint must stay at 0.
std::vector<Vector> normalsOf(const Problem& problem, const PointCheck& check, bool holdsThoseWithMultipliers) {
    std::vector<Vector> normals;
    for (const Index i : check.isKkt.has_value() ? check.active : IndexList()) {
        if (maxNorm(check.settled.jacobian.row(i)) == 0.0) {
            continue;
        }
        const Vector normal = check.settled.jacobian.row(i).stableNormalized();
        normals.push_back(normal);
        if (problem.constraints[i].isEquality || (holdsThoseWithMultipliers && check.multipliers[i] > 0.0)) {
            normals.emplace_back(-normal);
        }
    }
    return normals;
}

/// Adds the part of a plane, with orthonormal columns as its axes, in which normal·d ≥ 0 for each normal.
void addPartOfPlane(const Matrix& plane, const std::vector<Vector>& normals, std::vector<Fan>& fans) {
    // The cone can begin or end only where a normal's own plane cuts this one. The axes keep each fan narrow.
    std::vector<Eigen::Vector2d> edges = {{1.0, 0.0}, {0.0, 1.0}, {-1.0, 0.0}, {0.0, -1.0}};
    for (const Vector& normal : normals) {
        if (const Vector inPlane = plane.transpose() * normal; inPlane.norm() > thresholds::met) {
            const Eigen::Vector2d along = Eigen::Vector2d(-inPlane[1], inPlane[0]).normalized();
            edges.insert(edges.end(), {along, -along});
        }
    }
    std::ranges::sort(edges, {}, [](const Eigen::Vector2d& edge) { return std::atan2(edge.y(), edge.x()); });
    const auto isInside = [&](const Vector& direction) {
        return std::ranges::all_of(normals, [&](const Vector& normal) {
            return normal.dot(direction) >=
                   -thresholds::met * normal.cwiseAbs().dot(direction.cwiseAbs()) - thresholds::noise;
        });
    };
    for (std::size_t i = 0; i < edges.size(); ++i) {
        const Vector from = plane * edges[i];
        const Vector to = plane * edges[(i + 1) % edges.size()];
        if (isInside(from)) {
            fans.push_back({from, isInside(to) ? to : from});
        }
    }
}

std::vector<Fan> coneWithin(const std::vector<Vector>& normals) {
    std::vector<Fan> fans;
    if (!normals.empty() && normals.front().size() == 2) {
        addPartOfPlane(Matrix::Identity(2, 2), normals, fans);
    }
    RowSpace space;
    for (auto normal = normals.begin(); normal != normals.end() && normal->size() == 3; ++normal) {
        if (normal == normals.begin() || *normal != -*std::prev(normal)) {
            space.factor(normal->transpose());
            addPartOfPlane(space.nullBasis(), normals, fans);
        }
    }
    return fans;
}

} // namespace

std::vector<Fan> gradientCone(const Problem& problem, const PointCheck& check) {
    const std::vector<Vector> normals = normalsOf(problem, check, false);
    std::vector<Fan> fans;
    for (auto from = normals.begin(); from != normals.end(); ++from) {
        for (auto to = from; to != normals.end(); ++to) {
            // Opposite gradients span only their line.
            if (((*from + *to).array().abs() > thresholds::met * from->array().abs()).any()) {
                fans.push_back({*from, *to});
            }
        }
    }
    return fans;
}

std::vector<Fan> linearisedCone(const Problem& problem, const PointCheck& check) {
    return coneWithin(normalsOf(problem, check, false));
}

std::vector<Fan> criticalCone(const Problem& problem, const PointCheck& check) {
    return check.isKkt == true ? coneWithin(normalsOf(problem, check, true)) : std::vector<Fan>();
}

} // namespace innerpath
