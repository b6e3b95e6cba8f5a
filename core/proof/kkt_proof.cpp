#include "core/proof/kkt_proof.h"

#include "core/math/decompositions.h"
#include "core/problem/evaluator.h"

namespace innerpath {
namespace {

/// Operations in one enclosure of the KKT matrix. A proof cannot be cancelled, so it must stay short.
constexpr Index maxWork = 2'000'000;

/// Newton's method on the KKT equations in floating point, until its steps stop shrinking.
Vector polished(const Problem& problem, Vector z, const IndexList& active) {
    constexpr int maxSteps = 8;
    const Index count = problem.variableCount();
    Evaluator evaluator(problem);
    Vector multipliers = Vector::Zero(problem.constraintCount());
    Matrix matrix = Matrix::Zero(z.size(), z.size());
    Matrix hessian;
    PivotedLu factors;
    double lastLength = infinity;
    for (int step = 0; step < maxSteps; ++step) {
        const Point point = evaluator.at(z.head(count));
        multipliers(active) = z.tail(z.size() - count);
        evaluator.hessian(point.x, multipliers, hessian);
        Vector residual(z.size());
        residual.head(count) = point.gradient;
        matrix.topLeftCorner(count, count) = hessian;
        for (Index row = count; row < z.size(); ++row) {
            const Index i = active[row - count];
            matrix.row(row).head(count) = -point.jacobian.row(i);
            matrix.col(row).head(count) = -point.jacobian.row(i).transpose();
            residual.head(count) -= multipliers[i] * point.jacobian.row(i).transpose();
            residual[row] = -point.c[i];
        }
        const Vector scales = equilibration(matrix);
        factors.factor(scales.asDiagonal() * matrix * scales.asDiagonal());
        const Vector move = factors.solve(scales.cwiseProduct(residual));
        if (!(maxNorm(move) < lastLength)) {
            break;
        }
        lastLength = maxNorm(move);
        z -= scales.cwiseProduct(move);
    }
    return z;
}

} // namespace

ProofAttempt proveKktPoint(const Problem& problem, const Vector& x, const Vector& multipliers, const IndexList& active,
                           const Vector& radii) {
    IntervalEvaluator evaluator(problem.tape);
    if (evaluator.size() * x.size() > maxWork) {
        return {{}, ProofObstacle::TooLarge};
    }
    KktEquations equations(problem, evaluator, active);
    Vector z(x.size() + std::ssize(active));
    z << x, multipliers(active);
    if (!z.allFinite() || !equations.moveTo(pointBox(z))) {
        return {{}, ProofObstacle::NotSmooth};
    }
    std::optional<KktBox> box =
        std::ssize(active) <= x.size() ? equations.isolateZero(pointBox(polished(problem, z, active))) : std::nullopt;
    for (Index j = 0; box && j < x.size(); ++j) {
        if (!((box->x[j] - Enclosure::of(x[j])).maxAbs() <= radii[j])) {
            box.reset();
        }
    }
    if (!box) {
        return {{}, ProofObstacle::NotIsolated};
    }
    return box->inDoubt.empty() ? ProofAttempt{std::move(box)}
                                : ProofAttempt{{}, ProofObstacle::SignUndecided, box->inDoubt.front()};
}

} // namespace innerpath
