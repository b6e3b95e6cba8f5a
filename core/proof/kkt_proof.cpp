// With z = (x, λ) and the active constraints c, a KKT point is a zero of F(z) = (∇f − Jᵀλ, −c). Its Jacobian is the
// symmetric KKT matrix [∇²L −Jᵀ; −J 0].

#include "core/proof/kkt_proof.h"

#include "core/math/decompositions.h"

namespace innerpath {
namespace {

/// Operations in one enclosure of the KKT matrix. A proof cannot be cancelled, so it must stay short.
constexpr Index maxWork = 2'000'000;
/// From a solver's answer, two reach full precision.
constexpr int newtonSteps = 4;
constexpr int maxWidenings = 8;

Enclosures pointBox(const Vector& z) {
    Enclosures box(z.size());
    std::ranges::transform(z, box.begin(), Enclosure::of);
    return box;
}

Matrix centreOf(const EnclosureMatrix& matrix) {
    return Matrix::NullaryExpr(matrix.rows(), matrix.columns(),
                               [&](Index i, Index j) { return matrix(i, j).centre(); });
}

EnclosureMatrix times(const Matrix& left, const EnclosureMatrix& right) {
    EnclosureMatrix product(left.rows(), right.columns());
    for (Index k = 0; k < right.rows(); ++k) {
        for (Index j = 0; j < right.columns(); ++j) {
            for (Index i = 0; i < left.rows() && !right(k, j).isZero(); ++i) {
                product(i, j) += left(i, k) * right(k, j);
            }
        }
    }
    return product;
}

EnclosureMatrix transposed(const EnclosureMatrix& matrix) {
    EnclosureMatrix result(matrix.columns(), matrix.rows());
    for (Index i = 0; i < matrix.rows(); ++i) {
        for (Index j = 0; j < matrix.columns(); ++j) {
            result(j, i) = matrix(i, j);
        }
    }
    return result;
}

/// Powers of 2 that bring the largest entry of each row of D·K·D near 1: Ruiz, A Scaling Algorithm to Equilibrate Both
/// Rows and Columns Norms in Matrices (2001).
Vector equilibration(const Matrix& symmetric) {
    constexpr int passes = 12;
    Vector scales = Vector::Ones(symmetric.rows());
    for (int pass = 0; pass < passes; ++pass) {
        const Vector sizes = (scales.asDiagonal() * symmetric * scales.asDiagonal()).cwiseAbs().rowwise().maxCoeff();
        for (Index i = 0; i < scales.size(); ++i) {
            scales[i] = std::isnormal(sizes[i]) ? std::ldexp(scales[i], -std::ilogb(sizes[i]) / 2) : scales[i];
        }
    }
    return scales;
}

/// Only approximate, which costs no rigour. Not finite if the matrix is singular.
Matrix approximateInverse(const Matrix& symmetric) {
    const Vector scales = equilibration(symmetric);
    PivotedLu factors;
    factors.factor(scales.asDiagonal() * symmetric * scales.asDiagonal());
    Matrix inverse(symmetric.rows(), symmetric.rows());
    for (Index j = 0; j < inverse.cols(); ++j) {
        inverse.col(j) = scales[j] * scales.cwiseProduct(factors.solve(Vector::Unit(inverse.rows(), j)));
    }
    return factors.hasZeroPivot() ? Matrix::Constant(inverse.rows(), inverse.cols(), notANumber) : inverse;
}

/// The number of positive eigenvalues of every symmetric matrix K in the enclosure, if that can be shown. By
/// Sylvester's law TᵀKT has as many, and where that is diagonally dominant its diagonal has their signs.
std::optional<Index> countPositiveEigenvalues(const EnclosureMatrix& matrix) {
    const Matrix centre = centreOf(matrix);
    const Vector scales = equilibration(centre);
    const SymmetricEigen eigen = symmetricEigen(scales.asDiagonal() * centre * scales.asDiagonal());
    const Matrix transform = // Tᵀ
        eigen.values.cwiseAbs().cwiseSqrt().cwiseInverse().asDiagonal() * eigen.vectors.transpose() *
        scales.asDiagonal();
    if (!transform.allFinite()) {
        return std::nullopt;
    }
    const EnclosureMatrix congruent = times(transform, transposed(times(transform, matrix)));
    Index count = 0;
    for (Index i = 0; i < congruent.rows(); ++i) {
        double others = 0.0;
        for (Index j = 0; j < congruent.columns(); ++j) {
            others = sumUp(others, j == i ? 0.0 : congruent(i, j).maxAbs());
        }
        if (!(congruent(i, i).minAbs() > others)) {
            return std::nullopt;
        }
        count += congruent(i, i).lower > 0.0 ? 1 : 0;
    }
    return count;
}

class KktProver {
public:
    KktProver(const Problem& problem, const IndexList& active)
        : m_problem(problem), m_active(active), m_count(problem.variableCount()), m_size(m_count + std::ssize(active)),
          m_evaluator(problem) {}

    ProofAttempt prove(Vector z) {
        if (m_evaluator.size() * m_count > maxWork) {
            return {{}, ProofObstacle::TooLarge};
        }
        if (!z.allFinite() || !moveTo(pointBox(z))) {
            return {{}, ProofObstacle::NotSmooth};
        }
        const std::optional<Enclosures> box = m_size <= 2 * m_count && polish(z) ? encloseZero(z) : std::nullopt;
        return box && moveTo(*box) ? conclude() : ProofAttempt{{}, ProofObstacle::NotIsolated};
    }

private:
    /// False unless the objective and the active constraints are smooth there.
    bool moveTo(const Enclosures& box) {
        m_box = box;
        m_evaluator.moveTo(box);
        m_weights.assign(m_problem.constraints.size() + 1, {});
        m_weights[0] = Enclosure::of(1.0);
        bool isSmooth = m_evaluator.regularity(0) == Regularity::Smooth;
        for (std::size_t a = 0; a < m_active.size(); ++a) {
            m_weights[m_active[a] + 1] = -box[m_count + a];
            isSmooth = isSmooth && m_evaluator.regularity(m_active[a] + 1) == Regularity::Smooth;
        }
        return isSmooth;
    }

