#include "core/analysis/newton_equations.h"

#include "core/math/least_squares.h"

#include <algorithm>

namespace innerpath::diagnosis {
namespace {

/// An equation holds if it misses by this fraction of its terms, beyond what printing explains. That leaves room for
/// finite differences and a little damping.
constexpr double allowedFraction = 1e-3;
/// An equation tells nothing once printing explains this fraction of its terms.
constexpr double hiddenFraction = 0.02;
constexpr double roundingOfSums = 1e3 * machineEpsilon;

/// α over the step length of some multipliers.
enum class Stretch : std::uint8_t { SameStep, FullStep, Unknown };

/// HΔx + α∇L + δΔx − Jᵀ(β∘Δλ) = 0, where β is the stretch of the equalities or of the inequalities.
class StationarityRows {
public:
    StationarityRows(const Problem& problem, const LoggedStep& step, Index leftOut) : m_problem(problem), m_step(step) {
        const Point& point = step.point;
        const Vector gradient = point.lagrangianGradient(step.multipliers);
        const Matrix sizes = point.jacobian.cwiseAbs().transpose();
        m_known = step.hessian * step.move + step.alpha * gradient;
        const Vector terms = step.hessian.cwiseAbs() * step.move.cwiseAbs() + step.alpha * gradient.cwiseAbs() +
                             sizes * step.changeOfMultipliers.cwiseAbs();
        m_roundingOfChange = 2.0 * sizes * step.roundingOfMultipliers;
        const Vector rounding = 3.0 * step.hessian.cwiseAbs() * step.roundingOfX + 1.5 * m_roundingOfChange +
                                step.roundingOfAlpha * gradient.cwiseAbs() +
                                2.0 * maxNorm(step.roundingOfX) / maxNorm(step.move) * terms +
                                roundingOfSums * (point.gradient.cwiseAbs() + sizes * step.multipliers.cwiseAbs());
        m_allowance = (rounding + allowedFraction * terms).cwiseMax(1e-9 * maxNorm(terms));
        Vector isTelling = (rounding.array() < hiddenFraction * terms.array()).cast<double>();
        if (leftOut != noIndex) {
            isTelling[leftOut] = 0.0;
            m_allowance[leftOut] = infinity;
        }
        m_tellingRows = static_cast<int>(isTelling.sum());
    }

    [[nodiscard]] bool isTelling() const { return m_tellingRows > 0 && m_known.allFinite(); }

    /// Refuted, unless it holds under these assumptions.
    [[nodiscard]] StationarityFit fit(bool isShifted, Stretch ofInequalities, Stretch ofEqualities) const {
        const auto ofKind = [&](Stretch stretch) {
            Vector part = Vector::Zero(m_step.multipliers.size());
            for (Index i = 0; i < part.size(); ++i) {
                const bool isOfKind = (m_problem.constraints[i].isEquality ? ofEqualities : ofInequalities) == stretch;
                part[i] = isOfKind ? m_step.changeOfMultipliers[i] : 0.0;
            }
            return part;
        };
        const Matrix& jacobian = m_step.point.jacobian;
        const Vector fixed = ofKind(Stretch::SameStep) + m_step.alpha * ofKind(Stretch::FullStep);
        const Vector stretched = ofKind(Stretch::Unknown);
        Matrix columns(m_known.size(), 2);
        columns << (isShifted ? 1.0 : 0.0) * m_step.move, -jacobian.transpose() * stretched;
        Vector residual = m_known - jacobian.transpose() * fixed;
        const int unknowns = (isShifted ? 1 : 0) + (stretched.isZero(0.0) ? 0 : 1);
        Vector values = Vector::Zero(2); // δ and β
        if (unknowns > 0) {
            const Matrix weighted = m_allowance.cwiseInverse().asDiagonal() * columns;
            const Vector lengths = weighted.colwise().norm().cwiseMax(1e-290);
            RowSpace space;
            space.factor((weighted * lengths.cwiseInverse().asDiagonal()).transpose());
            values = -(space.pseudoInverse().transpose() * residual.cwiseQuotient(m_allowance)).cwiseQuotient(lengths);
            values = values.cwiseMax(Eigen::Vector2d(0.0, m_step.alpha)); // no step is longer than a full one
            residual += columns * values;
        }
        const Vector allowance = m_allowance + std::max(0.0, values[1] - 1.0) * m_roundingOfChange;
        const bool holds = (residual.array().abs() <= allowance.array()).all();
        const Agreement ifHolds = unknowns < m_tellingRows ? Agreement::Confirmed : Agreement::Possible;
        return {holds ? ifHolds : Agreement::Refuted, unknowns, residual,
                m_step.alpha * m_step.multipliers + fixed + values[1] * stretched};
    }

private:
    const Problem& m_problem;
    const LoggedStep& m_step;
    Vector m_known; ///< HΔx + α∇L
    Vector m_roundingOfChange;
    Vector m_allowance;
    int m_tellingRows = 0;
};

/// sΔλ = α_λ(μ − λ(c + JΔx/α)), for one inequality.
struct ProductRow {
    std::array<double, 2> slacks; ///< as the full step left it, or reset to c
    double change;                ///< Δλ
    double product;               ///< λ(c + JΔx/α)
    double rounding;              ///< of the equation

