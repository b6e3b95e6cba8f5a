#pragma once

#include "core/judge/optimality.h"
#include "core/run/cancellation.h"
#include "core/run/run.h"

namespace innerpath {

/// Why a method stopped. The status is a claim, which judge() checks and words.
struct Stop {
    Status status = Status::Stalled;
    /// A clause that gives the cause. $constraints$ and $number$ stand for the fields below.
    const char* reason = "";
    IndexList constraints = {};
    double number = notANumber;
    Vector undefinedAt = {}; ///< for an evaluation error at a point other than the iterate
};

/// Nothing if the method moved on to the next iterate.
using Outcome = std::optional<Stop>;

/// One method at work on one problem.
class Solver {
public:
    Solver() = default;
    virtual ~Solver() = default;
    Solver(const Solver&) = delete;
    Solver& operator=(const Solver&) = delete;

    /// Called before start(), and again when an edit changes an option.
    virtual void configure(const Configuration& configuration) = 0;
    /// Makes iterate 0 from the user's start.
    virtual Outcome start(const Vector& x) = 0;
    /// One pass through the method's steps.
    virtual Outcome iterate() = 0;

    /// The iterate, with its values and first derivatives.
    [[nodiscard]] virtual const Point& point() const = 0;
    [[nodiscard]] virtual MethodState state() const = 0;
    [[nodiscard]] virtual Penalties penalties() const = 0;
    [[nodiscard]] virtual MeritModel merit() const = 0;

    /// Takes a what-if whose values are finite, positive where all methods need that, and different from state().
    /// `moved` is the iterate with the new variables. Returns the invariant that it would break, and then changes
    /// nothing.
    [[nodiscard]] virtual std::optional<std::string> apply(const StateChange& change, const Point& moved) = 0;
};

class Recorder;

/// What a solver needs from the solve around it.
class SolveContext {
public:
    SolveContext(const RunRequest& request, Recorder* recorder, CancelToken cancellation)
        : m_request(&request), m_cancellation(std::move(cancellation)), m_evaluator(*request.problem),
          m_recorder(recorder), m_settings(request.configuration.stopSettings()) {}

    [[nodiscard]] const Problem& problem() const { return m_evaluator.problem(); }
    [[nodiscard]] const RunRequest& request() const { return *m_request; }
    /// For a solver that waits for something.
    [[nodiscard]] const CancelToken& cancellation() const { return m_cancellation; }
    [[nodiscard]] Evaluator& evaluator() { return m_evaluator; }
    [[nodiscard]] double tolerance() const { return m_settings.tolerance; }
    [[nodiscard]] Index iteration() const { return m_iteration; }
    [[nodiscard]] bool isAtIterationLimit() const { return m_iteration >= m_settings.maxIterations; }
    /// max(1, ‖x⁰‖∞, the problem's extent), against which divergence is measured.
    [[nodiscard]] double startSize() const { return m_startSize; }

    /// Every inner loop whose length an option sets asks this before each pass. Once the solve is cancelled, or the
    /// iteration has used up its passes, the method must stop; the run then ends with that as its reason.
    [[nodiscard]] bool allowsAnotherPass() { return ++m_passes <= mostPasses && !m_cancellation.stop_requested(); }
    /// Backtracking by 0.99 reaches a step length of 1e-30 in 6,900 passes.
    static constexpr Index mostPasses = 10'000;

    /// Reports the multipliers of the current iterate, and says how good the pair is.
    const Optimality& assess(const Point& point, const Vector& multipliers);
    [[nodiscard]] const Optimality& optimality() const { return m_optimality; }
    [[nodiscard]] const Vector& multipliers() const { return m_multipliers; }
    /// Reports the length of the step that this iteration takes.
    void reportStepLength(double alpha) { m_stepLength = alpha; }
    /// Warns once, in the words of a static text in which $k$ stands for this iteration.
    void warn(const char* text);

    /// Reports a change of the merit function that μ and ρ do not show.
    void reportNewMerit();

    [[nodiscard]] bool isRecording() const;
    /// A new phase for a step that has just been done, or null when recording is off. Valid until the next call.
    [[nodiscard]] Phase* record(std::string_view step);

private:
    friend class Driver;

    const RunRequest* m_request;
    CancelToken m_cancellation;
    Evaluator m_evaluator;
    Recorder* m_recorder;
    StopSettings m_settings;
    Index m_iteration = 0;
    Index m_passes = 0;
    double m_startSize = 1.0;
    double m_stepLength = notANumber;
    Vector m_multipliers;
    Optimality m_optimality;
    bool m_isAssessed = false;
    std::vector<std::pair<const char*, Index>> m_warnings;
};

template <typename ConcreteSolver>
std::unique_ptr<Solver> makeSolver(SolveContext& context) {
    return std::make_unique<ConcreteSolver>(context);
}

} // namespace innerpath
