#include "core/analysis/point_check.h"

#include "core/judge/thresholds.h"
#include "core/math/least_squares.h"
#include "core/math/signed_least_squares.h"
#include "core/proof/interval_evaluator.h"

#include <array>
#include <charconv>
#include <numbers>
#include <numeric>

namespace innerpath {
namespace {

/// Per entry, how far the enclosure reaches from the value.
Matrix errorsOf(const EnclosureMatrix& enclosed, const Matrix& values) {
    return Matrix::NullaryExpr(values.rows(), values.cols(), [&](Index i, Index j) {
        return (enclosed(i, j) - Enclosure::of(values(i, j))).maxAbs() + thresholds::rounding * std::abs(values(i, j));
    });
}

/// Factors of the rows, and then of the columns, that bring the logarithms of the nonzero entries nearest to 0. The
/// scaled matrix is the same in all units: Curtis and Reid, On the automatic scaling of matrices for Gaussian
/// elimination (1972).
Vector geometricScaling(const Matrix& matrix) {
    constexpr int passes = 100;
    const Matrix pattern = (matrix.array() != 0.0).cast<double>();
    const Matrix logs = (matrix.array() != 0.0).select(matrix.array().abs().log(), 0.0);
    Vector ofRows = Vector::Zero(matrix.rows());
    Vector ofColumns = Vector::Zero(matrix.cols());
    for (int pass = 0; pass < passes; ++pass) {
        ofRows = -(logs.rowwise().sum() + pattern * ofColumns).cwiseQuotient(pattern.rowwise().sum().cwiseMax(1.0));
        ofColumns = -(logs.colwise().sum().transpose() + pattern.transpose() * ofRows)
                         .cwiseQuotient(pattern.colwise().sum().transpose().cwiseMax(1.0));
    }
    Vector exponents(matrix.rows() + matrix.cols());
    exponents << ofRows, ofColumns;
    return exponents.unaryExpr([](double exponent) { // powers of 2 round nothing
        return std::exp2(std::clamp(std::round(exponent / std::numbers::ln2), -480.0, 480.0));
    });
}

/// The gradients of f, in row 0, and of the active constraints. Rows and columns are scaled to size 1, so no decision
/// depends on units.
struct ScaledGradients {
    Matrix values; ///< 0 where the error is as large
    Matrix errors;
    Vector rowFactors;
    Vector lengths;

    ScaledGradients(const Matrix& typed, const Matrix& typedErrors)
        : values((typed.array().abs() <= typedErrors.array()).select(0.0, typed)) {
        const Index rows = typed.rows();
        Matrix bordered = Matrix::Zero(rows + typed.cols(), rows + typed.cols());
        bordered.topRightCorner(rows, typed.cols()) = values;
        Vector factors = geometricScaling(values);
        factors.array() *=
            equilibration(factors.asDiagonal() * (bordered + bordered.transpose()) * factors.asDiagonal()).array();
        rowFactors = factors.head(rows);
        lengths = factors.tail(typed.cols());
        values = rowFactors.asDiagonal() * values * lengths.asDiagonal();
        errors = rowFactors.asDiagonal() * typedErrors * lengths.asDiagonal();
        errors = (values.array() == 0.0).select(0.0, errors); // those entries are taken as exactly 0
    }
};

/// The nearest matrix whose singular values are 0 or stand above the errors.
Matrix withFirmRank(const Matrix& rows, const Matrix& errors) {
    if (rows.size() == 0) {
        return rows;
    }
    const SingularValues parts = singularValueDecomposition(rows, RightVectors::Thin);
    const Index rank = (parts.values.array() > errors.norm()).count();
    return rank == parts.values.size() ? rows
                                       : Matrix(parts.u.leftCols(rank) * parts.values.head(rank).asDiagonal() *
                                                parts.v.leftCols(rank).transpose());
}

bool hasIndependentRows(const Matrix& rows) {
    RowSpace space;
    space.factor(rows);
    return space.rank() == rows.rows();
}

class PointChecker {
public:
    PointChecker(const Problem& problem, const Vector& x)
        : m_problem(problem), m_evaluator(problem), m_box(problem.tape) {
        m_result.point = m_evaluator.at(x);
        m_result.radii = x.unaryExpr(&radiusOfTyped);
        Enclosures box(x.size());
        for (Index j = 0; j < x.size(); ++j) {
            box[j] = {x[j] - m_result.radii[j], x[j] + m_result.radii[j]};
        }
        m_box.moveTo(box);
    }

