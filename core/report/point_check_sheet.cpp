#include "core/report/point_check_sheet.h"

#include "core/text/numbers.h"
#include "core/text/strings.h"

#include <algorithm>

namespace innerpath {
namespace {

class PointCheckWriter {
public:
    PointCheckWriter(const Problem& problem, const PointCheck& check)
        : m_problem(problem), m_check(check), m_point(check.point), m_minimised(problem.maximizes ? "−f" : "f") {}

    Sheet write() {
        writePoint();
        writeFeasibility();
        if (m_check.isKkt.has_value()) {
            writeQualifications();
            writeFirstOrder();
        }
        if (m_check.isKkt == true) {
            writeSecondOrder();
        }
        add(Kind::Heading, "Conclusion");
        add(Kind::Words, conclusionOf(m_problem, m_check));
        return std::move(m_sheet);
    }

private:
    using Kind = SheetLine::Kind;
    using Sign = ConeCurvature::Sign;

    void add(Kind kind, std::string text, std::optional<bool> holds = std::nullopt) {
        m_sheet.push_back({kind, std::move(text), holds});
    }

    static std::string valueOf(const std::string& name, double value) {
        return name + (std::isfinite(value) ? " = " + formatNumber(value, 6) : " is undefined");
    }

    void writePoint() {
        constexpr int typedDigits = 15;
        add(Kind::Heading, "At " + formatVector(m_point.x, typedDigits) + ", " +
                               valueOf("f", m_problem.objectiveSign() * m_point.f) + ".");
        if (m_check.isRounded()) {
            add(Kind::Aside, "The point is taken as rounded, by up to " + formatNumber(maxNorm(m_check.radii), 2) +
                                 ". A tick allows for that.");
        } else if (m_check.isKkt != true) {
            add(Kind::Aside, "The point is taken as exact. If it is rounded, give six significant digits or more.");
        }
    }

    void writeFeasibility() {
        if (!m_problem.constraints.empty()) {
            add(Kind::Heading, "Feasibility");
        }
        for (Index i = 0; i < m_problem.constraintCount(); ++i) {
            const bool isViolated = std::ranges::binary_search(m_check.violated, i);
            const bool isActive = std::ranges::binary_search(m_check.active, i);
            add(Kind::Words,
                typographic(m_problem.constraints[i].title()) + ":  " + valueOf(withSubscript("c", i), m_point.c[i]) +
                    (isViolated ? "" : (isActive ? ", active" : ", inactive")),
                !isViolated);
        }
    }

    void writeQualifications() {
        if (m_check.active.empty()) {
            return;
        }
        add(Kind::Heading, "Constraint qualifications");
        for (const Index i : m_check.active) {
            add(Kind::Words, withSubscript("∇c", i) + " = " + formatVector(m_point.jacobian.row(i)));
        }
        add(Kind::Words, "LICQ asks that these gradients are independent.", m_check.holdsLicq);
        const std::string ofMixed = "the equalities' gradients are independent, and that some direction along the "
                                    "equalities raises each active inequality.";
        add(Kind::Words,
            "MFCQ asks that " +
                (m_problem.equalities.empty() ? "some direction raises each active constraint." : ofMixed),
            m_check.holdsMfcq);
    }

    void writeFirstOrder() {
        add(Kind::Heading, "First order");
        const std::string gradient = m_problem.maximizes ? "−∇f" : "∇f";
        add(Kind::Words, gradient + " = " + formatVector(m_point.gradient));
        const bool hasInequality =
            std::ranges::any_of(m_check.active, [&](Index i) { return !m_problem.constraints[i].isEquality; });
        add(Kind::Words,
            "KKT asks that " + gradient +
                (m_check.active.empty() ? " = 0, since no constraint is active."
                                        : " = Σ λᵢ∇cᵢ over the active constraints" +
                                              std::string(hasInequality ? ", with λᵢ ≥ 0 on inequalities." : ".")),
            m_check.isKkt);
        std::vector<std::string> multipliers;
        for (const Index i : m_check.isKkt == true ? m_check.active : IndexList()) {
            multipliers.push_back(valueOf(withSubscript("λ", i), m_check.multipliers[i]));
        }
        if (!multipliers.empty()) {
            add(Kind::Words, join(multipliers, ", ") + (m_check.holdsLicq == true ? "" : ". Others may do as well."));
        }
        if (m_check.descent.size() > 0) {
            add(Kind::Words, "Along " + formatVector(m_check.descent) + ", f has the slope " +
                                 formatNumber(m_problem.objectiveSign() * m_point.gradient.dot(m_check.descent)) +
                                 (m_check.active.empty() ? "." : ", and the linearised constraints hold."));
        }
    }

    void writeSecondOrder() {
        const ConeCurvature& cone = m_check.curvature;
        add(Kind::Heading, "Second order");
        if (cone.sign == Sign::Unknown) {
            add(Kind::Words, "The least curvature on the critical cone could not be found.");
        } else if (cone.sign == Sign::NoDirection) {
            add(Kind::Words, "The critical cone has no direction to test.", true);
        } else if (cone.direction.size() == 0) {
            add(Kind::Words, "On the critical cone, the curvature of " + m_minimised + " − Σ λᵢcᵢ is positive.", true);
        } else {
            add(Kind::Words,
                "On the critical cone, the least curvature of " + m_minimised +
                    (m_check.active.empty() ? "" : " − Σ λᵢcᵢ") +
                    (cone.sign == Sign::Zero ? " cannot be told from 0" : " is " + formatNumber(cone.least)) +
                    ", along " + formatVector(cone.direction) + ".",
                m_check.secondOrder == PointCheck::SecondOrder::Violated
                    ? std::optional(false)
                    : (cone.sign == Sign::Positive ? std::optional(true) : std::nullopt));
        }
    }

    const Problem& m_problem;
    const PointCheck& m_check;
    const Point& m_point;
    std::string m_minimised;
    Sheet m_sheet;
};

} // namespace

Sheet sheetOf(const Problem& problem, const PointCheck& check) {
    return PointCheckWriter(problem, check).write();
}

std::string conclusionOf(const Problem& problem, const PointCheck& check) {
    const std::string best = problem.maximizes ? "maximum" : "minimum";
    if (!check.isFeasible) {
        return check.violated.empty() ? "f has no value at this point." : "This point is not feasible.";
    }
    if (!check.isKkt.has_value()) {
        return "This point is feasible. The other conditions need smooth functions, and these are not shown to be "
               "smooth here.";
    }
    if (check.isKkt == false) {
        return check.holdsMfcq == true || check.hasLinearActiveSet
                   ? "This is no KKT point, so it is not a local " + best + "."
                   : "This is no KKT point. Since MFCQ fails, it may be a local " + best + " all the same.";
    }
    switch (check.secondOrder) {
    case PointCheck::SecondOrder::Sufficient:
        return "This is a KKT point and a strict local " + best + ", checked numerically.";
    case PointCheck::SecondOrder::Necessary:
        return "This is a KKT point. The necessary second-order condition holds, but the sufficient one is not "
               "shown, so it may or may not be a local " +
               best + ".";
    case PointCheck::SecondOrder::Violated: return "This is a KKT point, but not a local " + best + ".";
    case PointCheck::SecondOrder::Undecided: break;
    }
    return std::string("This is a KKT point. The second-order test does not decide") +
           (check.curvature.sign == ConeCurvature::Sign::Negative ? ", since LICQ fails." : ".");
}

} // namespace innerpath
