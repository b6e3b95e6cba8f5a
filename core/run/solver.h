#pragma once

#include "core/run/cancellation.h"
#include "core/run/run.h"

namespace innerpath {

/// Why a method stopped. The status is a claim, which the judge checks.
struct Stop {
    Status status = Status::Stalled;
    /// A clause that gives the cause. $constraints$ and $number$ stand for the fields below.
    const char* reason = "";
    IndexList constraints = {};
    double number = notANumber;
    Vector undefinedAt = {};    ///< for an evaluation error at a point other than the iterate
    const char* afterword = ""; ///< sentences that follow the verdict, unless that is optimal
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

    /// What the method means by the violation, when it finds that stationary.
    [[nodiscard]] virtual ViolationNorm violationNorm() const { return {}; }

    /// Takes a what-if whose values are finite, positive where all methods need that, and different from state().
    /// `moved` is the iterate with the new variables. Returns the invariant that it would break, and then changes
    /// nothing.
    [[nodiscard]] virtual std::optional<std::string> apply(const StateChange& change, const Point& moved) = 0;
};

class Recorder;

/// What the stop test for `optimal` made of an iterate.
enum class Standing {
    NotYet,   ///< the KKT error is too large
    Refused,  ///< it is small, but the judge finds no KKT point near
    Refining, ///< one is near, but not all of its digits are settled
    Final,    ///< the run ends here, and the judge rules
};

/// What a solver needs from the solve around it. A solver sees only its own units: those of the evaluator.
class SolveContext {
public:
    SolveContext(const RunRequest& request, Recorder* recorder, CancelToken cancellation);

    [[nodiscard]] const Problem& problem() const { return m_evaluator.problem(); }
    [[nodiscard]] const RunRequest& request() const { return *m_request; }
    /// For a solver that waits for something.
    [[nodiscard]] const CancelToken& cancellation() const { return m_cancellation; }
    [[nodiscard]] Evaluator& evaluator() { return m_evaluator; }
    [[nodiscard]] const Evaluator& evaluator() const { return m_evaluator; }
    [[nodiscard]] double tolerance() const { return m_settings.tolerance; }
    /// The KKT error that the method should aim for: `tol`, or less where the typed units or the judge ask for more.
    [[nodiscard]] double aim() const { return m_settings.tolerance * m_aimForUnits * m_aimForJudge; }
    /// The least share of a slack that a step must leave. Once the aim is lowered, 1 − μ can round to 1.
    [[nodiscard]] double leastSlackShare() const { return aim() < tolerance() ? 1e-12 : 0.0; }
    [[nodiscard]] Index iteration() const { return m_iteration; }
    [[nodiscard]] bool isAtIterationLimit() const { return m_iteration >= m_settings.maxIterations; }
    /// max(1, ‖x⁰‖∞, the problem's extent), against which divergence is measured.
    [[nodiscard]] double startSize() const { return m_startSize; }

    /// Every inner loop whose length an option sets asks this before each pass. Once the solve is cancelled, or the
    /// iteration has used up its passes, the method must stop; the run then ends with that as its reason.
    [[nodiscard]] bool allowsAnotherPass() { return ++m_passes <= mostPasses && !m_cancellation.isCancelled(); }
    /// Backtracking by 0.99 reaches a step length of 1e-30 in 6,900 passes.
    static constexpr Index mostPasses = 10'000;

    /// Reports the multipliers of the current iterate, and says how good the pair is. `isOptimal` means that the run
    /// should end here.
    const Optimality& assess(const Point& point, const Vector& multipliers,
                             MultiplierSource source = MultiplierSource::Method);
    /// The same, with the multipliers that were last reported.
    void reassess(const Point& point) { assess(point, Vector(m_multipliers), m_source); }
    [[nodiscard]] const Optimality& optimality() const { return m_optimality; }
    [[nodiscard]] const Vector& multipliers() const { return m_multipliers; }
    /// As the user is told.
    [[nodiscard]] const Optimality& typedOptimality() const { return m_typedOptimality; }
    [[nodiscard]] const Vector& typedMultipliers() const { return m_typedMultipliers; }
    [[nodiscard]] MultiplierSource multiplierSource() const { return m_source; }
    /// For the point that was last assessed.
    [[nodiscard]] const Point& inTypedUnits(const Point& point) const {
        return m_evaluator.units() ? m_typedPoint : point;
    }
    [[nodiscard]] Standing standing() const { return m_standing; }
    /// After an assessment: whether a method that could go on should stop with this claim. Not if the judge refuses it.
    [[nodiscard]] bool mayClaim(Status claim);

    /// Reports the length of the step that this iteration takes.
    void reportStepLength(double alpha) { m_stepLength = alpha; }
    /// Warns once, in the words of a static text in which $k$ stands for this iteration.
    void warn(const char* text);

    /// Reports a change of the merit function that μ and ρ do not show.
    void reportNewMerit();

    [[nodiscard]] bool isRecording() const;
    /// A new phase for a step that has just been done, or null when recording is off. Valid until the next call.
    [[nodiscard]] Phase* record(const StepSpec& step) { return m_recorder != nullptr ? addPhase(step) : nullptr; }

private:
    friend class Driver;

    [[nodiscard]] Phase* addPhase(const StepSpec& step);
    void translate(const Point& point);
    [[nodiscard]] Standing consultJudge(const Point& typed);
    void noteNearIterate();
    [[nodiscard]] bool goesOnAfterRefusal();
    /// On the iterate that was last assessed.
    [[nodiscard]] const Ruling& ruling(Status claim);

    const RunRequest* m_request;
    CancelToken m_cancellation;
    Evaluator m_evaluator;
    Judge m_judge;
    Recorder* m_recorder;
    const Solver* m_solver = nullptr;
    StopSettings m_settings;
    bool m_persists;
    Index m_iteration = 0;
    double m_startSize = 1.0;
    double m_aimForUnits = 1.0;
    double m_aimForJudge = 1.0;
    Index m_refusals = 0; ///< iterations in which the judge refused a claim
    /// An iterate near a KKT point from which the method went on.
    struct Fallback {
        Index iteration;
        Optimality optimality;
    };
    std::optional<Fallback> m_fallback; ///< the best of those
    Index m_deadline = 0;               ///< of going on from there
    Index m_forcedEnd = noIndex;
    std::vector<std::pair<const char*, Index>> m_warnings;

    // Of the present iteration.
    Index m_passes = 0;
    double m_stepLength = notANumber;
    bool m_isAssessed = false;
    bool m_isRefused = false;
    Standing m_standing = Standing::NotYet;
    Vector m_multipliers;
    MultiplierSource m_source = MultiplierSource::None;
    Optimality m_optimality;
    Point m_typedPoint; ///< only where the units are not the typed ones
    Vector m_typedMultipliers;
    Optimality m_typedOptimality;
    std::optional<Ruling> m_ruling;
};

template <typename ConcreteSolver>
std::unique_ptr<Solver> makeSolver(SolveContext& context) {
    return std::make_unique<ConcreteSolver>(context);
}

} // namespace innerpath