    PointCheck check() {
        sortConstraints();
        m_result.isFeasible = m_result.violated.empty() && std::isfinite(m_result.point.f);
        m_result.hasLinearActiveSet =
            std::ranges::all_of(m_result.active, [this](Index i) { return m_problem.constraints[i].isAffine; });
        if (m_result.isFeasible && isSmooth()) {
            checkFirstOrder();
        }
        return std::move(m_result);
    }

private:
    /// A constraint is active if a move within the radii, or rounding, can make it 0.
    void sortConstraints() {
        const Point& point = m_result.point;
        IntervalEvaluator atPoint(m_problem.tape);
        atPoint.moveTo(point.x);
        for (Index i = 0; i < point.c.size(); ++i) {
            const double reach = point.jacobian.row(i).cwiseAbs().dot(m_result.radii) + atPoint.value(1 + i).width();
            if (std::abs(point.c[i]) <= (std::isfinite(reach) ? reach : 0.0)) {
                m_result.active.push_back(i);
            } else if (m_problem.constraints[i].isEquality || !(point.c[i] > 0.0)) {
                m_result.violated.push_back(i);
            }
        }
    }

    /// An inactive constraint needs only to stay positive.
    [[nodiscard]] bool isSmooth() const {
        for (Index i = 0; i < m_problem.constraintCount(); ++i) {
            const bool isActive = std::ranges::binary_search(m_result.active, i);
            if (m_box.regularity(1 + i) < (isActive ? Regularity::Smooth : Regularity::Continuous)) {
                return false;
            }
        }
        return m_box.regularity(0) == Regularity::Smooth;
    }

    [[nodiscard]] bool isInequality(Index row) const { return !m_problem.constraints[m_result.active[row]].isEquality; }

    void checkFirstOrder() {
        const Point& point = m_result.point;
        Matrix all(1 + point.c.size(), point.x.size());
        all.row(0) = point.gradient;
        all.bottomRows(point.c.size()) = point.jacobian;
        IndexList functions = {0};
        std::ranges::transform(m_result.active, std::back_inserter(functions), [](Index i) { return 1 + i; });
        const Matrix errors = errorsOf(m_box.jacobian(), all)(functions, Eigen::indexing::all);
        if (!errors.allFinite()) {
            return;
        }
        const ScaledGradients gradients(all(functions, Eigen::indexing::all), errors);
        const Index count = std::ssize(m_result.active);
        all(functions, Eigen::indexing::all) =
            (gradients.values.array() == 0.0).select(0.0, all(functions, Eigen::indexing::all));
        m_result.point.gradient = all.row(0);
        m_result.point.jacobian = all.bottomRows(point.c.size());
        const Matrix rows = withFirmRank(gradients.values.bottomRows(count), gradients.errors.bottomRows(count));
        m_result.holdsLicq = hasIndependentRows(rows);
        m_result.holdsMfcq = *m_result.holdsLicq || holdsMfcq(rows);
        const std::optional<Vector> multipliers = sparseMultipliers(gradients, rows);
        m_result.isKkt = multipliers.has_value();
        if (multipliers) {
            checkSecondOrder(gradients, rows, *multipliers);
        } else {
            findDescent();
        }
    }

