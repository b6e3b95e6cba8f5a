#include "core/judge/contact.h"

#include "core/judge/feasibility.h"
#include "core/judge/kkt_step.h"
#include "core/math/least_squares.h"
#include "core/math/signed_least_squares.h"
#include "core/proof/interval_evaluator.h"

#include <algorithm>
#include <utility>

namespace innerpath {
namespace {

/// How the surfaces on which some constraints are 0 meet.
enum class Contact : std::uint8_t {
    Apart,    ///< Newton's method finds no common point nearby
    Crossing, ///< they are proved to have one, where their gradients are independent
    Touching  ///< they have one as far as rounding can tell, and that proof fails
};

/// Krawczyk's test for a zero of c(x + moves·y), where J·moves ≈ I. The intervals are at x, and do not stay there.
bool isProvedToCross(IntervalEvaluator& intervals, const Vector& x, const IndexList& constraints, const Matrix& moves) {
    const Index count = std::ssize(constraints);
    Enclosures step;
    double radius = 0.0; // of the moves, each of which has the size of its constraint's value
    Enclosures offsets;
    for (const Index i : constraints) {
        step.push_back(-intervals.value(i + 1));
    }
    const Vector steepness = moves.colwise().stableNorm();
    for (Index row = 0; row < count; ++row) {
        radius = std::max(radius, 2.0 * step[row].maxAbs() * steepness[row]);
    }
    for (Index row = 0; row < count; ++row) {
        offsets.push_back(widened({}, (radius + machineEpsilon * maxNorm(x)) / steepness[row]));
    }
    Enclosures box = times(moves, offsets);
    std::ranges::transform(box, pointBox(x), box.begin(), std::plus());
    intervals.moveTo(box);
    const EnclosureMatrix jacobian = intervals.jacobian();
    EnclosureMatrix columns(x.size(), count);
    for (Index row = 0; row < count; ++row) {
        if (intervals.regularity(constraints[row] + 1) != Regularity::Smooth) {
            return false;
        }
        for (Index j = 0; j < x.size(); ++j) {
            columns(j, row) = jacobian(constraints[row] + 1, j);
        }
    }
    const EnclosureMatrix product = times(Matrix(moves.transpose()), columns).transposed();
    return std::ranges::equal(krawczykImage(step, product, offsets), offsets, &Enclosure::isStrictlyInside);
}

/// It measures each function by its reach: the terms of its gradient over a length, here or a little way off.
class ContactTest {
public:
    ContactTest(Evaluator& evaluator, const Point& point, const Vector& sizes)
        : m_evaluator(evaluator), m_problem(evaluator.problem()), m_point(point),
          m_lengths(point.x.cwiseAbs().cwiseMax(sizes)), m_reaches(termSizes(point, m_lengths)) {
        const Point aside = evaluator.at(point.x + 0.1 * m_lengths);
        m_slope = std::fmax(point.gradient.cwiseAbs().dot(m_lengths), aside.gradient.cwiseAbs().dot(m_lengths));
        for (Index i = 0; i < m_reaches.size(); ++i) {
            const double there = aside.jacobian.row(i).cwiseAbs().dot(m_lengths);
            m_reaches[i] = std::isfinite(there) ? std::max(m_reaches[i], there) : m_reaches[i];
        }
    }

    [[nodiscard]] bool outweighObjective(const Vector& multipliers) const {
        return maxNorm(multipliers.cwiseProduct(m_reaches)) > thresholds::hugeMultipliers * m_slope;
    }

    /// Nearly active constraints, one of them curved, whose gradients nearly cancel or vanish under these weights.
    [[nodiscard]] IndexList cancellingUnder(const Vector& weights) const {
        constexpr double minTerm = 1e-3; // beside the largest
        const Vector terms = weights.cwiseProduct(m_reaches).cwiseAbs();
        IndexList cancelling = nearlyActive();
        std::erase_if(cancelling, [&](Index i) {
            return !(terms[i] > minTerm * maxNorm(terms)) || (weights[i] < 0.0 && !m_problem.constraints[i].isEquality);
        });
        Vector sum = Vector::Zero(m_lengths.size());
        for (const Index i : cancelling) {
            sum += weights[i] * m_point.jacobian.row(i).transpose();
        }
        const bool isCurved =
            std::ranges::any_of(cancelling, [this](Index i) { return !m_problem.constraints[i].isAffine; });
        return isCurved && sum.cwiseAbs().dot(m_lengths) <= thresholds::cancelled * maxNorm(terms) ? cancelling
                                                                                                   : IndexList();
    }

