// Solves, searches and basin maps, beside Ipopt and NLopt. Ipopt's licence keeps this apart from the benchmark of the
// pictures.
#include "app/ipopt/adapter.h"
#include "core/analysis/basins.h"
#include "core/judge/optimality.h"
#include "core/problem/evaluator.h"
#include "core/proof/kkt_points.h"
#include "core/solve/solve.h"
#include "tests/support/problems.h"
#include "tests/support/timing.h"

#include <nlopt.h>
#include <sys/resource.h>
#include <unistd.h>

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

struct PairOfMeans {
    GeometricMean ours;
    GeometricMean theirs;

    void add(const PairOfTimes& times) {
        ours.add(times.ours);
        theirs.add(times.theirs);
    }
    void report(const std::string& work, const std::string& peer, double target) const {
        compare(work + ", mean of " + std::to_string(ours.count), ours.value(), peer, theirs.value(), target);
    }
};

void printSecondsOfFirstSolve(const std::string& name) {
    const ProblemPtr problem = problemOf(name);
    const RunRequest request{problem, configurationOf("null-space"), problem->start};
    RunPtr run;
    std::cout << secondsOf([&] { run = recordRun(request); }) << '\n';
}

double secondsInNewProcess(const std::string& name) {
    const std::string command = "/proc/" + std::to_string(getpid()) + "/exe " + name;
    double best = infinity;
    for (int i = 0; i < 5; ++i) {
        const std::unique_ptr<FILE, int (*)(FILE*)> child(popen(command.c_str(), "r"), pclose);
        std::array<char, 64> line{};
        if (!child || std::fgets(line.data(), line.size(), child.get()) == nullptr) {
            throw std::runtime_error("no time came from " + command);
        }
        best = std::min(best, std::stod(line.data()));
    }
    return best;
}

void benchmarkSolves(Ipopt::IpoptApplication& ipopt) {
    PairOfMeans besideIpopt;
    PairOfMeans besideSlsqp;
    PairOfMeans recorded;
    GeometricMean cold;
    for (const std::string& name : problemNames("hs")) {
        const ProblemPtr problem = problemOf(name);
        if (problem->variableCount() > 3) {
            continue;
        }
        const RunRequest request{problem, configurationOf("null-space"), problem->start};
        const auto solve = [&] { static_cast<void>(solveQuietly(request)); };
        besideIpopt.add(
            bestInTurns(5, 100, solve, 3, [&] { static_cast<void>(solveWithIpopt(ipopt, *problem, problem->start)); }));
        if (Slsqp(*problem).reachesOptimum()) { // giving up early is no speed
            besideSlsqp.add(bestInTurns(10, 50, solve, 50, [&] { Slsqp(*problem).reachesOptimum(); }));
        }
        recorded.add(bestInTurns(
            10, 20, [&] { static_cast<void>(recordRun(request)); }, 20, solve));
        cold.add(secondsInNewProcess(name));
    }
    besideIpopt.report("solve", "Ipopt", 600.0);
    besideSlsqp.report("solve where SLSQP reaches the optimum", "SLSQP", 1.2);
    recorded.report("recorded solve", "unrecorded", 0.25);
    report("recorded solve, the first of a process", inWords(cold.value()));
}

void benchmarkLargeSolves(Ipopt::IpoptApplication& ipopt) {
    constexpr int variables = 100;
    std::string bounds;
    for (int j = 1; j <= variables; ++j) {
        bounds += "\n-2 <= x" + std::to_string(j) + " <= 2";
    }
    for (const bool hasBounds : {false, true}) {
        const ProblemPtr problem = problemOf(chainedRosenbrock(variables) + (hasBounds ? bounds : ""));
        const RunRequest request{problem, configurationOf("null-space"), problem->start};
        RunPtr run;
        const double recorded = bestOf(3, [&] { run = recordRun(request); });
        const PairOfTimes times = bestInTurns(
            8, 1, [&] { static_cast<void>(solveQuietly(request)); }, 1,
            [&] { static_cast<void>(solveWithIpopt(ipopt, *problem, problem->start)); });
        compare(std::string("100 variables") + (hasBounds ? " with 200 bounds, " : ", ") +
                    std::string(statusName(run->verdict.status)) + " (recorded " + inWords(recorded) + ")",
                times.ours, "Ipopt", times.theirs, 1.0);
    }
}