    [[nodiscard]] bool holds(double dualAlpha, double mu) const {
        return std::ranges::any_of(slacks, [&](double slack) {
            const double terms = std::abs(slack * change) + dualAlpha * (mu + std::abs(product));
            return std::abs(slack * change - dualAlpha * (mu - product)) <= rounding + allowedFraction * terms;
        });
    }
};

std::vector<ProductRow> productRows(const Problem& problem, const LoggedStep& before, const LoggedStep& step) {
    std::vector<ProductRow> rows;
    const Vector linearised = step.point.c + step.point.jacobian * step.move / step.alpha;
    const Vector arrived = before.point.c + before.point.jacobian * before.move;
    const Vector roundingOfC =
        step.point.jacobian.cwiseAbs() * (3.0 * step.roundingOfX + roundingOfSums * step.point.x.cwiseAbs());
    for (const Index i : problem.inequalities) {
        const double multiplier = step.multipliers[i];
        const double change = step.changeOfMultipliers[i];
        const double rounding =
            roundingOfC[i] * (std::abs(change) + std::abs(multiplier) / step.alpha) + step.roundingOfMu +
            step.roundingOfMultipliers[i] * (2.0 * std::abs(arrived[i]) + std::abs(linearised[i])) +
            std::abs(multiplier * (linearised[i] - step.point.c[i])) * step.roundingOfAlpha / step.alpha;
        rows.push_back({{arrived[i], step.point.c[i]}, change, multiplier * linearised[i], rounding});
    }
    return rows;
}

} // namespace

StationarityFit fitStationarity(const Problem& problem, const LoggedStep& step, Index leftOut) {
    const StationarityRows rows(problem, step, leftOut);
    if (!rows.isTelling()) {
        return {};
    }
    constexpr std::array stretches = {Stretch::SameStep, Stretch::FullStep, Stretch::Unknown};
    const auto rank = [](const StationarityFit& fit) { return std::tuple(fit.agreement, -fit.unknowns); };
    StationarityFit best;
    for (const bool isShifted : {false, true}) {
        for (const Stretch ofInequalities : stretches) {
            for (const Stretch ofEqualities : stretches) {
                StationarityFit fit = rows.fit(isShifted, ofInequalities, ofEqualities);
                if (rank(fit) > rank(best)) {
                    best = std::move(fit);
                }
            }
        }
    }
    return best;
}

Agreement testEqualities(const Problem& problem, const LoggedStep& step) {
    Agreement agreement = Agreement::Unknown;
    for (const Index i : problem.equalities) {
        const Vector slopes = step.point.jacobian.row(i);
        const double value = step.point.c[i];
        const double terms = slopes.cwiseAbs().dot(step.move.cwiseAbs()) + step.alpha * std::abs(value);
        const double rounding =
            slopes.cwiseAbs().dot(3.0 * step.roundingOfX + roundingOfSums * step.point.x.cwiseAbs()) +
            step.roundingOfAlpha * std::abs(value) + maxNorm(step.roundingOfX) * maxNorm(step.move);
        if (std::abs(slopes.dot(step.move) + step.alpha * value) > rounding + allowedFraction * terms) {
            return Agreement::Refuted;
        }
        agreement = rounding < hiddenFraction * terms ? Agreement::Confirmed : agreement;
    }
    return agreement;
}

Agreement testComplementarity(const Problem& problem, const LoggedStep& before, const LoggedStep& step) {
    if (before.iteration + 1 != step.iteration || before.alpha != 1.0 || std::isnan(step.mus[0])) {
        return Agreement::Unknown;
    }
    std::vector<ProductRow> rows = productRows(problem, before, step);
    const auto blurOf = [](const ProductRow& row) { return row.rounding / std::abs(row.slacks[0] * row.change); };
    std::erase_if(rows, [&](const ProductRow& row) { return std::isnan(blurOf(row)); });
    std::ranges::sort(rows, {}, blurOf);
    if (rows.empty() || !(blurOf(rows.front()) < hiddenFraction)) {
        return Agreement::Unknown;
    }
    Agreement agreement = Agreement::Refuted;
    for (const double mu : step.mus) {
        const auto holds = [&](double dualAlpha) {
            return dualAlpha > 0.0 && dualAlpha <= 1.0 &&
                   std::ranges::all_of(rows, [&](const ProductRow& row) { return row.holds(dualAlpha, mu); });
        };
        if (holds(1.0) || holds(step.alpha)) {
            return Agreement::Confirmed;
        }
        for (const ProductRow& row : std::span(rows).first(std::min<std::size_t>(rows.size(), 4))) {
            if (std::ranges::any_of(row.slacks,
                                    [&](double slack) { return holds(slack * row.change / (mu - row.product)); })) {
                agreement = rows.size() > 1 ? Agreement::Confirmed : Agreement::Possible;
            }
        }
    }
    return agreement;
}

} // namespace innerpath::diagnosis