    /// Definition 12.6: the equalities' gradients are independent, and some d keeps them and raises each inequality.
    [[nodiscard]] bool holdsMfcq(const Matrix& rows) const {
        IndexList equations;
        Vector least = Vector::Ones(rows.rows());
        for (Index row = 0; row < rows.rows(); ++row) {
            if (!isInequality(row)) {
                equations.push_back(row);
                least[row] = 0.0;
            }
        }
        return hasIndependentRows(rows(equations, Eigen::indexing::all)) &&
               leastDistance(rows, least, equations).step.size() > 0;
    }

    /// The multipliers of the used rows that balance ∇f to within the gradients' errors, if there are any.
    [[nodiscard]] std::optional<Vector> balance(const ScaledGradients& gradients, const Matrix& rows,
                                                const IndexList& used) const {
        constexpr double maxWeightRatio = 1e6; // well within the reach of the rank decision
        std::vector<bool> isSigned;
        std::ranges::transform(used, std::back_inserter(isSigned), [this](Index row) { return isInequality(row); });
        const Vector target = gradients.values.row(0);
        Vector multipliers = Vector::Zero(rows.rows());
        Vector errors = Vector::Ones(target.size());
        for (int pass = 0; pass < 2; ++pass) { // the second is weighted by the errors that the first gives
            const Vector weights = errors.cwiseInverse() * errors.maxCoeff();
            multipliers(used) = signedLeastSquares(weights.asDiagonal() * rows(used, Eigen::indexing::all).transpose(),
                                                   weights.cwiseProduct(target), isSigned);
            errors = gradients.errors.row(0).transpose() +
                     gradients.errors.bottomRows(rows.rows()).transpose() * multipliers.cwiseAbs();
            errors = errors.cwiseMax(std::max(thresholds::rounding, errors.maxCoeff() / maxWeightRatio));
        }
        // If some multipliers leave each entry within its error, the least squares are at most one per entry.
        const double squares = (target - rows.transpose() * multipliers).cwiseQuotient(errors).squaredNorm();
        return squares <= static_cast<double>(target.size()) ? std::optional(multipliers) : std::nullopt;
    }

    /// The same, with 0 for each small one that the balance does not need.
    [[nodiscard]] std::optional<Vector> sparseMultipliers(const ScaledGradients& gradients, const Matrix& rows) const {
        constexpr double small = 1e-3;
        IndexList used(rows.rows());
        std::iota(used.begin(), used.end(), 0);
        std::optional<Vector> multipliers = balance(gradients, rows, used);
        for (Index row = 0; row < rows.rows() && multipliers; ++row) {
            IndexList fewer = used;
            std::erase(fewer, row);
            if ((*multipliers)[row] == 0.0) {
                used = fewer;
            } else if (const std::optional<Vector> without =
                           std::abs((*multipliers)[row]) < small ? balance(gradients, rows, fewer) : std::nullopt) {
                multipliers = without;
                used = fewer;
            }
        }
        return multipliers;
    }

    /// What the cone of the active gradients leaves of ∇f is, negated, the steepest such direction: Farkas' lemma.
    void findDescent() {
        const Point& point = m_result.point;
        Matrix rows = point.jacobian(m_result.active, Eigen::indexing::all);
        std::vector<bool> isSigned(rows.rows());
        for (Index row = 0; row < rows.rows(); ++row) {
            rows.row(row).stableNormalize();
            isSigned[row] = isInequality(row);
        }
        const Vector gradient = point.gradient.stableNormalized();
        Vector direction = rows.transpose() * signedLeastSquares(rows.transpose(), gradient, isSigned) - gradient;
        direction = (direction.array().abs() < thresholds::noise).select(0.0, direction);
        direction.stableNormalize();
        bool isKept = gradient.dot(direction) < 0.0;
        for (Index row = 0; row < rows.rows(); ++row) {
            const double slope = rows.row(row).dot(direction);
            const double terms = rows.row(row).cwiseAbs().dot(direction.cwiseAbs());
            isKept = isKept && (isSigned[row] ? -slope : std::abs(slope)) <= thresholds::met * terms;
        }
        m_result.descent = isKept ? direction : Vector();
    }

