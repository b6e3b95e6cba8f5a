#include "core/judge/kkt_step.h"

#include "core/math/cholesky.h"
#include "core/math/decompositions.h"
#include "core/math/elimination.h"
#include "core/math/workspace.h"

#include <algorithm>

namespace innerpath {
namespace {

/// Inequalities nearer than this, relative to the variables, are the first guess at those that bind.
constexpr double nearFraction = 1e-3;

/// |R|⁻¹r, where |R| has the magnitudes of R's eigenvalues: as long as Newton's step, and always downhill. Along a
/// flat direction it is 0 if the slope is rounding, and huge otherwise.
Vector indefiniteStep(const Matrix& curvature, const Vector& descent, const Vector& terms) {
    const Vector scales = (curvature.diagonal().cwiseAbs() + 1e-3 * terms).cwiseMax(1e-290).cwiseSqrt().cwiseInverse();
    const SymmetricEigen eigen = symmetricEigen(scales.asDiagonal() * curvature * scales.asDiagonal());
    const Eigen::ArrayXd parts = eigen.vectors.transpose() * scales.cwiseProduct(descent);
    const Eigen::ArrayXd noise =
        thresholds::noise * (eigen.vectors.cwiseAbs().transpose() * scales.cwiseProduct(terms));
    const Vector moves = (parts.abs() <= noise).select(0.0, parts / eigen.values.array().abs().max(1e-15));
    return scales.cwiseProduct(eigen.vectors * moves);
}

/// An active-set iteration on the quadratic model, in variables divided by their lengths and rows of size 1.
class KktStepFinder {
public:
    KktStep find(Evaluator& evaluator, const Point& point, const Vector& sizes, Index fixed);

private:
    void scale(const Point& point, const Vector& sizes, Index fixed);
    void spread(const Vector& scaled, Vector& multipliers) const;
    void solveOnBinding(Evaluator& evaluator, const Vector& x, Index fixed);
    void solveInTangents();
    bool changesBinding(const Problem& problem, const Vector& x, const Vector& sizes);

    Vector m_lengths;
    Vector m_magnitudes; ///< |x| in lengths
    Vector m_gradient;
    Matrix m_rows;
    Vector m_rowSizes;
    Vector m_values;
    std::vector<int> m_releases;