    /// −F, as a column.
    [[nodiscard]] EnclosureMatrix negatedResidual() const {
        const Enclosures gradient = m_evaluator.gradient(m_weights);
        EnclosureMatrix residual(m_size, 1);
        for (Index i = 0; i < m_size; ++i) {
            residual(i, 0) = i < m_count ? -gradient[i] : m_evaluator.value(m_active[i - m_count] + 1);
        }
        return residual;
    }

    [[nodiscard]] EnclosureMatrix kktMatrix() const {
        const IntervalEvaluator::Derivatives derivatives = m_evaluator.derivatives(m_weights);
        EnclosureMatrix matrix(m_size, m_size);
        for (Index j = 0; j < m_count; ++j) {
            for (Index i = 0; i < m_size; ++i) {
                matrix(i, j) = matrix(j, i) = i < m_count
                                                  ? intersection(derivatives.hessian(i, j), derivatives.hessian(j, i))
                                                  : -derivatives.jacobian(m_active[i - m_count] + 1, j);
            }
        }
        return matrix;
    }

    /// Newton's method from z, where the evaluator is. It leaves the evaluator at the new z. False if it breaks down.
    bool polish(Vector& z) {
        for (int step = 0; step < newtonSteps; ++step) {
            m_inverse = approximateInverse(centreOf(kktMatrix()));
            z += m_inverse * centreOf(negatedResidual());
            if (!m_inverse.allFinite() || !z.allFinite() || !moveTo(pointBox(z))) {
                return false;
            }
        }
        return true;
    }

    /// Krawczyk's test, with Y ≈ F′(z)⁻¹: if K = −Y·F(z) + (I − Y·F′(z + D))·D lies strictly inside D, then z + K holds
    /// a zero of F, and F′ is regular there. D is widened until it does: Rump, Verification Methods (2010).
    std::optional<Enclosures> encloseZero(const Vector& z) {
        const EnclosureMatrix step = times(m_inverse, negatedResidual());
        const auto shifted = [&z](Enclosures offsets) {
            for (Index i = 0; i < z.size(); ++i) {
                offsets[i] += Enclosure::of(z[i]);
            }
            return offsets;
        };
        Enclosures image(m_size);
        for (Index i = 0; i < m_size; ++i) {
            image[i] = step(i, 0);
        }
        for (int widening = 0; widening < maxWidenings; ++widening) {
            Enclosures offsets(m_size);
            for (Index i = 0; i < m_size; ++i) {
                const double radius = 2.0 * image[i].maxAbs() + std::numeric_limits<double>::min();
                offsets[i] = {-radius, radius};
            }
            if (!std::ranges::all_of(offsets, &Enclosure::isBounded) || !moveTo(shifted(offsets))) {
                break;
            }
            const EnclosureMatrix product = times(m_inverse, kktMatrix());
            for (Index i = 0; i < m_size; ++i) {
                image[i] = step(i, 0);
                for (Index j = 0; j < m_size; ++j) {
                    image[i] += (Enclosure::of(i == j ? 1.0 : 0.0) - product(i, j)) * offsets[j];
                }
            }
            if (std::ranges::equal(image, offsets, &Enclosure::isStrictlyInside)) {
                return shifted(image);
            }
        }
        return std::nullopt;
    }

    /// In a box that holds a zero of F. With multipliers above 0 the critical cone is the tangent space, and ∇²L is
    /// positive definite on that if and only if the KKT matrix has n positive eigenvalues.
    [[nodiscard]] ProofAttempt conclude() const {
        KktProof proof{{m_box.begin(), m_box.begin() + m_count}, {}, m_problem.objectiveSign() * m_evaluator.value(0)};
        for (Index i = 0; i < m_problem.constraintCount(); ++i) {
            proof.multipliers.push_back(Enclosure() - m_weights[i + 1]);
            const bool holds = std::ranges::count(m_active, i) > 0
                                   ? m_problem.constraints[i].isEquality || proof.multipliers[i].lower > 0.0
                                   : !m_problem.constraints[i].isEquality &&
                                         m_evaluator.regularity(i + 1) != Regularity::Unknown &&
                                         m_evaluator.value(i + 1).lower > 0.0;
            if (!holds) {
                return {{}, ProofObstacle::SignUndecided, i};
            }
        }
        if (const std::optional<Index> positives = countPositiveEigenvalues(kktMatrix())) {
            proof.kind = *positives == m_count ? KktProof::Kind::Minimum : KktProof::Kind::NoMinimum;
        }
        return {std::move(proof)};
    }

    const Problem& m_problem;
    const IndexList& m_active;
    Index m_count; ///< of the variables
    Index m_size;  ///< of z
    IntervalEvaluator m_evaluator;
    Enclosures m_box;     ///< where the evaluator is
    Enclosures m_weights; ///< of the functions in L there
    Matrix m_inverse;
};

} // namespace

ProofAttempt proveKktPoint(const Problem& problem, const Vector& x, const Vector& multipliers,
                           const IndexList& active) {
    Vector z(x.size() + std::ssize(active));
    z << x, multipliers(active);
    return KktProver(problem, active).prove(std::move(z));
}

} // namespace innerpath