    /// The weights under which the nearly active gradients come nearest to cancelling, up to their sign.
    [[nodiscard]] Vector weakestCombination() const {
        const IndexList active = nearlyActive();
        Vector weights = Vector::Zero(m_reaches.size());
        if (!active.empty()) {
            const Matrix columns = scaledRows(m_point, active).transpose();
            weights(active) =
                singularValueDecomposition(columns, RightVectors::Full).v.rightCols(1).cwiseQuotient(m_reaches(active));
        }
        return weights;
    }

    /// By least squares with a slight price on their size, which only huge ones feel.
    [[nodiscard]] bool hasModestMultipliers() const {
        constexpr double price = 1e-5;
        const IndexList active = nearlyActive();
        const Index count = std::ssize(active);
        Matrix columns(m_lengths.size() + count, count);
        columns << scaledRows(m_point, active).transpose(), price * Matrix::Identity(count, count);
        Vector target = Vector::Zero(columns.rows());
        target.head(m_lengths.size()) = m_point.gradient.cwiseProduct(m_lengths);
        std::vector<bool> isSigned;
        for (const Index i : active) {
            isSigned.push_back(!m_problem.constraints[i].isEquality);
        }
        const Vector residual = target - columns * signedLeastSquares(columns, target, isSigned);
        return maxNorm(residual.head(m_lengths.size())) <= thresholds::met * m_slope;
    }

    [[nodiscard]] Contact contactOf(const IndexList& constraints) const {
        constexpr int maxSteps = 40; // towards a contact, each leaves a quarter to a third of the violation
        const Vector reaches = m_reaches(constraints);
        const double maxGap = thresholds::contactGap * partingOf(constraints);
        IntervalEvaluator intervals(m_problem.tape);
        RowSpace space;
        Contact contact = Contact::Apart;
        Point here = m_point;
        for (int step = 0; step < maxSteps && here.jacobian.allFinite() && here.c.allFinite(); ++step) {
            intervals.moveTo(here.x);
            const bool isMet = std::ranges::all_of(
                constraints, [&](Index i) { return intervals.value(i + 1).minAbs() <= maxGap * m_reaches[i]; });
            space.factor(scaledRows(here, constraints));
            const Matrix moves = m_lengths.asDiagonal() * space.pseudoInverse() * reaches.cwiseInverse().asDiagonal();
            if (space.rank() == reaches.size() && isProvedToCross(intervals, here.x, constraints, moves)) {
                return Contact::Crossing;
            }
            if (isMet && std::exchange(contact, Contact::Touching) == Contact::Touching) {
                break;
            }
            here = m_evaluator.at(here.x - moves * here.c(constraints));
            if (!isNearby(here.x)) {
                break;
            }
        }
        return contact;
    }

    /// Beside a cusp the constraints still cross. Newton's method for the KKT conditions then leads into its tip.
    [[nodiscard]] bool leadsIntoCusp(const IndexList& constraints, const Vector& sizes) const {
        constexpr int maxSteps = 30;
        Point here = m_point;
        for (int step = 0; step < maxSteps && isNearby(here.x); ++step) {
            const std::optional<KktStep> next = stepTowardsKktPoint(m_evaluator, here, sizes);
            if (!next || next->step.isZero(0.0)) {
                break;
            }
            const Vector strengths =
                singularValueDecomposition(scaledRows(here, constraints), RightVectors::Thin).values;
            if (strengths.minCoeff() < std::sqrt(machineEpsilon)) {
                return maxNorm(Vector(here.c(constraints)).cwiseQuotient(m_reaches(constraints))) <=
                       thresholds::contactGap;
            }
            here = m_evaluator.at(here.x + next->step);
        }
        return false;
    }

