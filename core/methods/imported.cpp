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
    /// A file makes no claim, so `infeasible` is claimed for it only where the judge will uphold that.
    [[nodiscard]] bool isStationary(const Vector& end, const Vector& start) const {
        Judge judge(m_context.problem(), start);
        const Point point = judge.evaluator().at(end);
        return judge.rule(Status::Stalled, point, Vector::Zero(point.c.size()), {}, m_context.tolerance())
            .isViolationStationary;
    }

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
        const Vector& end = iterates.back().x;
        const bool hasStopped = iterates.size() > 2 && ((end - iterates[iterates.size() - 3].x).array().abs() <=
                                                        1e-10 * (end.cwiseAbs() + start.cwiseAbs()).array().maxCoeff())
                                                           .all();
        return hasStopped
                   ? Stop{Status::Stalled, "the last steps have no length"}
                   : Stop{isStationary(end, start) ? Status::Infeasible : Status::IterationLimit, "The iterates end"};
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
                      .kind = Method::Kind::External,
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
