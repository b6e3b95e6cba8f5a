#include "core/judge/kkt_step.h"

#include "core/math/cholesky.h"
#include "core/math/decompositions.h"
#include "core/math/elimination.h"
#include "core/math/small_kernels.h"

#include <algorithm>

namespace innerpath {
namespace {

/// Inequalities nearer than this, relative to the variables, are the first guess at those that bind.
constexpr double nearShare = 1e-3;

/// −|R|⁻¹r, where |R| has the magnitudes of R's eigenvalues: as long as Newton's step, and always downhill. Along a
/// flat direction it is 0 if the slope is rounding, and huge otherwise.
Vector newtonInTangents(const Matrix& curvature, Vector slopes, const Vector& terms, bool& isFlat) {
    slopes = (slopes.array().abs() <= thresholds::noise * terms.array()).select(0.0, -slopes);
    Matrix factors = curvature;
    const bool isDefinite = factorByCholesky(factors, 1e-6);
    isFlat = !isDefinite || (factors.diagonal().array().square() <= thresholds::flatCurvature * terms.array()).any();
    if (slopes.isZero(0.0)) {
        return slopes;
    }
    if (isDefinite) {
        solveByCholesky(factors, slopes);
        return slopes;
    }
    const Vector scales = (curvature.diagonal().cwiseAbs() + 1e-3 * terms).cwiseMax(1e-290).cwiseSqrt().cwiseInverse();
    const SymmetricEigen eigen = symmetricEigen(scales.asDiagonal() * curvature * scales.asDiagonal());
    const Eigen::ArrayXd parts = eigen.vectors.transpose() * scales.cwiseProduct(slopes);
    const Eigen::ArrayXd noise =
        thresholds::noise * (eigen.vectors.cwiseAbs().transpose() * scales.cwiseProduct(terms));
    const Vector moves = (parts.abs() <= noise).select(0.0, parts / eigen.values.array().abs().max(1e-15));
    return scales.cwiseProduct(eigen.vectors * moves);
}

/// An active-set iteration on the quadratic model, in variables divided by their lengths and rows of size 1.
class KktStepFinder {
public:
    KktStepFinder(Evaluator& evaluator, const Point& point, const Vector& sizes, Index fixed)
        : m_evaluator(evaluator), m_problem(evaluator.problem()), m_point(point), m_sizes(sizes), m_fixed(fixed),
          m_lengths(point.x.cwiseAbs() + nearShare * sizes), m_magnitudes(point.x.cwiseAbs().cwiseQuotient(m_lengths)),
          m_gradient(point.gradient.cwiseProduct(m_lengths)), m_rows(point.jacobian * m_lengths.asDiagonal()),
          m_rowSizes(point.c.size()), m_values(point.c.size()), m_releases(point.c.size(), 0) {
        for (Index i = 0; i < m_rows.rows(); ++i) {
            m_rowSizes[i] = std::max(maxNorm(m_rows.row(i)), 1e-290);
            m_rows.row(i) /= m_rowSizes[i];
            m_values[i] = point.c[i] / m_rowSizes[i];
        }
        if (fixed != noIndex) {
            m_gradient[fixed] = 0.0;
            m_rows.col(fixed).setZero();
        }
    }

    KktStep find() {
        IndexList& binding = m_result.binding;
        binding = m_problem.equalities;
        std::ranges::copy_if(m_problem.inequalities, std::back_inserter(binding),
                             [this](Index i) { return m_values[i] <= nearShare; });
        std::ranges::sort(binding.begin() + std::ssize(m_problem.equalities), binding.end(), {},
                          [this](Index i) { return std::pair(m_values[i], i); });
        Index passesLeft = 10 + 4 * m_lengths.size();
        do {
            solveOnBinding();
            ++m_result.passes;
        } while (changesBinding() && --passesLeft > 0);
        m_result.isBlocked = passesLeft == 0 && m_isCutShort && std::ranges::any_of(binding, [this](Index i) {
                                 return !m_problem.constraints[i].isAffine;
                             });
        m_result.step.array() *= m_lengths.array();
        m_result.gradientTerms.array() /= m_lengths.array();
        return std::move(m_result);
    }

private:
    /// Per constraint and in typed units, from those of the scaled binding rows.
    void spread(const Vector& pulls, Vector& multipliers) const {
        multipliers.setZero(m_values.size());
        for (Index row = 0; row < pulls.size(); ++row) {
            multipliers[m_result.binding[row]] = pulls[row] / m_rowSizes[m_result.binding[row]];
        }
    }