    /// Whether one variable loosens all these inequalities everywhere nearby, as t does in −t ≤ g(x) ≤ t. Then their
    /// gradients cannot cancel, however small that variable is.
    [[nodiscard]] bool areLoosenedTogether(const IndexList& constraints) const {
        Enclosures box = pointBox(m_point.x);
        std::ranges::transform(box, Vector(0.1 * m_lengths), box.begin(), widened);
        IntervalEvaluator intervals(m_problem.tape);
        intervals.moveTo(box);
        const EnclosureMatrix jacobian = intervals.jacobian();
        for (Index j = 0; j < m_lengths.size(); ++j) {
            for (const double sign : {1.0, -1.0}) {
                if (std::ranges::all_of(constraints, [&](Index i) {
                        return !m_problem.constraints[i].isEquality && (sign * jacobian(i + 1, j)).lower > 0.0;
                    })) {
                    return true;
                }
            }
        }
        return false;
    }

private:
    [[nodiscard]] bool isNearby(const Vector& x) const {
        return maxNorm((x - m_point.x).cwiseQuotient(m_lengths)) < 0.1;
    }

    /// How far the gradients are from cancelling a little way off, from 0 to 1. Curves that only approach each other,
    /// as y = exp(x) and y = 0 do, hardly part there. A gap between them is real, however small.
    [[nodiscard]] double partingOf(const IndexList& constraints) const {
        double parting = 0.0;
        const Vector alternating =
            Vector::NullaryExpr(m_lengths.size(), [](Index j) { return j % 2 == 0 ? 0.1 : -0.1; });
        for (const Vector& move : {Vector(0.1 * m_lengths), Vector(alternating.cwiseProduct(m_lengths))}) {
            const Matrix rows = scaledRows(m_evaluator.at(m_point.x + move), constraints);
            parting =
                std::fmax(parting, 100.0 * singularValueDecomposition(rows, RightVectors::Thin).values.minCoeff());
        }
        return std::min(parting, 1.0);
    }

    [[nodiscard]] IndexList nearlyActive() const {
        IndexList active;
        for (Index i = 0; i < m_reaches.size(); ++i) {
            if (std::isnormal(m_reaches[i]) && std::abs(m_point.c[i]) <= thresholds::met * m_reaches[i]) {
                active.push_back(i);
            }
        }
        return active;
    }

    [[nodiscard]] Matrix scaledRows(const Point& point, const IndexList& constraints) const {
        const Vector reaches = m_reaches(constraints);
        const Matrix rows = point.jacobian(constraints, Eigen::indexing::all);
        return reaches.cwiseInverse().asDiagonal() * rows * m_lengths.asDiagonal();
    }

    Evaluator& m_evaluator;
    const Problem& m_problem;
    const Point& m_point;
    Vector m_lengths;
    Vector m_reaches;
    double m_slope = 0.0; ///< the objective's reach
};

} // namespace

bool areMultipliersBounded(Evaluator& evaluator, const Point& point, const Vector& multipliers, const Vector& sizes) {
    bool isLinear = true; // linear constraints always have multipliers
    for (Index i = 0; i < multipliers.size(); ++i) {
        isLinear = isLinear && (multipliers[i] == 0.0 || evaluator.problem().constraints[i].isAffine);
    }
    if (isLinear) {
        return true;
    }
    const ContactTest test(evaluator, point, sizes);
    const IndexList cancelling = test.outweighObjective(multipliers) ? test.cancellingUnder(multipliers) : IndexList();
    return cancelling.empty() || test.contactOf(cancelling) == Contact::Crossing || test.hasModestMultipliers();
}

IndexList touchingConstraints(Evaluator& evaluator, const Point& point, const Vector& multipliers,
                              const Vector& sizes) {
    const ContactTest test(evaluator, point, sizes);
    IndexList cancelling = test.cancellingUnder(multipliers);
    const Vector weakest = cancelling.empty() ? test.weakestCombination() : Vector();
    for (const double sign : {1.0, -1.0}) {
        cancelling = cancelling.empty() ? test.cancellingUnder(sign * weakest) : cancelling;
    }
    if (cancelling.empty() || test.hasModestMultipliers() || test.areLoosenedTogether(cancelling)) {
        return {};
    }
    const Contact contact = test.contactOf(cancelling);
    return contact == Contact::Touching || (contact == Contact::Crossing && test.leadsIntoCusp(cancelling, sizes))
               ? cancelling
               : IndexList();
}

} // namespace innerpath
