#include "core/proof/kkt_equations.h"

#include "core/math/decompositions.h"

namespace innerpath {
namespace {

/// Only approximate, which costs no rigour.
std::optional<Matrix> approximateInverse(const Matrix& symmetric) {
    const Vector scales = equilibration(symmetric);
    PivotedLu factors;
    factors.factor(scales.asDiagonal() * symmetric * scales.asDiagonal());
    Matrix inverse = scales.asDiagonal() * factors.inverse() * scales.asDiagonal();
    return inverse.allFinite() ? std::optional(std::move(inverse)) : std::nullopt;
}

} // namespace

std::string_view kindName(const Problem& problem, PointKind kind) {
    if (kind == PointKind::Minimum || kind == PointKind::Maximum) {
        return (kind == PointKind::Maximum) == problem.maximizes ? "minimum" : "maximum";
    }
    return kind == PointKind::Saddle ? "saddle" : "undecided";
}

KktEquations::KktEquations(const Problem& problem, IntervalEvaluator& evaluator, const IndexList& active)
    : m_problem(problem), m_evaluator(evaluator), m_active(active), m_count(problem.variableCount()),
      m_size(m_count + std::ssize(active)) {}

bool KktEquations::moveTo(const Enclosures& z) {
    m_evaluator.moveTo(z);
    m_weights.assign(m_problem.constraints.size() + 1, {});
    m_weights[0] = Enclosure::of(1.0);
    bool isSmooth = m_evaluator.regularity(0) == Regularity::Smooth;
    for (std::size_t a = 0; a < m_active.size(); ++a) {
        m_weights[m_active[a] + 1] = -z[m_count + a];
        isSmooth = isSmooth && m_evaluator.regularity(m_active[a] + 1) == Regularity::Smooth;
    }
    return isSmooth;
}

Enclosures KktEquations::negatedResidual() {
    Enclosures residual = m_evaluator.gradient(m_weights);
    for (Enclosure& entry : residual) {
        entry = -entry;
    }
    for (const Index i : m_active) {
        residual.push_back(m_evaluator.value(i + 1));
    }
    return residual;
}

EnclosureMatrix KktEquations::kktMatrix() {
    const EnclosureMatrix hessian = m_evaluator.hessian(m_weights);
    const EnclosureMatrix jacobian = m_active.empty() ? EnclosureMatrix(0, 0) : m_evaluator.jacobian();
    EnclosureMatrix matrix(m_size, m_size);
    for (Index j = 0; j < m_count; ++j) {
        for (Index i = 0; i < m_size; ++i) {
            matrix(i, j) = matrix(j, i) =
                i < m_count ? intersection(hessian(i, j), hessian(j, i)) : -jacobian(m_active[i - m_count] + 1, j);
        }
    }
    return matrix;
}

/// K = m − Y·F(m) + (I − Y·F′(Z))·(Z − m), with m the centre of Z, and Y ≈ F′(m)⁻¹.
std::optional<Enclosures> KktEquations::contract(const Enclosures& z) {
    if (!isBoundedBox(z) || !moveTo(z)) {
        return std::nullopt;
    }
    const EnclosureMatrix matrix = kktMatrix();
    const std::optional<Matrix> inverse = approximateInverse(matrix.centre());
    const Enclosures centre = pointBox(centreOf(z));
    if (!inverse || !moveTo(centre)) {
        return std::nullopt;
    }
    Enclosures offsets(m_size);
    std::ranges::transform(z, centre, offsets.begin(), std::minus());
    Enclosures image = krawczykImage(times(*inverse, negatedResidual()), times(*inverse, matrix), offsets);
    std::ranges::transform(image, centre, image.begin(), std::plus());
    return image;
}

/// Krawczyk's test: if K lies strictly inside Z, then Z holds exactly one zero of F, and F′ is regular there.
std::optional<KktBox> KktEquations::isolateZero(Enclosures z) {
    constexpr int maxWidenings = 8;
    constexpr int maxRefinements = 4; // each doubles the digits
    const Enclosures given = z;
    std::optional<Enclosures> image = contract(z);
    for (int widening = 0; image && widening < maxWidenings; ++widening) {
        std::ranges::transform(given, *image, z.begin(), [](const Enclosure& a, const Enclosure& b) {
            return widened(hull(a, b), hull(a, b).width());
        });
        image = contract(z);
        if (!image || !std::ranges::equal(*image, z, &Enclosure::isStrictlyInside)) {
            continue;
        }
        const auto isMuchNarrower = [](const Enclosure& a, const Enclosure& b) { return a.width() < 0.01 * b.width(); };
        for (int refinement = 0; image; ++refinement) {
            const bool hasGained = std::ranges::mismatch(*image, z, std::not_fn(isMuchNarrower)).in1 != image->end();
            std::ranges::transform(z, *image, z.begin(), intersection);
            image = hasGained && refinement < maxRefinements ? contract(z) : std::nullopt;
        }
        return describe(z);
    }
    return std::nullopt;
}

/// With multipliers above 0 the critical cone is the tangent space. On that, ∇²L has as many positive eigenvalues as
/// the KKT matrix, less one per active constraint. Off it, f rises from an active inequality.
KktBox KktEquations::describe(const Enclosures& z) {
    moveTo(z);
    KktBox box{{z.begin(), z.begin() + m_count}, {}, m_problem.objectiveSign() * m_evaluator.value(0)};
    bool hasActiveInequality = false;
    for (Index i = 0; i < m_problem.constraintCount(); ++i) {
        const bool isEquality = m_problem.constraints[i].isEquality;
        const bool isActive = std::ranges::count(m_active, i) > 0;
        hasActiveInequality = hasActiveInequality || (isActive && !isEquality);
        box.multipliers.push_back(Enclosure() - m_weights[i + 1]);
        const Enclosure tested = isActive ? box.multipliers[i] : m_evaluator.value(i + 1);
        const bool holds = isEquality ? isActive : tested.lower > 0.0;
        box.mayBeUndefined = box.mayBeUndefined || m_evaluator.regularity(i + 1) == Regularity::Unknown;
        if (!holds || m_evaluator.regularity(i + 1) == Regularity::Unknown) {
            box.inDoubt.push_back(i);
            box.isRefuted = box.isRefuted || tested.upper < 0.0 || (isEquality && tested.lower > 0.0);
        }
    }
    if (const std::optional<Index> positives = countPositiveEigenvalues(kktMatrix())) {
        const bool isMaximum = *positives == std::ssize(m_active) && !hasActiveInequality;
        box.kind = *positives == m_count ? PointKind::Minimum : (isMaximum ? PointKind::Maximum : PointKind::Saddle);
    }
    return box;
}

} // namespace innerpath
