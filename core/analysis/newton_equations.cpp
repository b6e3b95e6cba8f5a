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
/// A log's μ may be that of a scaled objective, or the mean of the products, of which the step aims at a fraction.
constexpr double minTargetPerMu = 1e-3;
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
        const Vector rounding = 3.0 * step.hessian.cwiseAbs() * step.roundingOfX + step.roundingOfCurvature +
                                1.5 * m_roundingOfChange + step.roundingOfAlpha * gradient.cwiseAbs() +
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
        const Vector unexplained = m_known - jacobian.transpose() * fixed;
        const int unknowns = (isShifted ? 1 : 0) + (stretched.isZero(0.0) ? 0 : 1);
        Vector values = Vector::Zero(2); // δ and β
        Vector allowance = m_allowance;
        for (int pass = 0; pass < 2 && unknowns > 0; ++pass) { // they magnify the rounding, and so change the weights
            const Matrix weighted = allowance.cwiseInverse().asDiagonal() * columns;
            const Vector lengths = weighted.colwise().norm().cwiseMax(1e-290);
            RowSpace space;
            space.factor((weighted * lengths.cwiseInverse().asDiagonal()).transpose());
            values = -(space.pseudoInverse().transpose() * unexplained.cwiseQuotient(allowance)).cwiseQuotient(lengths);
            values = values.cwiseMax(Eigen::Vector2d(0.0, m_step.alpha)); // no step is longer than a full one
            allowance = m_allowance + 3.0 * values[0] * m_step.roundingOfX +
                        std::max(0.0, values[1] - 1.0) * m_roundingOfChange;
        }
        const Vector residual = unexplained + columns * values;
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
    const auto holds = [&](double dualAlpha, double mu) {
        return dualAlpha > 0.0 && dualAlpha <= 1.0 + allowedFraction &&
               mu > minTargetPerMu * std::fmin(step.mus[0], step.mus[1]) &&
               std::ranges::all_of(rows, [&](const ProductRow& row) { return row.holds(dualAlpha, mu); });
    };
    // Each pair of α_λ and μ, with how many of the two were taken from the rows.
    std::vector<std::tuple<std::size_t, double, double>> guesses;
    for (const double mu : step.mus) {
        guesses.insert(guesses.end(), {{0, 1.0, mu}, {0, step.alpha, mu}});
    }
    const std::span<const ProductRow> clearest = std::span(rows).first(std::min<std::size_t>(rows.size(), 4));
    for (const ProductRow& row : clearest) {
        for (const double slack : row.slacks) {
            const double left = slack * row.change;
            guesses.insert(guesses.end(), {{1, left / (step.mus[0] - row.product), step.mus[0]},
                                           {1, left / (step.mus[1] - row.product), step.mus[1]},
                                           {1, 1.0, left + row.product},
                                           {1, step.alpha, left / step.alpha + row.product}});
            for (const ProductRow& other : clearest) {
                for (const double otherSlack : other.slacks) {
                    const double dualAlpha = (left - otherSlack * other.change) / (other.product - row.product);
                    guesses.emplace_back(2, dualAlpha, left / dualAlpha + row.product);
                }
            }
        }
    }
    Agreement agreement = Agreement::Refuted;
    for (const auto& [unknowns, dualAlpha, mu] : guesses) {
        if (holds(dualAlpha, mu)) {
            agreement = std::max(agreement, unknowns < rows.size() ? Agreement::Confirmed : Agreement::Possible);
        }
    }
    return agreement;
}

} // namespace innerpath::diagnosis