    /// Theorems 12.5 and 12.6. Only the first needs a constraint qualification: LICQ, or linear constraints.
    void checkSecondOrder(const ScaledGradients& gradients, const Matrix& rows, const Vector& scaled) {
        const IndexList& active = m_result.active;
        const Vector toTyped = gradients.rowFactors.tail(rows.rows()) / gradients.rowFactors[0];
        m_result.multipliers.setZero(m_problem.constraintCount());
        m_result.multipliers(active) = scaled.cwiseProduct(toTyped);

        RowSpace space;
        space.factor(rows);
        const Vector imbalance = gradients.errors.row(0).transpose() +
                                 gradients.errors.bottomRows(rows.rows()).transpose() * scaled.cwiseAbs();
        const Vector spreads = (space.pseudoInverse().cwiseAbs().transpose() * imbalance).cwiseProduct(toTyped);
        Enclosures weights(1 + m_problem.constraints.size());
        weights[0] = Enclosure::of(1.0);
        IndexList held;
        IndexList weak;
        for (Index row = 0; row < rows.rows(); ++row) {
            const double weight = -m_result.multipliers[active[row]];
            weights[1 + active[row]] = {weight - spreads[row], weight + spreads[row]};
            (isInequality(row) && weight == 0.0 ? weak : held).push_back(row);
        }
        Matrix hessian;
        m_evaluator.hessian(m_result.point.x, m_result.multipliers, hessian);
        // An error in the gradients turns the cone, which acts as one in the Hessian.
        const Matrix errors = errorsOf(m_box.hessian(weights), hessian) +
                              2.0 * gradients.errors.bottomRows(rows.rows()).norm() * hessian.cwiseAbs();
        const Vector& lengths = gradients.lengths;
        m_result.curvature = curvatureOnCone({rows(held, Eigen::indexing::all), rows(weak, Eigen::indexing::all)},
                                             lengths.asDiagonal() * hessian * lengths.asDiagonal(),
                                             lengths.asDiagonal() * errors * lengths.asDiagonal(), lengths);
        const bool isQualified = m_result.holdsLicq == true || m_result.hasLinearActiveSet;
        using Sign = ConeCurvature::Sign;
        using SecondOrder = PointCheck::SecondOrder;
        const Sign sign = m_result.curvature.sign;
        if (sign == Sign::NoDirection || sign == Sign::Positive) {
            m_result.secondOrder = SecondOrder::Sufficient;
        } else if (sign == Sign::Zero) {
            m_result.secondOrder = SecondOrder::Necessary;
        } else if (sign == Sign::Negative && isQualified) {
            m_result.secondOrder = SecondOrder::Violated;
        }
    }

    const Problem& m_problem;
    Evaluator m_evaluator;
    IntervalEvaluator m_box; ///< over all points that may be meant
    PointCheck m_result;
};

} // namespace

double radiusOfTyped(double value) {
    constexpr int minDigits = 6;            // as many as the program prints
    constexpr double solverAccuracy = 1e-8; // the default tol
    const double size = std::abs(value);
    std::array<char, 32> text{}; // the shortest digits that give the value, as d.ddde±dd
    char* const end = std::to_chars(text.data(), text.data() + text.size(), size, std::chars_format::scientific).ptr;
    const auto digits = static_cast<double>(std::find(text.data(), end, 'e') - text.data() - 1);
    if (digits < minDigits || size == std::floor(size)) {
        return machineEpsilon * size;
    }
    return std::max(0.5 * std::pow(10.0, std::floor(std::log10(size)) + 1.0 - digits), solverAccuracy * size);
}

PointCheck checkPoint(const Problem& problem, const Vector& x) {
    return PointChecker(problem, x).check();
}

} // namespace innerpath
