#include "core/methods/quasi_newton/rates.h"

#include "core/math/least_squares.h"
#include "core/methods/quasi_newton/system.h"

namespace innerpath::quasi_newton {
namespace {

Matrix recorded(const Iterate& iterate, std::string_view name) {
    for (const Phase& phase : iterate.phases) {
        if (const Quantity* quantity = phase.find(name)) {
            return quantity->entries;
        }
    }
    return {};
}

Unknowns unknownsAt(const Iterate& iterate) {
    return {iterate.x(), recorded(iterate, names::t).reshaped(), recorded(iterate, names::y).reshaped(),
            recorded(iterate, names::z).reshaped()};
}

} // namespace

std::optional<ConvergenceMeasures> measureConvergence(const Run& run) {
    if (run.firstWithoutPhases != noIndex || run.iterates.back().units) { // w is recorded in the method's units
        return std::nullopt;
    }
    Evaluator evaluator(run.problem());
    NewtonSystem system(run.problem());
    // w* is the last iterate after two more full steps with G = H and μ = 0.
    Unknowns limit = unknownsAt(run.iterates.back());
    Matrix limitHessian;
    constexpr double largestPolish = 1e-2; // of ‖w‖: at a regular limit the run has come far nearer
    for (int polish = 0; polish < 2; ++polish) {
        evaluator.hessian(limit.x, limit.y, limitHessian);
        const std::optional<Unknowns> change = system.step(evaluator.at(limit.x), limit, limitHessian, 0.0);
        if (!change || !(system.whole(*change).norm() < largestPolish * std::max(1.0, system.whole(limit).norm()))) {
            return std::nullopt; // the limit is singular, and the measures mean nothing
        }
        limit = {limit.x + change->x, limit.t + change->t, limit.y + change->y, limit.z + change->z};
    }
    evaluator.hessian(limit.x, limit.y, limitHessian);

    ConvergenceMeasures measures{{"‖w − w*‖", {}}, {{"Dennis–Moré", {}}, {"projected", {}}, {"‖G − H*‖", {}}}};
    for (Index k = 0; k <= run.lastIteration(); ++k) {
        const Unknowns w = unknownsAt(run.iterates[k]);
        measures.errors.values.push_back((system.whole(w) - system.whole(limit)).norm());
        if (k == run.lastIteration()) {
            break;
        }
        const Unknowns next = unknownsAt(run.iterates[k + 1]);
        const Matrix error = recorded(run.iterates[k], names::matrix) - limitHessian;
        Vector miss = Vector::Zero(system.primal(w).size()); // dₖ
        miss.head(w.x.size()) = error * (next.x - w.x);
        RowSpace space;
        space.factor(system.rowJacobian(evaluator.at(w.x)));
        const double primalDualStep =
            std::hypot((system.primal(next) - system.primal(w)).norm(), (next.z - w.z).norm());
        measures.others[0].values.push_back(miss.norm() / (system.whole(next) - system.whole(w)).norm());
        measures.others[1].values.push_back((space.nullBasis().transpose() * miss).norm() / primalDualStep);
        measures.others[2].values.push_back(error.norm());
    }
    return measures;
}

} // namespace innerpath::quasi_newton