    void solveOnBinding() {
        const IndexList& binding = m_result.binding;
        m_bindingRows.resize(std::ssize(binding), m_rows.cols());
        m_pulls.resize(std::ssize(binding));
        for (Index row = 0; row < m_bindingRows.rows(); ++row) {
            m_bindingRows.row(row) = m_rows.row(binding[row]);
            m_pulls[row] = m_values[binding[row]];
        }
        m_elimination.factor(m_bindingRows);
        const Matrix& inverse = m_elimination.inverse();
        const Matrix& basis = m_elimination.nullBasis();
        Vector& step = m_result.step;
        step.setZero(m_rows.cols());
        if (!binding.empty()) { // Eigen would take the rows of a matrix that has no storage
            step = -inverse.lazyProduct(m_pulls);
        }
        m_pulls = transposeTimes(inverse, m_gradient);
        spread(m_pulls, m_result.firstMultipliers);

        // Infinite curvature, as of x^1.5 at 0, is that of a variable on its bound.
        m_evaluator.hessian(m_point.x, m_result.firstMultipliers, m_hessian);
        for (Index j = 0; j < m_hessian.cols(); ++j) {
            m_hessian.col(j).array() *= m_lengths.array() * m_lengths[j];
        }
        m_hessian = m_hessian.array().isFinite().select(m_hessian, 0.0);
        Vector& terms = m_result.gradientTerms;
        terms = m_gradient.cwiseAbs() + m_bindingRows.transpose().cwiseAbs().lazyProduct(m_pulls.cwiseAbs()) +
                m_hessian.cwiseAbs().lazyProduct(m_magnitudes);
        if (m_fixed != noIndex) {
            m_hessian.row(m_fixed).setZero();
            m_hessian.col(m_fixed) = Vector::Unit(step.size(), m_fixed);
        }
        m_modelGradient = m_gradient + m_hessian.lazyProduct(step);
        m_result.isFlat = false;
        if (basis.cols() > 0) {
            Matrix bent;
            Matrix curvature;
            multiply(m_hessian, basis, bent);
            multiplyTransposed(basis, bent, curvature);
            const Vector along = newtonInTangents(curvature, transposeTimes(basis, m_modelGradient),
                                                  basis.transpose().cwiseAbs().lazyProduct(terms), m_result.isFlat);
            step += basis.lazyProduct(along);
            m_modelGradient += bent.lazyProduct(along);
        }
        m_pulls = transposeTimes(inverse, m_modelGradient);
        spread(m_pulls, m_result.multipliers);
    }

    /// Adds the inequality that the step meets first, or else lets go of one that pulls the wrong way.
    bool changesBinding() {
        IndexList& binding = m_result.binding;
        const Index equalities = std::ssize(m_problem.equalities);
        Index leaving = noIndex;
        double worstPull = -thresholds::noise;
        for (Index row = std::ssize(binding) - 1; row >= equalities; --row) {
            const double pull = m_pulls[row] / m_elimination.inverse().col(row).cwiseAbs().dot(m_result.gradientTerms);
            if (!m_elimination.isKept(row)) {
                binding.erase(binding.begin() + row);
            } else if (pull < worstPull && m_releases[binding[row]] < 2) { // a third release would be a cycle
                worstPull = pull;
                leaving = binding[row];
            }
        }
        Vector& step = m_result.step;
        Index blocking = noIndex;
        double share = 1.0;
        for (const Index i : m_problem.inequalities) {
            const double change = m_rows.row(i).dot(step);
            const double reached = m_values[i] > 0.0 ? m_values[i] / -change : 0.0;
            if (m_values[i] + change < 0.0 && reached < share && std::ranges::count(binding, i) == 0 &&
                m_values[i] + change <
                    -thresholds::noise * m_rows.row(i).cwiseAbs().dot(step.cwiseAbs() + m_magnitudes)) {
                share = reached;
                blocking = i;
            }
        }
        step *= share;
        m_isCutShort = share < 0.5;
        if ((step.cwiseProduct(m_lengths).array().abs() > m_point.x.array().abs() + m_sizes.array()).any()) {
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

    Evaluator& m_evaluator;
    const Problem& m_problem;
    const Point& m_point;
    const Vector& m_sizes;
    Index m_fixed;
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
    Vector m_pulls;
    bool m_isCutShort = false;
    KktStep m_result;
};

} // namespace

std::optional<KktStep> stepTowardsKktPoint(Evaluator& evaluator, const Point& point, const Vector& sizes, Index fixed) {
    if (!isAllFinite(point.gradient) || !isAllFinite(point.jacobian) || !isAllFinite(point.c)) {
        return std::nullopt;
    }
    KktStep result = KktStepFinder(evaluator, point, sizes, fixed).find();
    return result.step.allFinite() ? std::optional(std::move(result)) : std::nullopt;
}

} // namespace innerpath
