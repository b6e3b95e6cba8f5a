// Solves and basin maps, beside Ipopt and NLopt. Ipopt's licence keeps this apart from the benchmark of the pictures.
#include "app/ipopt/adapter.h"
#include "core/analysis/basins.h"
#include "core/judge/optimality.h"
#include "core/problem/evaluator.h"
#include "core/solve/solve.h"
#include "tests/support/problems.h"
#include "tests/support/timing.h"

#include <nlopt.h>

namespace innerpath::testing {
namespace {

/// NLopt's SLSQP on our derivatives. Its inequalities are g ≤ 0.
class Slsqp {
public:
    explicit Slsqp(const Problem& problem) : m_evaluator(problem) {}

    bool reachesOptimum() {
        const Problem& problem = m_evaluator.problem();
        const std::unique_ptr<nlopt_opt_s, void (*)(nlopt_opt)> solver(
            nlopt_create(NLOPT_LD_SLSQP, static_cast<unsigned int>(problem.variableCount())), nlopt_destroy);
        std::vector<Function> functions;
        for (Index row = noIndex; row < problem.constraintCount(); ++row) {
            functions.push_back({this, row});
        }
        nlopt_set_min_objective(solver.get(), evaluate, functions.data());
        for (Function& function : std::span(functions).subspan(1)) {
            const bool isEquality = problem.constraints[function.row].isEquality;
            (isEquality ? nlopt_add_equality_constraint : nlopt_add_inequality_constraint)(solver.get(), evaluate,
                                                                                           &function, 1e-8);
        }
        nlopt_set_xtol_rel(solver.get(), 1e-8);
        nlopt_set_maxeval(solver.get(), 3000);
        Vector x = problem.start;
        double least = 0.0;
        nlopt_optimize(solver.get(), x.data(), &least);
        return problem.reachesKnownOptimum(problem.objectiveSign() * least, violationOf(problem, m_evaluator.at(x).c));
    }

private:
    struct Function {
        Slsqp* owner;
        Index row; ///< noIndex for the objective
    };

    static double evaluate(unsigned int size, const double* x, double* gradient, void* data) {
        const auto [owner, row] = *static_cast<const Function*>(data);
        Point& point = owner->m_point;
        if (row == noIndex) { // which NLopt asks for first
            point.x = Eigen::Map<const Vector>(x, size);
            gradient != nullptr ? owner->m_evaluator.complete(point) : owner->m_evaluator.values(point);
        }
        for (unsigned int j = 0; gradient != nullptr && j < size; ++j) {
            gradient[j] = row == noIndex ? point.gradient[j] : -point.jacobian(row, j);
        }
        return row == noIndex ? point.f : -point.c[row];
    }

    Evaluator m_evaluator;
    Point m_point;
};

struct GeometricMean {
    double logarithms = 0.0;
    int count = 0;

    void add(double value) {
        logarithms += std::log(value);
        ++count;
    }
    [[nodiscard]] double value() const { return std::exp(logarithms / count); }
};

void benchmarkSolves(Ipopt::IpoptApplication& ipopt) {
    GeometricMean ours;
    GeometricMean byIpopt;
    GeometricMean oursBesideSlsqp;
    GeometricMean bySlsqp;
    for (const std::string& name : problemNames("hs")) {
        const ProblemPtr problem = problemOf(name);
        if (problem->variableCount() > 3) {
            continue;
        }
        const RunRequest request{problem, configurationOf("null-space"), problem->start};
        const double seconds = bestOf(200, [&] { static_cast<void>(solveQuietly(request)); });
        ours.add(seconds);
        byIpopt.add(bestOf(10, [&] { static_cast<void>(solveWithIpopt(ipopt, *problem, problem->start)); }));
        if (Slsqp(*problem).reachesOptimum()) { // giving up early is no speed
            oursBesideSlsqp.add(seconds);
            bySlsqp.add(bestOf(200, [&] { Slsqp(*problem).reachesOptimum(); }));
        }
    }
    compare("solve, mean of " + std::to_string(ours.count), ours.value(), "Ipopt", byIpopt.value(), 100.0);
    compare("solve, mean of the " + std::to_string(bySlsqp.count) + " that SLSQP reaches", oursBesideSlsqp.value(),
            "SLSQP", bySlsqp.value());
}

void benchmarkBasins(Ipopt::IpoptApplication& ipopt) {
    constexpr int side = 200;
    constexpr int samplesPerSide = 10;
    const ProblemPtr problem = problemOf("wachter-biegler");
    const BasinRequest request{problem,
                               configurationOf("null-space"),
                               {0, 1, problem->start},
                               {problem->view[0].value_or(Interval()), problem->view[1].value_or(Interval())},
                               side,
                               side};
    const double alone = bestOf(4, [&] { static_cast<void>(computeBasins(request, 1)); });
    const double paired = bestOf(4, [&] { static_cast<void>(computeBasins(request, 2)); });
    const double sampled = secondsOf([&] {
        constexpr int stride = side / samplesPerSide;
        for (int row = stride / 2; row < side; row += stride) {
            for (int column = stride / 2; column < side; column += stride) {
                static_cast<void>(solveWithIpopt(ipopt, *problem, request.startOf(column, row)));
            }
        }
    });
    compare("200×200 basin map, 1 thread", alone, "Ipopt", sampled * side * side / (samplesPerSide * samplesPerSide),
            150.0);
    compare("200×200 basin map, 2 threads", paired, "1 thread", alone, 1.7);
}

} // namespace
} // namespace innerpath::testing

int main() {
    try {
        const Ipopt::SmartPtr<Ipopt::IpoptApplication> ipopt = innerpath::makeQuietIpopt();
        innerpath::testing::benchmarkSolves(*ipopt);
        innerpath::testing::benchmarkBasins(*ipopt);
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
}
