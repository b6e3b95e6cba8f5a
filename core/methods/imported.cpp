#include "core/methods/common/replay_solver.h"
#include "core/methods/registry.h"

namespace innerpath::imported {
namespace {

struct Settings {
    void declare(OptionBinder& /*option*/) {}
};

class ImportedSolver final : public ReplaySolver {
public:
    using ReplaySolver::ReplaySolver;

    void configure(const Configuration& /*configuration*/) override {}

private:
    Stop fetch(const Vector& start, std::vector<OutsideIterate>& iterates) override {
        for (const std::vector<double>& row : m_context.request().iterates) {
            if (std::ssize(row) != start.size()) {
                iterates.clear();
                break;
            }
            iterates.push_back({Eigen::Map<const Vector>(row.data(), start.size())});
        }
        if (iterates.empty()) {
            return {Status::NotApplicable,
                    "The imported iterates have another number of variables than the problem now has."};
        }
        const Point end = m_context.evaluator().at(iterates.back().x);
        const Vector violated = violatedParts(m_context.problem(), end.c);
        if (maxNorm(violated) > feasibilityTolerance &&
            (end.jacobian.transpose() * violated).norm() <= 1e-5 * violated.norm()) {
            return {Status::Infeasible};
        }
        const bool hasStopped =
            iterates.size() > 2 && (end.x - iterates[iterates.size() - 3].x).norm() <= 1e-10 * (1.0 + end.x.norm());
        return hasStopped ? Stop{Status::Stalled, "the last steps have no length"}
                          : Stop{Status::IterationLimit, "The iterates end"};
    }
};

} // namespace
} // namespace innerpath::imported

const innerpath::Method& innerpath::importedMethod() {
    static const Method method = [] {
        std::vector<OptionSpec> options = declaredOptions<imported::Settings>();
        options.front().defaultValue = options.front().paperValue = 1e-6; // files seldom hold all digits
        options.front().traits = traits::primary;
        return Method{.name = "imported",
                      .summary = "Iterates from a file. The multipliers are estimated by least squares, and the last "
                                 "point is judged like any other.",
                      .source = "",
                      .isExternal = true,
                      .options = options,
                      .steps = ReplaySolver::steps(),
                      .createSolver = makeSolver<imported::ImportedSolver>};
    }();
    return method;
}
