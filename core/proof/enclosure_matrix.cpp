#include "core/proof/enclosure_matrix.h"

#include "core/math/decompositions.h"

namespace innerpath {

Matrix EnclosureMatrix::centre() const {
    return Matrix::NullaryExpr(m_rows, m_columns, [this](Index i, Index j) { return (*this)(i, j).centre(); });
}

EnclosureMatrix EnclosureMatrix::transposed() const {
    EnclosureMatrix result(m_columns, m_rows);
    for (Index i = 0; i < m_rows; ++i) {
        for (Index j = 0; j < m_columns; ++j) {
            result(j, i) = (*this)(i, j);
        }
    }
    return result;
}

/// By centres and radii, so that plain products do the work. In any order, a sum of n rounded products errs by less
/// than n·ε times the sum of their magnitudes, and what underflows. The radii's own rounding is allowed for likewise.
EnclosureMatrix times(const Matrix& left, const EnclosureMatrix& right) {
    const double error = static_cast<double>(right.rows() + 4) * machineEpsilon;
    const Matrix centres = right.centre();
    const Matrix radii = Matrix::NullaryExpr(right.rows(), right.columns(), [&](Index i, Index j) {
        return sumUp((right(i, j) - Enclosure::of(centres(i, j))).maxAbs(), productUp(error, std::abs(centres(i, j))));
    });
    const Matrix productCentres = left * centres;
    const Matrix productRadii = left.cwiseAbs() * radii;
    EnclosureMatrix product(left.rows(), right.columns());
    for (Index i = 0; i < product.rows(); ++i) {
        for (Index j = 0; j < product.columns(); ++j) {
            const double radius = (1.0 + error) * productRadii(i, j) + std::numeric_limits<double>::min();
            product(i, j) = std::isfinite(productCentres(i, j) + radius)
                                ? Enclosure::of(productCentres(i, j)) + Enclosure{-radius, radius}
                                : Enclosure::all();
        }
    }
    return product;
}

Enclosures times(const Matrix& left, const Enclosures& right) {
    Enclosures product(left.rows());
    for (Index j = 0; j < left.cols(); ++j) {
        for (Index i = 0; i < left.rows(); ++i) {
            product[i] += left(i, j) * right[j];
        }
    }
    return product;
}

Enclosures krawczykImage(Enclosures step, const EnclosureMatrix& product, const Enclosures& offsets) {
    for (Index i = 0; i < product.rows(); ++i) {
        for (Index j = 0; j < product.columns(); ++j) {
            step[i] += (Enclosure::of(i == j ? 1.0 : 0.0) - product(i, j)) * offsets[j];
        }
    }
    return step;
}

/// Each pass divides a row and its column by the root of the row's largest entry.
Vector equilibration(const Matrix& symmetric) {
    constexpr int maxPasses = 12;
    Vector scales = Vector::Ones(symmetric.rows());
    for (int pass = 0; pass < maxPasses; ++pass) {
        const Vector previous = scales;
        for (Index i = 0; i < scales.size(); ++i) {
            const double size = previous[i] * maxNorm(symmetric.col(i).cwiseProduct(previous));
            scales[i] = std::isnormal(size) ? std::ldexp(scales[i], -std::ilogb(size) / 2) : scales[i];
        }
        if (scales == previous) {
            break;
        }
    }
    return scales;
}

/// By Sylvester's law TᵀKT has as many as K, and where it is diagonally dominant its diagonal has their signs.
std::optional<Index> countPositiveEigenvalues(const EnclosureMatrix& matrix) {
    const Matrix centre = matrix.centre();
    const Vector scales = equilibration(centre);
    const SymmetricEigen eigen = symmetricEigen(scales.asDiagonal() * centre * scales.asDiagonal());
    const Matrix transform = // Tᵀ
        eigen.values.cwiseAbs().cwiseSqrt().cwiseInverse().asDiagonal() * eigen.vectors.transpose() *
        scales.asDiagonal();
    if (!transform.allFinite()) {
        return std::nullopt;
    }
    const EnclosureMatrix congruent = times(transform, times(transform, matrix).transposed());
    Index count = 0;
    for (Index i = 0; i < congruent.rows(); ++i) {
        double others = 0.0;
        for (Index j = 0; j < congruent.columns(); ++j) {
            others = sumUp(others, j == i ? 0.0 : congruent(i, j).maxAbs());
        }
        if (!(congruent(i, i).minAbs() > others)) {
            return std::nullopt;
        }
        count += congruent(i, i).lower > 0.0 ? 1 : 0;
    }
    return count;
}

} // namespace innerpath
