#include "core/analysis/point_check.h"

#include "core/analysis/rounded_point.h"
#include "core/judge/thresholds.h"
#include "core/math/least_squares.h"
#include "core/math/signed_least_squares.h"
#include "core/proof/interval_evaluator.h"

#include <array>
#include <charconv>
#include <numeric>

namespace innerpath {
namespace {

/// Per entry of ∇L, what the errors of the gradients can leave of it.
Vector errorsOfBalance(const ScaledGradients& gradients, const Vector& multipliers) {
    return gradients.errors.row(0).transpose() +
           gradients.errors.bottomRows(multipliers.size()).transpose() * multipliers.cwiseAbs();
}

class PointChecker {
public:
    PointChecker(const Problem& problem, const Vector& x)
        : m_problem(problem), m_evaluator(problem), m_box(problem.tape) {
        m_result.point = m_evaluator.at(x);
        m_result.radii = x.unaryExpr(&radiusOfTyped);
        m_result.settled = m_result.point;
        m_box.moveTo(boxAround(x, m_result.radii));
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
        const Matrix all = gradientsAt(point);
        IndexList functions = {0};
        std::ranges::transform(m_result.active, std::back_inserter(functions), [](Index i) { return 1 + i; });
        const Matrix errors = errorsOf(m_box.jacobian(), all)(functions, Eigen::indexing::all);
        if (!errors.allFinite()) {
            return;
        }
        const ScaledGradients gradients(all(functions, Eigen::indexing::all), errors);
        const Index count = std::ssize(m_result.active);
        m_result.settled.jacobian(m_result.active, Eigen::indexing::all) =
            (gradients.values.bottomRows(count).array() == 0.0)
                .select(0.0, point.jacobian(m_result.active, Eigen::indexing::all));
        const Matrix rows = withFirmRank(gradients.values.bottomRows(count), gradients.errors.bottomRows(count));
        m_result.holdsLicq = hasIndependentRows(rows);
        m_result.holdsMfcq = *m_result.holdsLicq || holdsMfcq(rows, gradients.errors.bottomRows(count));
        m_result.isKkt = false;
        if (const std::optional<Vector> scaled = sparseMultipliers(gradients, rows)) {
            takeMultipliers(gradients, rows, *scaled);
            m_result.isKkt = !m_result.isRounded() || hasOneMoveToBalance();
        }
        if (m_result.isKkt == true) {
            m_result.settled.gradient =
                (gradients.values.row(0).transpose().array() == 0.0).select(0.0, point.gradient);
            checkSecondOrder(gradients, rows);
        } else {
            m_result.multipliers = {};
            findDescent();
        }
    }

    /// Definition 12.6: the equalities' gradients are independent, and some d keeps them and raises each inequality.
    [[nodiscard]] bool holdsMfcq(const Matrix& rows, const Matrix& errors) const {
        IndexList equations;
        Vector least = Vector::Ones(rows.rows());
        for (Index row = 0; row < rows.rows(); ++row) {
            if (!isInequality(row)) {
                equations.push_back(row);
                least[row] = 0.0;
            }
        }
        const Vector direction = leastDistance(rows, least, equations).step;
        // The errors must not be able to undo the rise of 1.
        return hasIndependentRows(withFirmRank(rows(equations, Eigen::indexing::all), errors)) &&
               direction.size() > 0 && direction.norm() * errors.norm() < 1.0;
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
            errors = errorsOfBalance(gradients, multipliers);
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

    /// Into the typed units, with how far the gradients' errors can move them.
    void takeMultipliers(const ScaledGradients& gradients, const Matrix& rows, const Vector& scaled) {
        const Vector toTyped = gradients.rowFactors.tail(rows.rows()) / gradients.rowFactors[0];
        m_result.multipliers.setZero(m_problem.constraintCount());
        m_result.multipliers(m_result.active) = scaled.cwiseProduct(toTyped);
        RowSpace space;
        space.factor(rows);
        const Vector imbalance = errorsOfBalance(gradients, scaled);
        m_spreads.setZero(m_problem.constraintCount());
        m_spreads(m_result.active) = (space.pseudoInverse().cwiseAbs().transpose() * imbalance).cwiseProduct(toTyped);
    }

    /// ∇²L at the point, and the errors of its entries over a box.
    std::pair<Matrix, Matrix> hessianOver(IntervalEvaluator& box) {
        Enclosures weights = boxAround(-m_result.multipliers, m_spreads);
        weights.insert(weights.begin(), Enclosure::of(1.0));
        Matrix hessian;
        m_evaluator.hessian(m_result.point.x, m_result.multipliers, hessian);
        return {hessian, errorsOf(box.hessian(weights), hessian)};
    }

    /// So far each entry of ∇L had its own allowance for the rounding. But one move must mend them all, and in a narrow
    /// valley none does. Constraints that this needs gain a multiplier.
    bool hasOneMoveToBalance() {
        IndexList held = m_result.active;
        std::erase_if(
            held, [this](Index i) { return !m_problem.constraints[i].isEquality && m_result.multipliers[i] == 0.0; });
        const auto [hessian, errors] = hessianOver(m_box);
        const RoundedPoint rounded{m_problem, m_result.point, m_result.radii, m_result.multipliers,
                                   m_spreads, hessian,        errors};
        if (multipliersAfterMove(rounded, held)) {
            return true;
        }
        for (held = m_result.active; const std::optional<Vector> moved = multipliersAfterMove(rounded, held);) {
            if (std::erase_if(
                    held, [&](Index i) { return !m_problem.constraints[i].isEquality && (*moved)[i] < 0.0; }) == 0) {
                m_result.multipliers = *moved;
                return true;
            }
        }
        return false;
    }

    /// Theorems 12.5 and 12.6. Only the first needs a constraint qualification: LICQ, or linear constraints.
    void checkSecondOrder(const ScaledGradients& gradients, const Matrix& rows) {
        // Beside an inflection, Newton's step covers only a part of the way to the KKT point.
        constexpr double widening = 8.0;
        IndexList held;
        IndexList weak;
        for (Index row = 0; row < rows.rows(); ++row) {
            (isInequality(row) && m_result.multipliers[m_result.active[row]] == 0.0 ? weak : held).push_back(row);
        }
        IntervalEvaluator wideBox(m_problem.tape);
        wideBox.moveTo(boxAround(m_result.point.x, widening * m_result.radii));
        auto [hessian, errors] = hessianOver(wideBox);
        // An error in the gradients turns the cone, which acts as one in the Hessian.
        errors += 2.0 * gradients.errors.bottomRows(rows.rows()).norm() * hessian.cwiseAbs();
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
    Vector m_spreads; ///< the errors of the multipliers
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
