#include "core/analysis/snapping.h"

#include "core/analysis/point_check.h"
#include "core/math/least_squares.h"
#include "core/text/numbers.h"

#include <algorithm>

namespace innerpath {
namespace {

/// The double nearest to a multiple of 10^exponent, so that it is printed with no further digits.
double roundedAt(double value, int exponent) {
    const double count = std::round(value / std::pow(10.0, exponent));
    return std::abs(count) < 1e15
               ? parseNumber(std::to_string(std::llround(count)) + "e" + std::to_string(exponent)).value_or(value)
               : value;
}

/// It works in variables divided by the reach.
class Snapper {
public:
    Snapper(const Problem& problem, const Vector& x, Vector reach)
        : m_problem(problem), m_evaluator(problem), m_from(m_evaluator.at(x)), m_reach(std::move(reach)) {}

    Vector snap() {
        const std::vector<IndexList> sets = nearbySets();
        for (const Goal goal : {Goal::KktPoint, Goal::Surface}) {
            for (const IndexList& held : sets) {
                if (held.empty() && goal == Goal::Surface) {
                    continue;
                }
                if (const std::optional<Vector> found = confirmed(newtonLimit(held, goal), held, goal)) {
                    return *found;
                }
            }
        }
        return m_from.x;
    }

private:
    enum class Goal { KktPoint, Surface };

    /// The subsets of the few nearest constraints, the largest first.
    [[nodiscard]] std::vector<IndexList> nearbySets() const {
        constexpr std::size_t maxNear = 4;
        std::vector<std::pair<double, Index>> near;
        for (Index i = 0; i < m_from.c.size(); ++i) {
            const double slope = m_from.jacobian.row(i).cwiseProduct(m_reach.transpose()).norm();
            if (std::abs(m_from.c[i]) <= slope) {
                near.emplace_back(m_from.c[i] == 0.0 ? 0.0 : std::abs(m_from.c[i]) / slope, i);
            }
        }
        std::ranges::sort(near);
        near.resize(std::min(near.size(), maxNear));
        std::vector<IndexList> sets(std::size_t{1} << near.size());
        for (std::size_t set = 0; set < sets.size(); ++set) {
            for (std::size_t k = 0; k < near.size(); ++k) {
                if ((set >> k & 1U) != 0) {
                    sets[set].push_back(near[k].second);
                }
            }
            std::ranges::sort(sets[set]);
        }
        std::ranges::stable_sort(sets, std::greater(), &IndexList::size);
        return sets;
    }

    /// Of the shortest steps onto the held constraints, and for a KKT point of Newton's steps along them too.
    Vector newtonLimit(const IndexList& held, Goal goal) {
        constexpr int maxSteps = 80; // at a cusp or a flat minimum the steps shrink only by a factor
        Point point = m_from;
        RowSpace surface;
        RowSpace model;
        Matrix hessian;
        for (int step = 0; step < maxSteps; ++step) {
            const Matrix rows = point.jacobian(held, Eigen::indexing::all) * m_reach.asDiagonal();
            const Vector factors = rows.rowwise().norm().cwiseMax(1e-150).cwiseInverse();
            surface.factor(factors.asDiagonal() * rows);
            Vector move = -surface.pseudoInverse() * factors.cwiseProduct(point.c(held));
            if (const Matrix& tangents = surface.nullBasis(); goal == Goal::KktPoint && tangents.cols() > 0) {
                const Vector gradient = point.gradient.cwiseProduct(m_reach);
                Vector multipliers = Vector::Zero(point.c.size());
                multipliers(held) = factors.cwiseProduct(surface.pseudoInverse().transpose() * gradient);
                m_evaluator.hessian(point.x, multipliers, hessian);
                const Matrix scaled = m_reach.asDiagonal() * hessian * m_reach.asDiagonal();
                model.factor(tangents.transpose() * scaled * tangents);
                move -= tangents * (model.pseudoInverse() * (tangents.transpose() * (gradient + scaled * move)));
            }
            point.x += move.cwiseProduct(m_reach);
            if (!(move.norm() > machineEpsilon) || !m_evaluator.complete(point)) {
                break;
            }
        }
        return point.x;
    }

    /// With the fewest decimals at which it is what was looked for.
    [[nodiscard]] std::optional<Vector> confirmed(const Vector& limit, const IndexList& held, Goal goal) const {
        constexpr int maxDecimals = 14; // below the reach
        if (!((limit - m_from.x).cwiseQuotient(m_reach).norm() <= 1.0)) {
            return std::nullopt;
        }
        for (int decimals = 1; decimals <= maxDecimals; ++decimals) {
            Vector x = limit;
            for (Index j = 0; j < x.size(); ++j) {
                x[j] = roundedAt(limit[j], static_cast<int>(std::floor(std::log10(m_reach[j]))) - decimals);
            }
            const PointCheck check = checkPoint(m_problem, x);
            if (std::ranges::includes(check.active, held) && (goal == Goal::Surface || check.isKkt == true)) {
                return x;
            }
        }
        return std::nullopt;
    }

    const Problem& m_problem;
    Evaluator m_evaluator;
    Point m_from;
    Vector m_reach;
};

} // namespace

Vector snappedPoint(const Problem& problem, const Vector& x, const Vector& reach) {
    return Snapper(problem, x, reach).snap();
}

} // namespace innerpath
