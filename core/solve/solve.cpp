#include "core/solve/solve.h"

#include "core/methods/registry.h"
#include "core/run/recorder.h"
#include "core/solve/units_choice.h"
#include "core/solve/verdict_text.h"
#include "core/solve/what_if.h"
#include "core/text/strings.h"

#include <algorithm>
#include <chrono>

namespace innerpath {

/// The loop around a solver: units, edits, cancellation, the record and the verdict.
class Driver {
public:
    Driver(const RunRequest& request, Run* run, const CancelToken& cancel)
        : m_request(request), m_run(run), m_recorder(run != nullptr ? std::make_unique<Recorder>(*run) : nullptr),
          m_context(request, m_recorder.get(), cancel), m_configuration(request.configuration),
          m_chooser(m_context.m_judge, m_configuration.unitsMode(), request.start) {}

    std::optional<Verdict> solve(const IterationObserver& observer) {
        const CancelToken& cancel = m_context.cancellation();
        Outcome outcome = start(m_chooser.atStart());
        while (!outcome && !cancel.isCancelled()) {
            if (observer) {
                observer(m_context.m_iteration);
            }
            applyEdits();
            outcome = completed(m_solver->iterate());
            const std::optional<UnitsChange> change = freshUnits(outcome);
            if (!outcome || change) {
                endIteration();
                ++m_context.m_iteration;
                outcome = change ? start(change) : std::nullopt;
            }
        }
        if (!outcome || cancel.isCancelled()) {
            return std::nullopt;
        }
        endIteration();
        return conclude(*outcome);
    }

    /// If going on from a good iterate has led to a worse one: the iteration at which the run should have ended.
    [[nodiscard]] Index betterEnding(const Verdict& verdict) const {
        const std::optional<SolveContext::Fallback>& fallback = m_context.m_fallback;
        if (!fallback || verdict.status == Status::Optimal || verdict.status == Status::Unbounded ||
            std::ranges::any_of(m_request.edits,
                                [&](const Edit& edit) { return edit.iteration > fallback->iteration; })) {
            return noIndex;
        }
        const bool isAsGood = !fallback->optimality.isOptimal && verdict.ruling.nearness.isNear() &&
                              verdict.kktError <= fallback->optimality.kktError;
        return isAsGood || fallback->iteration == verdict.iterations ? noIndex : fallback->iteration;
    }

    void endAt(Index iteration) { m_context.m_forcedEnd = iteration; }

private:
    using Clock = std::chrono::steady_clock;

    /// With a new solver, at the typed start or as the change of units says.
    Outcome start(const std::optional<UnitsChange>& change) {
        const std::shared_ptr<const Units> units = change ? change->units : nullptr;
        m_context.m_evaluator.setUnits(units);
        m_context.m_multipliers.setZero(m_request.problem->constraintCount());
        m_context.m_source = MultiplierSource::None;
        m_context.m_aimForJudge = 1.0;
        m_solver = m_configuration.method().createSolver(m_context);
        m_context.m_solver = m_solver.get();
        m_context.m_stepLength = notANumber;
        if (m_recorder) {
            m_recorder->watch(*m_solver, units);
        }
        configure();
        const Outcome outcome = m_solver->start(units ? change->from.cwiseQuotient(units->variables) : m_request.start);
        m_context.m_startSize =
            std::max(units ? extentAt(m_solver->point()) : m_request.problem->extent, maxNorm(m_solver->point().x));
        if (change && m_context.isRecording()) {
            m_recorder->addFirstPhase("units")
                .vector("variable_units", "units of x", units->variables)
                .number("objective_unit", "unit of f", units->objective)
                .perConstraint("constraint_units", "units of c", units->constraints)
                .flag(Event::UnitsChanged)
                .say(change->sentence());
        }
        if (outcome) {
            beginIteration(m_solver->point().x);
        }
        return completed(outcome);
    }

    /// How far the farthest linear constraint lies, or 1.
    [[nodiscard]] double extentAt(const Point& point) const {
        double extent = 1.0;
        for (Index i = 0; i < point.c.size(); ++i) {
            const double distance = std::abs(point.c[i]) / maxNorm(point.jacobian.row(i));
            extent =
                m_request.problem->constraints[i].isAffine && distance < 1e19 ? std::max(extent, distance) : extent;
        }
        return extent;
    }

    void configure() {
        m_context.m_settings = m_configuration.stopSettings();
        m_context.m_persists = m_configuration.persists();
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
        m_context.m_isRefused = false;
        m_context.m_standing = Standing::NotYet;
        m_context.m_passes = 0;
        m_context.m_stepLength = notANumber;
        if (m_recorder) {
            m_recorder->beginIteration(arrivedAt);
        }
    }

