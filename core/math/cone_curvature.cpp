#include "core/math/cone_curvature.h"

#include "core/math/least_squares.h"

namespace innerpath {
namespace {

using Sign = ConeCurvature::Sign;

/// The test is NP-hard: Murty and Kabadi, Some NP-complete problems in quadratic and nonlinear programming (1987). This
/// limit on faces times dimension³ allows 14 inequalities in 10 variables, and 4 in 100.
constexpr double maxWork = 2e7;
/// A direction may miss an inequality by this much. The rank of rows is decided at the same level.
constexpr double slack = 1e-10;

struct LeastCurvature {
    double value = infinity;
    Vector direction = {};
};

/// Orthonormal columns that span the d with rows·d = 0.
Matrix nullBasisOf(const Matrix& rows) {
    RowSpace space;
    space.factor(rows);
    return space.nullBasis();
}

/// The least dᵀHd/‖d∘lengths‖² with d = basis·u, and sides·u ≥ 0. It is taken inside some face, and is there the least
/// eigenvalue on that face's span. If that is multiple, a smaller face has it too, or the face has all its
/// eigenvectors.
LeastCurvature leastOverFaces(const Matrix& basis, const Matrix& sides, const Matrix& hessian, const Vector& lengths) {
    LeastCurvature least;
    for (std::uint64_t face = 0; face < std::uint64_t{1} << sides.rows(); ++face) {
        IndexList held;
        for (Index i = 0; i < sides.rows(); ++i) {
            if ((face >> i & 1U) != 0) {
                held.push_back(i);
            }
        }
        const Matrix span = basis * nullBasisOf(sides(held, Eigen::indexing::all));
        if (span.cols() == 0) {
            continue;
        }
        Matrix tangents = span; // which is orthonormal
        if (!lengths.isOnes(0.0)) {
            const SingularValues metric = singularValueDecomposition(lengths.asDiagonal() * span, RightVectors::Thin);
            tangents = span * metric.v * metric.values.cwiseInverse().asDiagonal();
        }
        const SymmetricEigen eigen = symmetricEigen(tangents.transpose() * hessian * tangents);
        for (const double orientation : {1.0, -1.0}) {
            const Vector direction = orientation * tangents * eigen.vectors.col(0);
            const Vector margins = sides * (basis.transpose() * direction.normalized());
            if (eigen.values[0] < least.value && (margins.array() >= -slack).all()) {
                least = {eigen.values[0], direction};
            }
        }
    }
    return least;
}

} // namespace

ConeCurvature curvatureOnCone(const Cone& cone, const Matrix& hessian, const Matrix& errors, const Vector& lengths) {
    const Matrix basis = nullBasisOf(cone.equations);
    if (basis.cols() == 0) {
        return {Sign::NoDirection};
    }
    Matrix sides = cone.inequalities * basis;
    sides = (sides.array().abs() < slack).select(0.0, sides);
    const double faces = std::pow(2.0, static_cast<double>(sides.rows()));
    const double dimension = std::max(10.0, static_cast<double>(hessian.rows()));
    if (!hessian.allFinite() || !errors.allFinite()) {
        return {};
    }
    // |dᵀEd| ≤ Σⱼ(Σₖ|Eⱼₖ|)dⱼ², by Gershgorin's theorem.
    const Vector bounds = errors.rowwise().sum().array() + 100.0 * machineEpsilon * maxNorm(hessian);
    const Matrix margin = bounds.asDiagonal();
    const Vector ones = Vector::Ones(lengths.size());
    if (faces > 1.0 && faces * std::pow(dimension, 3) > maxWork) { // the cone's span may still decide
        return {symmetricEigenvalues(basis.transpose() * (hessian - margin) * basis)[0] > 0.0 ? Sign::Positive
                                                                                              : Sign::Unknown};
    }
    const double lower = leastOverFaces(basis, sides, hessian - margin, ones).value;
    if (lower == infinity) {
        return {Sign::NoDirection};
    }
    const LeastCurvature least = leastOverFaces(basis, sides, hessian, lengths);
    const bool isNegative = lower < 0.0 && leastOverFaces(basis, sides, hessian + margin, ones).value < 0.0;
    const Sign sign = lower > 0.0 ? Sign::Positive : (isNegative ? Sign::Negative : Sign::Zero);
    const Eigen::ArrayXXd sizes = hessian.array().abs();
    if (sign == Sign::Zero &&
        (sizes > errors.array() && sizes < 10.0 * bounds.replicate(1, bounds.size()).array()).any()) {
        return {}; // a known entry is lost beside the errors of others, and might have decided
    }
    if (least.value == infinity || (sign != Sign::Zero && (least.value < 0.0) != isNegative)) {
        return {}; // the lengths are too unequal to give the direction
    }
    const Vector cleaned =
        (least.direction.array().abs() < slack * maxNorm(least.direction)).select(0.0, least.direction);
    return {sign, cleaned.cwiseProduct(lengths), sign == Sign::Zero ? 0.0 : least.value};
}

} // namespace innerpath