    Matrix m_bindingRows;
    Elimination m_elimination;
    Matrix m_hessian;
    Vector m_modelGradient;
    Vector m_scaledMultipliers;
    Matrix m_hessianTimesBasis;
    Matrix m_factors;
    Vector m_tangentTerms;
    Vector m_tangentStep;
    bool m_isCutShort = false;
    KktStep m_result;
};

KktStep KktStepFinder::find(Evaluator& evaluator, const Point& point, const Vector& sizes, Index fixed) {
    const Problem& problem = evaluator.problem();
    scale(point, sizes, fixed);
    m_result = {};
    m_releases.assign(point.c.size(), 0);
    IndexList& binding = m_result.binding;
    binding.reserve(point.c.size());
    binding = problem.equalities;
    std::ranges::copy_if(problem.inequalities, std::back_inserter(binding),
                         [this](Index i) { return m_values[i] <= nearFraction; });
    std::ranges::sort(binding.begin() + std::ssize(problem.equalities), binding.end(), {},
                      [this](Index i) { return std::pair(m_values[i], i); });
    const Index size = m_lengths.size();
    const Index affordable = 30 + 100'000'000 / (size * size * size); // each pass factors afresh
    Index passesLeft = std::min(10 + 4 * size, affordable);
    do {
        solveOnBinding(evaluator, point.x, fixed);
        ++m_result.passes;
    } while (changesBinding(problem, point.x, sizes) && --passesLeft > 0);
    const bool isCurved =
        std::ranges::any_of(binding, [&problem](Index i) { return !problem.constraints[i].isAffine; });
    m_result.isBlocked = passesLeft == 0 && ((m_isCutShort && isCurved) || affordable < 10 + 4 * size);
    m_result.step.array() *= m_lengths.array();
    m_result.gradientTerms.array() /= m_lengths.array();
    return std::move(m_result);
}

void KktStepFinder::scale(const Point& point, const Vector& sizes, Index fixed) {
    m_lengths = point.x.cwiseAbs() + nearFraction * sizes;
    m_magnitudes = point.x.cwiseAbs().cwiseQuotient(m_lengths);
    m_gradient = point.gradient.cwiseProduct(m_lengths);
    m_rows = point.jacobian * m_lengths.asDiagonal();
    m_rowSizes.resize(m_rows.rows());
    for (Index i = 0; i < m_rows.rows(); ++i) {
        m_rowSizes[i] = std::max(maxNorm(m_rows.row(i)), 1e-290);
        m_rows.row(i) /= m_rowSizes[i];
    }
    m_values = point.c.cwiseQuotient(m_rowSizes);
    if (fixed != noIndex) {
        m_gradient[fixed] = 0.0;
        m_rows.col(fixed).setZero();
    }
}

/// Per constraint and in typed units, from those of the scaled binding rows.
void KktStepFinder::spread(const Vector& scaled, Vector& multipliers) const {
    multipliers.setZero(m_values.size());
    for (Index row = 0; row < scaled.size(); ++row) {
        multipliers[m_result.binding[row]] = scaled[row] / m_rowSizes[m_result.binding[row]];
    }
}

void KktStepFinder::solveOnBinding(Evaluator& evaluator, const Vector& x, Index fixed) {
    const IndexList& binding = m_result.binding;
    m_bindingRows.resize(std::ssize(binding), m_rows.cols());
    m_scaledMultipliers.resize(std::ssize(binding));
    for (Index row = 0; row < m_bindingRows.rows(); ++row) {
        m_bindingRows.row(row) = m_rows.row(binding[row]);
        m_scaledMultipliers[row] = m_values[binding[row]];
    }
    m_elimination.factor(m_bindingRows);
    const Matrix& inverse = m_elimination.inverse();
    Vector& step = m_result.step;
    step.setZero(m_rows.cols());
    if (!binding.empty()) { // Eigen would take the rows of a matrix that has no storage
        step = -inverse.lazyProduct(m_scaledMultipliers);
    }
    m_scaledMultipliers = inverse.transpose().lazyProduct(m_gradient);
    spread(m_scaledMultipliers, m_result.firstMultipliers);

    // Infinite curvature, as of x^1.5 at 0, is that of a variable on its bound.
    evaluator.hessian(x, m_result.firstMultipliers, m_hessian);
    for (Index j = 0; j < m_hessian.cols(); ++j) {
        m_hessian.col(j).array() *= m_lengths.array() * m_lengths[j];
    }
    m_hessian = m_hessian.array().isFinite().select(m_hessian, 0.0);
    Vector& terms = m_result.gradientTerms;
    terms = m_gradient.cwiseAbs() + m_hessian.cwiseAbs().lazyProduct(m_magnitudes);
    for (Index row = 0; row < m_bindingRows.rows(); ++row) {
        terms += (m_scaledMultipliers[row] * m_bindingRows.row(row)).cwiseAbs();
    }
    if (fixed != noIndex) {
        m_hessian.row(fixed).setZero();
        m_hessian.col(fixed) = Vector::Unit(step.size(), fixed);
    }
    m_modelGradient = m_gradient + m_hessian.lazyProduct(step);
    m_result.isFlat = false;
    if (m_elimination.nullBasis().cols() > 0) {
        solveInTangents();
    }
    m_scaledMultipliers = inverse.transpose().lazyProduct(m_modelGradient);
    spread(m_scaledMultipliers, m_result.multipliers);
}

void KktStepFinder::solveInTangents() {
    const Matrix& basis = m_elimination.nullBasis();
    const Vector& terms = m_tangentTerms = basis.transpose().cwiseAbs().lazyProduct(m_result.gradientTerms);
    Vector& along = m_tangentStep = -basis.transpose().lazyProduct(m_modelGradient);
    along = (along.array().abs() <= thresholds::noise * terms.array()).select(0.0, along);
    m_hessianTimesBasis.noalias() = m_hessian * basis;
    m_factors.noalias() = basis.transpose() * m_hessianTimesBasis;
    const bool isDefinite = factorByCholesky(m_factors, 1e-6);
    m_result.isFlat =
        !isDefinite || (m_factors.diagonal().array().square() <= thresholds::flatCurvature * terms.array()).any();
    if (along.isZero(0.0)) {
        return;
    }
    if (isDefinite) {
        solveByCholesky(m_factors, along);
    } else {
        along = indefiniteStep(basis.transpose() * m_hessianTimesBasis, along, terms);
    }
    m_result.step += basis.lazyProduct(along);
    m_modelGradient += m_hessianTimesBasis.lazyProduct(along);
}

/// Adds the inequality that the step meets first, or else lets go of one that pulls the wrong way.
bool KktStepFinder::changesBinding(const Problem& problem, const Vector& x, const Vector& sizes) {
    IndexList& binding = m_result.binding;
    const Index equalities = std::ssize(problem.equalities);
    Index leaving = noIndex;
    double mostNegative = -thresholds::noise;
    for (Index row = std::ssize(binding) - 1; row >= equalities; --row) {
        const double relativeMultiplier =
            m_scaledMultipliers[row] / m_elimination.inverse().col(row).cwiseAbs().dot(m_result.gradientTerms);
        if (!m_elimination.isKept(row)) {
            binding.erase(binding.begin() + row);
        } else if (relativeMultiplier < mostNegative &&
                   m_releases[binding[row]] < 2) { // a third release would be a cycle
            mostNegative = relativeMultiplier;
            leaving = binding[row];
        }
    }
    Vector& step = m_result.step;
    Index blocking = noIndex;
    double fraction = 1.0;
    for (const Index i : problem.inequalities) {
        const double change = m_rows.row(i).dot(step);
        const double reached = m_values[i] > 0.0 ? m_values[i] / -change : 0.0;
        if (m_values[i] + change < 0.0 && reached < fraction && std::ranges::count(binding, i) == 0 &&
            m_values[i] + change < -thresholds::noise * m_rows.row(i).cwiseAbs().dot(step.cwiseAbs() + m_magnitudes)) {
            fraction = reached;
            blocking = i;
        }
    }
    step *= fraction;
    m_isCutShort = fraction < 0.5;
    if ((step.cwiseProduct(m_lengths).array().abs() > x.array().abs() + sizes.array()).any()) {
        return false;
    }
    if (blocking != noIndex) {
        binding.insert(binding.begin() + equalities, blocking);
    } else if (leaving != noIndex) {
        ++m_releases[leaving];
        std::erase(binding, leaving);
    }
    return blocking != noIndex || leaving != noIndex;
}

} // namespace

std::optional<KktStep> stepTowardsKktPoint(Evaluator& evaluator, const Point& point, const Vector& sizes, Index fixed) {
    if (!point.gradient.allFinite() || !point.jacobian.allFinite() || !point.c.allFinite()) {
        return std::nullopt;
    }
    KktStep result = Workspace<KktStepFinder>(point.x.size() + point.c.size())->find(evaluator, point, sizes, fixed);
    return result.step.allFinite() ? std::optional(std::move(result)) : std::nullopt;
}

} // namespace innerpath
