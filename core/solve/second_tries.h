#pragma once

#include "core/run/assessor.h"
#include "core/solve/progress_watch.h"
#include "core/solve/units_choice.h"

namespace innerpath {

/// Whether a run may go back to its start at this iteration.
using RetryPermission = std::function<bool(Index iteration)>;

/// The options `leave_saddle` and `retry`: where a method starts again that would otherwise fail.
class SecondTries {
public:
    SecondTries(Assessor& assessor, UnitsChooser& chooser, Index forkedAt, RetryPermission mayRetry)
        : m_assessor(assessor), m_chooser(chooser), m_forkedAt(forkedAt), m_mayRetry(std::move(mayRetry)) {}

    /// After an iteration that was assessed. The ruling is null unless the method has stopped.
    [[nodiscard]] std::optional<UnitsChange> after(Index iteration, const Point& typed, const Ruling* ruling,
                                                   const Configuration& configuration,
                                                   const std::shared_ptr<const Units>& inForce);

    /// Whether the last retry has failed too, so that going on is of no use.
    [[nodiscard]] bool hasGivenUp() const { return m_hasGivenUp; }
    /// The iterations after which the run went back to its start.
    [[nodiscard]] const IndexList& retries() const { return m_retries; }
    /// Whether those have led to a solution that is no worse than any feasible point that they gave up.
    [[nodiscard]] bool haveHelped(const Problem& problem, const Verdict& verdict) const;

private:
    Assessor& m_assessor;
    UnitsChooser& m_chooser;
    Index m_forkedAt; ///< retries before this iteration stay, whatever follows
    RetryPermission m_mayRetry;
    ProgressWatch m_progress;
    int m_saddlesLeft = 0; ///< since the last retry
    IndexList m_retries;
    bool m_hasGivenUp = false;
    double m_bestGivenUp = infinity;
};

} // namespace innerpath