/// Recorded, as the window does. The peak memory is that of the whole process so far.
void benchmarkLargestSolves() {
    for (const auto& [name, text, method] : std::vector<std::array<std::string, 3>>{
             {"2 variables, 1,000 constraints", polygonProblem(1000), "null-space"},
             {"2 variables, 1,000 constraints", polygonProblem(1000), "filter"},
             {"2 variables, 20,000 constraints", polygonProblem(20'000), "null-space"},
             {"2 variables, 20,000 constraints", polygonProblem(20'000), "filter"},
             {"498 variables, 332 equalities, 664 bounds", twoTanks(166), "null-space"},
             {"500 variables in a ball", chainedRosenbrock(500), "null-space"}}) {
        const ProblemPtr problem = problemOf(text);
        std::vector<std::chrono::steady_clock::time_point> times;
        const RunPtr run =
            recordRun({problem, configurationOf(method), problem->start}, {},
                      [&times](Index /*iteration*/) { times.push_back(std::chrono::steady_clock::now()); });
        std::vector<double> seconds;
        for (std::size_t k = 1; k < times.size(); ++k) {
            seconds.push_back(std::chrono::duration<double>(times[k] - times[k - 1]).count());
        }
        std::ranges::sort(seconds);
        const Verdict& verdict = run->verdict;
        rusage usage{};
        getrusage(RUSAGE_SELF, &usage);
        report(std::string(name).append(", ").append(method),
               inWords(seconds.at(seconds.size() / 2)) + " the median iteration; " + inWords(verdict.seconds) +
                   " in all, " + std::string(statusName(verdict.status)) + " after " +
                   std::to_string(verdict.iterations) + "; peak " + std::to_string(usage.ru_maxrss / 1024) + " MB");
    }
}

void benchmarkPoints() {
    for (const auto& [name, text] : std::map<std::string, std::string>{
             {"2 variables, Himmelblau in a disc", "himmelblau-disc"},
             {"2 variables, the six-hump camel",
              "min (4 - 2.1x^2 + x^4/3)*x^2 + x*y + (4y^2 - 4)*y^2\n-3 <= x <= 3\n-2 <= y <= 2"},
             {"3 variables, xyz on a sphere", "min x*y*z\nx^2 + y^2 + z^2 = 1"},
             {"3 variables, the largest box", "max x*y*z\nx*y + y*z + x*z = 3\nx + y + z <= 10\nx, y, z >= 0"},
             {"2 variables, an edge of an LP's solutions", "min x + y\nx + y >= 1\n0 <= x <= 3\n0 <= y <= 3"}}) {
        const ProblemPtr problem = problemOf(text);
        KktPoints found;
        const double seconds = bestOf(3, [&] {
            found = findKktPoints(*problem, std::vector<Interval>(problem->variables.size(), {-5.0, 5.0}));
        });
        report("all KKT points, " + name, inWords(seconds) + "; " + std::to_string(found.points.size()) +
                                              (found.isComplete() ? ", complete" : ", incomplete"));
    }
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
            600.0);
    compare("200×200 basin map, 2 threads", paired, "1 thread", alone);
}

} // namespace
} // namespace innerpath::testing

int main(int argc, char** argv) {
    try {
        if (argc > 1) {
            innerpath::testing::printSecondsOfFirstSolve(argv[1]);
            return 0;
        }
        const Ipopt::SmartPtr<Ipopt::IpoptApplication> ipopt = innerpath::makeQuietIpopt();
        innerpath::testing::benchmarkSolves(*ipopt);
        innerpath::testing::benchmarkPoints();
        innerpath::testing::benchmarkBasins(*ipopt);
        innerpath::testing::benchmarkLargeSolves(*ipopt);
        innerpath::testing::benchmarkLargestSolves();
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
}