    /// A stop leaves the iterate assessed, and without a step.
    Outcome completed(Outcome outcome) {
        if (!outcome) {
            return outcome;
        }
        if (!m_context.m_isAssessed) {
            m_context.reassess(m_solver->point());
        }
        m_context.m_stepLength = notANumber;
        if (m_context.m_passes > SolveContext::mostPasses) {
            return Stop{.status = Status::Stalled,
                        .reason = "one iteration used up its $number$ trials and raises of the penalty; choose a "
                                  "backtracking or growth factor further from 1",
                        .number = static_cast<double>(SolveContext::mostPasses)};
        }
        return outcome;
    }

    std::optional<UnitsChange> freshUnits(const Outcome& outcome) {
        if (m_configuration.method().isExternal || m_context.isAtIterationLimit() || m_context.m_fallback ||
            m_context.m_passes > SolveContext::mostPasses || m_context.cancellation().isCancelled()) {
            return std::nullopt;
        }
        m_chooser.visit(m_solver->point(), m_context.evaluator().units());
        if (!outcome && !m_context.m_isRefused) {
            return m_chooser.afterStep();
        }
        const Ruling* const refusal = m_context.m_ruling ? &*m_context.m_ruling : nullptr;
        const Ruling* const ruling = outcome ? &m_context.ruling(outcome->status) : refusal;
        if (ruling != nullptr && (ruling->status != Status::Stalled || ruling->nearness.isNear())) {
            return std::nullopt;
        }
        if (ruling != nullptr && ruling->hasDiverged) {
            return m_chooser.afterRunningAway();
        }
        return m_chooser.whenStuck(outcome.has_value());
    }

    void endIteration() {
        if (m_recorder) {
            m_recorder->endIteration(m_context.m_typedMultipliers, m_context.m_source, m_context.m_typedOptimality,
                                     m_context.m_stepLength);
        }
    }

    Verdict conclude(Stop stop) {
        const std::shared_ptr<const Units>& units = m_context.evaluator().units();
        const Point& end = units ? m_context.m_typedPoint : m_solver->point();
        Verdict verdict;
        verdict.ruling = m_context.ruling(stop.status);
        verdict.status = verdict.ruling.status;
        verdict.x = end.x;
        verdict.objective = m_request.problem->objectiveSign() * end.f;
        verdict.multipliers = m_context.m_typedMultipliers;
        verdict.violation = verdict.ruling.optimality.violation;
        verdict.kktError = verdict.ruling.optimality.kktError;
        verdict.iterations = m_context.m_iteration;
        verdict.evaluations = m_context.evaluator().evaluationCount();
        verdict.seconds = std::chrono::duration<double>(Clock::now() - m_begin).count();
        if (m_run != nullptr) {
            for (const auto& [text, iteration] : m_context.m_warnings) {
                verdict.warnings.push_back(replaceAll(text, "$k$", std::to_string(iteration)));
            }
            if (units && stop.undefinedAt.size() > 0) {
                stop.undefinedAt.array() *= units->variables.array();
            }
            explainVerdict(m_context.m_judge.evaluator(), end, stop, m_context.tolerance(), verdict);
        }
        return verdict;
    }

    Clock::time_point m_begin = Clock::now(); ///< first, since the judge and the choice of units are part of a solve
    const RunRequest& m_request;
    Run* m_run;
    std::unique_ptr<Recorder> m_recorder;
    SolveContext m_context;
    Configuration m_configuration;
    UnitsChooser m_chooser;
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
    run.verdict.ruling.sizes = Judge(problem, request.start).sizes();
    run.verdict.x = point.x;
    run.verdict.objective = iterate.objective;
    run.verdict.multipliers = iterate.multipliers;
    run.verdict.violation = iterate.violation;
    run.verdict.kktError = iterate.kktError;
    run.verdict.message = explainObstacle(run.method(), problem);
    return run;
}

/// A run is a pure function of its request, so one that went on too long is simply made again, and ended sooner.
std::optional<Verdict> drive(const RunRequest& request, Run* run, const CancelToken& cancel,
                             const IterationObserver& observer) {
    keepSpareBlocks();
    Driver first(request, run, cancel);
    std::optional<Verdict> verdict = first.solve(observer);
    const Index ending = verdict ? first.betterEnding(*verdict) : noIndex;
    if (ending == noIndex) {
        return verdict;
    }
    if (run != nullptr) {
        *run = {request, {}, {}, {}};
    }
    Driver second(request, run, cancel);
    second.endAt(ending);
    const double spent = verdict->seconds;
    verdict = second.solve(observer);
    if (verdict) {
        verdict->seconds += spent;
    }
    return verdict;
}

} // namespace

RunPtr recordRun(const RunRequest& request, const CancelToken& cancel, const IterationObserver& observer) {
    if (!request.configuration.method().obstacle(*request.problem).empty()) {
        return std::make_shared<const Run>(declined(request));
    }
    Run run{request, {}, {}, {}};
    std::optional<Verdict> verdict = drive(request, &run, cancel, observer);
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
    return drive(request, nullptr, cancel, {});
}

} // namespace innerpath
