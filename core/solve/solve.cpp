#include "core/solve/solve.h"

#include "core/methods/registry.h"
#include "core/run/recorder.h"
#include "core/solve/judge.h"
#include "core/solve/what_if.h"
#include "core/text/strings.h"

#include <chrono>

namespace innerpath {

/// The loop around a solver: edits, cancellation, the record and the verdict.
class Driver {
public:
    Driver(const RunRequest& request, Run* run, const CancelToken& cancel)
        : m_request(request), m_run(run), m_recorder(run != nullptr ? std::make_unique<Recorder>(*run) : nullptr),
          m_context(request, m_recorder.get(), cancel), m_configuration(request.configuration),
          m_solver(m_configuration.method().createSolver(m_context)) {}

    std::optional<Verdict> solve(const IterationObserver& observer) {
        const CancelToken& cancel = m_context.cancellation();
        const std::chrono::steady_clock::time_point begin = std::chrono::steady_clock::now();
        if (m_recorder) {
            m_recorder->watch(*m_solver);
        }
        m_context.m_multipliers.setZero(m_request.problem->constraintCount());
        configure();
        Outcome outcome = m_solver->start(m_request.start);
        m_context.m_startSize = std::max(m_request.problem->extent, maxNorm(m_solver->point().x));
        if (outcome) {
            beginIteration(m_solver->point().x);
        }
        while (!outcome && !cancel.stop_requested()) {
            if (observer) {
                observer(m_context.m_iteration);
            }
            applyEdits();
            outcome = m_solver->iterate();
            if (!outcome) {
                endIteration();
                ++m_context.m_iteration;
            }
        }
        if (!outcome || cancel.stop_requested()) {
            return std::nullopt;
        }
        if (m_context.m_passes > SolveContext::mostPasses) {
            outcome = Stop{.status = Status::Stalled,
                           .reason = "one iteration used up its $number$ trials and raises of the penalty; choose a "
                                     "backtracking or growth factor further from 1",
                           .number = static_cast<double>(SolveContext::mostPasses)};
        }
        if (!m_context.m_isAssessed) {
            m_context.assess(m_solver->point(), Vector(m_context.m_multipliers));
        }
        m_context.m_stepLength = notANumber;
        endIteration();
        return conclude(*outcome, std::chrono::duration<double>(std::chrono::steady_clock::now() - begin).count());
    }

private:
    void configure() {
        m_context.m_settings = m_configuration.stopSettings();
        m_solver->configure(m_configuration);
    }

    void applyEdits() {
        const Vector arrivedAt = m_recorder ? m_solver->point().x : Vector();
        for (const Edit& edit : m_request.edits) {
            if (edit.iteration != m_context.m_iteration) {
                continue;
            }
            const std::optional<std::string> refusal =
                applyEdit(edit, *m_solver, m_configuration, m_context.evaluator());
            if (refusal && m_run != nullptr) {
                m_run->refusal = *refusal;
            }
            configure();
        }
        beginIteration(arrivedAt);
    }

    void beginIteration(const Vector& arrivedAt) {
        m_context.m_isAssessed = false;
        m_context.m_passes = 0;
        m_context.m_stepLength = notANumber;
        if (m_recorder) {
            m_recorder->beginIteration(arrivedAt);
        }
    }

    void endIteration() {
        if (m_recorder) {
            m_recorder->endIteration(m_context.m_multipliers, m_context.m_optimality, m_context.m_stepLength);
        }
    }

    Verdict conclude(const Stop& stop, double seconds) {
        Verdict verdict;
        verdict.iterations = m_context.m_iteration;
        verdict.evaluations = m_context.evaluator().evaluationCount();
        verdict.seconds = seconds;
        verdict.multipliers = m_context.m_multipliers;
        Judge judge(m_context.evaluator(), m_solver->point(), m_context.tolerance());
        judge.decide(stop, verdict);
        if (m_run != nullptr) {
            for (const auto& [text, iteration] : m_context.m_warnings) {
                verdict.warnings.push_back(replaceAll(text, "$k$", std::to_string(iteration)));
            }
            judge.explain(stop, verdict);
        }
        return verdict;
    }

    const RunRequest& m_request;
    Run* m_run;
    std::unique_ptr<Recorder> m_recorder;
    SolveContext m_context;
    Configuration m_configuration;
    std::unique_ptr<Solver> m_solver;
};

namespace {

/// The ending of a method that cannot take the problem: the start, as it stands.
Run declined(const RunRequest& request) {
    const Problem& problem = *request.problem;
    const Point point = Evaluator(problem).at(request.start);
    const Vector none = Vector::Constant(problem.constraintCount(), notANumber);
    Run run{request, {}, {}, {}};
    Iterate& iterate = run.iterates.emplace_back();
    iterate.state = {point.x, none, none, {}};
    iterate.objective = problem.objectiveSign() * point.f;
    iterate.constraints = point.c;
    iterate.multipliers.setZero(problem.constraintCount());
    const Optimality optimality = measureOptimality(problem, point, iterate.multipliers, 0.0);
    iterate.violation = optimality.violation;
    iterate.kktError = optimality.kktError;
    iterate.merit = point.f;
    iterate.meritModel = std::make_shared<const MeritModel>();
    run.verdict.x = point.x;
    run.verdict.objective = iterate.objective;
    run.verdict.multipliers = iterate.multipliers;
    run.verdict.violation = iterate.violation;
    run.verdict.kktError = iterate.kktError;
    run.verdict.message = explainObstacle(run.method(), problem);
    return run;
}

} // namespace

RunPtr recordRun(const RunRequest& request, const CancelToken& cancel, const IterationObserver& observer) {
    if (!request.configuration.method().obstacle(*request.problem).empty()) {
        return std::make_shared<const Run>(declined(request));
    }
    Run run{request, {}, {}, {}};
    std::optional<Verdict> verdict = Driver(request, &run, cancel).solve(observer);
    if (!verdict) {
        return nullptr;
    }
    run.verdict = std::move(*verdict);
    return std::make_shared<const Run>(std::move(run));
}

std::optional<Verdict> solveQuietly(const RunRequest& request, const CancelToken& cancel) {
    if (!request.configuration.method().obstacle(*request.problem).empty()) {
        return declined(request).verdict;
    }
    return Driver(request, nullptr, cancel).solve({});
}

} // namespace innerpath
