// Propagation alone cannot bound x² + xy + y² ≤ 1, or a diamond. So far points are written as r·u, with r ≥ R and u on
// the surface of the unit cube, and each value as rᵖ times an enclosure. The leading powers then decide.

#include "core/proof/feasible_box.h"

#include "core/proof/interval_evaluator.h"

namespace innerpath {
namespace {

struct Growth {
    double power = 0.0;
    Enclosure factor = {};
    Enclosure value = {}; ///< of the product; it can be narrower than they show
};

class FarPoints {
public:
    FarPoints(const Problem& problem, Enclosures box, Enclosures ranges)
        : m_tape(problem.tape), m_box(std::move(box)), m_ranges(std::move(ranges)) {}

    /// Whether no point is feasible at which one of the unbounded variables reaches this magnitude.
    bool areInfeasibleFrom(double radius) {
        constexpr int maxCells = 3000;
        constexpr double minWidth = 1e-6;
        m_radius = radius;
        std::vector<Enclosures> cells = facesOfCube();
        for (int count = 0; !cells.empty(); ++count) {
            Enclosures cell = std::move(cells.back());
            cells.pop_back();
            if (isInfeasibleAlong(cell)) {
                continue;
            }
            Enclosure& widest = *std::ranges::max_element(cell, {}, &Enclosure::width);
            if (count >= maxCells || widest.width() < minWidth) {
                return false;
            }
            const Enclosure whole = widest;
            widest = {whole.lower, whole.centre()};
            cells.push_back(cell);
            widest = {whole.centre(), whole.upper};
            cells.push_back(cell);
        }
        return true;
    }

private:
    [[nodiscard]] std::vector<Enclosures> facesOfCube() const {
        Enclosures cube;
        for (const Enclosure& range : m_box) {
            cube.push_back(range.isBounded() ? Enclosure() : Enclosure{-1.0, 1.0});
        }
        std::vector<Enclosures> faces;
        for (std::size_t j = 0; j < cube.size(); ++j) {
            for (const double side : {-1.0, 1.0}) {
                if (!m_box[j].isBounded()) {
                    faces.emplace_back(cube)[j] = Enclosure::of(side);
                }
            }
        }
        return faces;
    }

    /// Of r^power.
    [[nodiscard]] Enclosure scaleOf(double power) const {
        return encloseOperation(Op::Power, {m_radius, infinity}, Enclosure::of(power));
    }

    /// Powers stay multiples of 2⁻²⁰ of modest size, so their sums are exact.
    [[nodiscard]] Growth grown(Op op, const Growth& a, const Growth& b) const {
        const Enclosure value = encloseOperation(op, a.value, b.value);
        const auto withPower = [&](double power, const Enclosure& first, const Enclosure& second) {
            const Enclosure factor = encloseOperation(op, first, second);
            return isExactConstant(power) && !factor.isEmpty()
                       ? Growth{power, factor, intersection(value, factor * scaleOf(power))}
                       : Growth{0.0, value, value};
        };
        const double highest = std::max(a.power, b.power);
        switch (value.isEmpty() ? Op::Constant : op) {
        case Op::Add:
        case Op::Subtract:
        case Op::Minimum:
        case Op::Maximum:
            return withPower(highest, a.factor * scaleOf(a.power - highest), b.factor * scaleOf(b.power - highest));
        case Op::Multiply: return withPower(a.power + b.power, a.factor, b.factor);
        case Op::Divide: return withPower(a.power - b.power, a.factor, b.factor);
        case Op::Negate:
        case Op::Abs: return withPower(a.power, a.factor, {});
        case Op::Square: return withPower(2.0 * a.power, a.factor, {});
        case Op::Sqrt: return withPower(0.5 * a.power, a.factor, {});
        case Op::IntegerPower: return withPower(b.value.lower * a.power, a.factor, b.value);
        default: return {0.0, value, value};
        }
    }

    bool isInfeasibleAlong(const Enclosures& directions) {
        m_slots.clear();
        for (std::size_t j = 0; j < m_box.size(); ++j) {
            m_slots.push_back(m_box[j].isBounded()
                                  ? Growth{0.0, m_box[j], m_box[j]}
                                  : Growth{1.0, directions[j], intersection(m_box[j], directions[j] * scaleOf(1.0))});
        }
        for (std::size_t i = 0; i < m_tape.constants().size(); ++i) {
            const Enclosure constant = encloseConstant(m_tape.constants()[i], m_tape.errorsOfConstants()[i]);
            m_slots.push_back({0.0, constant, constant});
        }
        for (const auto [op, a, b] : m_tape.instructions()) {
            m_slots.push_back(grown(op, m_slots[a], m_slots[b]));
        }
        for (Index i = 0; i < m_tape.outputCount(); ++i) {
            if (intersection(m_slots[m_tape.slotOfOutput(i)].value, m_ranges[i]).isEmpty()) {
                return true;
            }
        }
        return false;
    }

    const ScalarTape& m_tape;
    Enclosures m_box;
    Enclosures m_ranges;
    double m_radius = 1.0;
    std::vector<Growth> m_slots;
};

} // namespace

Enclosures feasibleRanges(const Problem& problem, double maxObjective) {
    Enclosures ranges = {{-infinity, maxObjective}};
    for (const Constraint& constraint : problem.constraints) {
        ranges.push_back({0.0, constraint.isEquality ? 0.0 : infinity});
    }
    return ranges;
}

std::optional<Enclosures> encloseFeasibleSet(const Problem& problem, double maxObjective) {
    constexpr int passes = 8;
    constexpr int largestExponent = 40; // of the radius, to the base 2
    const Enclosures ranges = feasibleRanges(problem, maxObjective);
    IntervalEvaluator evaluator(problem.tape);
    Enclosures box(problem.variables.size(), Enclosure::all());
    const auto propagate = [&] {
        bool hasPoints = true;
        for (int pass = 0; pass < passes && hasPoints; ++pass) {
            hasPoints = evaluator.narrow(box, ranges);
        }
        return hasPoints ? std::optional(box) : std::nullopt;
    };
    if (!propagate()) {
        return std::nullopt;
    }
    FarPoints farPoints(problem, box, ranges);
    if (isBoundedBox(box) || !farPoints.areInfeasibleFrom(std::ldexp(1.0, largestExponent))) {
        return box;
    }
    int enough = largestExponent;
    for (int tooSmall = -largestExponent; enough - tooSmall > 1;) {
        const int middle = (enough + tooSmall) / 2;
        (farPoints.areInfeasibleFrom(std::ldexp(1.0, middle)) ? enough : tooSmall) = middle;
    }
    for (Enclosure& range : box) {
        range = range.isBounded() ? range : intersection(range, std::ldexp(1.0, enough) * Enclosure{-1.0, 1.0});
    }
    return propagate();
}

} // namespace innerpath
