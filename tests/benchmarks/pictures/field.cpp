#include "core/expression/block_tape.h"
#include "core/picture/sliced_problem.h"
#include "tests/benchmarks/pictures/benchmarks.h"
#include "tests/support/problems.h"
#include "tests/support/timing.h"

#include <muParser.h>

namespace innerpath::testing {

double benchmarkField() {
    constexpr int columns = 1000;
    constexpr int rows = 700;
    const std::vector<double> across = evenlySpaced({-2.0, 2.0}, columns);
    const std::vector<double> upwards = evenlySpaced({-1.5, 1.5}, rows);

    // Rosenbrock's function with three barriers, as the landscape builds it from a run's merit function.
    const ProblemPtr problem =
        problemOf("minimize 100*(y - x^2)^2 + (1 - x)^2\nx^2 + y^2 <= 2\nx + 2*y >= -2\nx - y <= 1.5");
    MeritModel merit;
    for (const Index i : problem->inequalities) {
        merit.terms.push_back({.constraint = i, .barrier = 0.1, .mustBePositive = true});
    }
    std::vector<double> ours(std::size_t{columns} * rows);
    const double byTape = bestOf(30, [&] {
        SlicedProblem sliced(*problem, {0, 1, problem->start}, problem->start);
        const std::array nodes = {sliced.merit(merit).value};
        BlockTape tape(sliced.graph(), nodes);
        for (int row = 0; row < rows; ++row) {
            tape.evaluateRow(across, {&upwards[row], 1}, std::array{&ours[row * columns]});
        }
    });

    std::vector<double> theirs(ours.size());
    const double compiled = bestOf(30, [&] { compiledField(theirs.data(), columns, rows); });
    PlanePoint point;
    mu::Parser parser;
    parser.DefineVar("x", &point.x);
    parser.DefineVar("y", &point.y);
    parser.SetExpr("100*(y - x^2)^2 + (1 - x)^2 - 0.1*(log(2 - x^2 - y^2) + log(x + 2*y + 2) + log(1.5 - x + y))");
    const double byMuParser = bestOf(7, [&] {
        for (int cell = 0; cell < columns * rows; ++cell) {
            point = {across[cell % columns], upwards[cell / columns]};
            theirs[cell] = parser.Eval();
        }
    });
    for (std::size_t cell = 0; cell < ours.size(); ++cell) {
        if (std::abs(ours[cell] - theirs[cell]) > 1e-6) {
            throw std::runtime_error("the fields differ");
        }
    }
    compare("1000×700 merit field", byTape, "muParser", byMuParser);
    compare("1000×700 merit field", byTape, "compiled", compiled, 0.9);
    return byMuParser;
}

} // namespace innerpath::testing
