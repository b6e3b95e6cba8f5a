#include "core/analysis/better_point.h"

#include "core/analysis/trial_solver.h"
#include "core/judge/feasibility.h"
#include "core/methods/registry.h"
#include "core/solve/solve.h"
#include "core/text/numbers.h"

#include <algorithm>
#include <random>

namespace innerpath {
namespace {

constexpr int maxStarts = 48;
constexpr Index maxIterationsPerStart = 150;
/// It only cuts the search short for large problems.
constexpr double secondsAllowed = 0.5;
/// Another point must differ by this fraction in some variable. Nearer ones are the same answer, found more exactly.
constexpr double minDistance = 0.01;

constexpr const char* smallBarrier = "1e-5";

/// Starts within the bounds: some spread over them, some ever wider around the path.
class Scatter {
public:
    explicit Scatter(const Run& run) : m_bounds(run.problem().bounds) {
        const Vector& start = run.request.start;
        const Vector& end = run.verdict.x;
        const Vector& sizes = run.verdict.ruling.sizes;
        const bool hasRunAway = run.verdict.ruling.claim == Status::Unbounded || !end.allFinite();
        m_regions = {Region{start, sizes}, Region{start, sizes}};
        if (!hasRunAway) {
            m_regions[0] = {0.5 * (start + end), sizes.cwiseMax(end.cwiseAbs()).cwiseMax((end - start).cwiseAbs())};
        }
    }

    Vector next() {
        constexpr std::array<double, 7> spreads = {1.0, 0.0, 3.0, 0.3, 10.0, 0.0, 1.0}; // 0 for random powers of ten
        const double spread = spreads[m_count % spreads.size()];
        const Region& region = m_regions[m_count++ % m_regions.size()];
        Vector start(region.centre.size());
        for (Index j = 0; j < start.size(); ++j) {
            start[j] = coordinate(region.centre[j], region.radii[j], spread, m_bounds[j]);
        }
        return start;
    }

private:
    struct Region {
        Vector centre;
        Vector radii;
    };

    double coordinate(double centre, double radius, double spread, const Interval& bounds) {
        Interval range{centre - spread * radius, centre + spread * radius};
        if (spread == 0.0) {
            const double sign = (uniform() < 0.2) == (centre < 0.0) ? 1.0 : -1.0;
            range.lower = range.upper = sign * radius * std::pow(10.0, 5.0 * uniform() - 2.5);
        }
        range = {std::max(range.lower, bounds.lower), std::min(range.upper, bounds.upper)};
        if (bounds.width() < 1e19 && (spread > 1.0 || range.width() < 0.0)) {
            range = bounds;
        } else if (range.width() < 0.0) {
            range = range.upper < bounds.lower ? Interval{bounds.lower, bounds.lower + radius}
                                               : Interval{bounds.upper - radius, bounds.upper};
        }
        return range.at(uniform());
    }

    /// The standard's distributions differ between libraries, and its generators do not.
    double uniform() { return (static_cast<double>(m_random()) + 0.5) / 4294967296.0; }

    const std::vector<Interval>& m_bounds;
    std::array<Region, 2> m_regions; ///< around the whole path, and around the start alone
    std::mt19937 m_random{1};        // NOLINT(cert-*): the same run must always give the same finding
    std::size_t m_count = 0;
};

/// Keeps the best point that has been shown to it, if that is feasible and beats the run's own.
class BestPoint {
public:
    explicit BestPoint(const Run& run)
        : m_verdict(run.verdict), m_start(run.request.start), m_evaluator(run.problem()) {
        const Nearness& nearness = m_verdict.ruling.nearness;
        const Point end = m_evaluator.at(m_verdict.x);
        m_hasRival = m_verdict.ruling.isFeasible() && std::isfinite(end.f);
        m_lengths =
            nearness.isNear() ? nearness.lengths : Vector(end.x.cwiseAbs().cwiseMax(1e-3 * m_verdict.ruling.sizes));
        const double doubt = nearness.isNear() ? 10.0 * nearness.gap + 1e-9 * nearness.variation : 0.0;
        m_toBeat = m_hasRival ? enclosedAt(end.x).objective.lower - doubt - 1e-7 * std::abs(end.f) : infinity;
        if (nearness.isNear()) { // at a flat minimum, f has yet to fall to that of the limit
            m_toBeat = std::fmin(m_toBeat, m_evaluator.at(nearness.limit).f - doubt - 1e-7 * std::abs(end.f));
        }
    }

    /// Whether it was kept. A solution is preferred to a mere stop on the way to one.
    bool offer(const Vector& x, bool isSolution) {
        const Point point = m_evaluator.at(x);
        const bool isBetter =
            !m_best || (isSolution == m_isSolution ? point.f < m_best->f - 1e-7 * std::abs(m_best->f) : isSolution);
        const bool isElsewhere = !m_hasRival || maxNorm((x - m_verdict.x).cwiseQuotient(m_lengths)) > minDistance;
        if (!std::isfinite(point.f) || !(point.f < m_toBeat) || !isBetter || !isElsewhere ||
            !(violationOf(m_evaluator.problem(), point.c) <= thresholds::feasibility) ||
            !isFeasible(point, isSolution)) {
            return false;
        }
        // Rounding must earn neither the lower value nor its printed digits.
        const Enclosure objective = enclosedAt(x).objective;
        const double scale = std::fmax(objective.maxAbs(), std::abs(point.f - m_evaluator.at(m_start).f));
        if (!(objective.upper < m_toBeat) || !(objective.width() <= 1e-7 * scale)) {
            return false;
        }
        m_best = point;
        m_isSolution = isSolution;
        return true;
    }

    [[nodiscard]] std::optional<Finding> finding() const {
        if (!m_best) {
            return std::nullopt;
        }
        const double objective = m_evaluator.problem().objectiveSign() * m_best->f;
        int digits = 7;
        while (m_hasRival && digits < 16 &&
               formatNumber(objective, digits) == formatNumber(m_verdict.objective, digits)) {
            ++digits;
        }
        const std::string there = "f = " + formatNumber(objective, digits) + " at " + formatPoint(m_best->x);
        return Finding{"better-point", m_verdict.iterations,
                       m_hasRival ? "A search from other starts found a better feasible point: " + there + "."
                                  : "A feasible point exists. A search from other starts found " + there + ".",
                       std::nullopt, m_best->x};
    }

private:
    [[nodiscard]] EnclosedResiduals enclosedAt(const Vector& x) const {
        return encloseResiduals(m_evaluator.problem(), x, Vector::Zero(m_verdict.multipliers.size()));
    }

    /// Only of a solution is it known which coordinates end at 0.
    [[nodiscard]] bool isFeasible(const Point& point, bool isSolution) {
        const Vector sizes = (isSolution ? 1.0 : 0.0) * m_verdict.ruling.sizes;
        return unmetConstraints(m_evaluator, point, sizes, isSolution ? 0.01 * thresholds::met : thresholds::rounding)
            .empty();
    }

    const Verdict& m_verdict;
    const Vector& m_start;
    Evaluator m_evaluator;
    bool m_hasRival = false;
    Vector m_lengths;
    double m_toBeat = infinity;
    std::optional<Point> m_best;
    bool m_isSolution = false;
};

/// A large first barrier can push a method out of the point's basin again. The remedy then lowers it.
Remedy startingFrom(const Vector& x, const Run& run, const CancelToken& cancel) {
    Remedy remedy{"Start from there", {}, {}, x};
    const double wanted = Evaluator(run.problem()).at(x).f;
    RunRequest request{run.request.problem, run.request.configuration, x};
    TrialSolver solver(secondsAllowed, cancel);
    const auto stays = [&] {
        const std::optional<Verdict> verdict = solver.solve(request, maxIterationsPerStart);
        return verdict && verdict->ruling.isFeasible() &&
               run.problem().objectiveSign() * verdict->objective <=
                   wanted + 1e-5 * std::abs(wanted) + 10.0 * verdict->ruling.nearness.gap;
    };
    if (request.configuration.find("mu0") && !stays() && !request.configuration.set("mu0", smallBarrier) && stays()) {
        remedy.options["mu0"] = smallBarrier;
    }
    return remedy;
}

bool isNothingToFind(const Verdict& verdict) {
    return verdict.status == Status::NotApplicable || verdict.status == Status::Unbounded ||
           !verdict.ruling.contradicting.empty() ||
           (verdict.undefined && verdict.undefined->cause == Undefined::Cause::Constant) ||
           (verdict.ruling.nearness.isNear() && verdict.convexity.isConvexProblem());
}

} // namespace

std::optional<Finding> findBetterPoint(const Run& run, const CancelToken& cancel) {
    if (isNothingToFind(run.verdict)) {
        return std::nullopt;
    }
    RunRequest request{run.request.problem, Configuration(allMethods().front()), run.request.start};
    Scatter scatter(run);
    BestPoint best(run);
    TrialSolver solver(secondsAllowed, cancel);
    // The default method first gets the run's own start, unless it has had it.
    const bool hasHadStart = run.request.configuration == request.configuration;
    for (int start = 0; start < maxStarts && solver.hasRoomFor(run.problem()); ++start) {
        request.start = start == 0 && !hasHadStart ? run.request.start : scatter.next();
        // A large barrier sweeps far, and a small one keeps to the start's own basin.
        static_cast<void>(request.configuration.set("mu0", start % 3 == 2 ? smallBarrier : "0.1"));
        const std::optional<Verdict> verdict = solver.solve(request, maxIterationsPerStart);
        if (!verdict) {
            return std::nullopt;
        }
        if (verdict->ruling.nearness.isNear()) {
            static_cast<void>(best.offer(verdict->ruling.nearness.limit, true) || best.offer(verdict->x, true));
        } else if (!best.offer(request.start, false) && verdict->ruling.claim != Status::Unbounded) {
            best.offer(verdict->x, false);
        } else if (verdict->status == Status::Unbounded) {
            // Its first iterate that is better can be shown, where its last cannot.
            static_cast<void>(request.configuration.set("max_iter", std::to_string(verdict->iterations)));
            const RunPtr recorded = recordRun(request, cancel);
            static_cast<void>(recorded && std::ranges::any_of(recorded->iterates, [&](const Iterate& at) {
                                  return best.offer(at.x(), false);
                              }));
        }
    }
    std::optional<Finding> finding = best.finding();
    if (finding) {
        finding->remedy = startingFrom(finding->point, run, cancel);
    }
    return cancel.isCancelled() ? std::nullopt : finding;
}

} // namespace innerpath
