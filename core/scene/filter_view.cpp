#include "core/scene/filter_view.h"

#include "core/run/narration.h"

#include <algorithm>

namespace innerpath {
namespace {

/// Violations that differ by less than this factor are best compared on a linear scale.
constexpr double linearRatio = 30.0;
/// Violations below this fraction of the largest stand with 0.
constexpr double minViolationFraction = 1e-14;
/// A rejected trial may stretch the range of φ by this many times its width. Farther ones wait at the edge.
constexpr double maxStretch = 3.0;
/// Beyond this a double's range would not hold the frame.
constexpr double farthest = 1e100;

double smoothed(double fraction) {
    fraction = std::clamp(fraction, 0.0, 1.0);
    return fraction * fraction * (3.0 - 2.0 * fraction);
}

double geometric(double from, double to, double fraction) {
    return from * std::pow(to / from, fraction);
}

/// Collects what a chart must show, and what it should if there is room.
class FilterFraming {
public:
    void need(const FilterPair& pair) { add(pair, m_needed); }
    void wish(const FilterPair& pair) { add(pair, m_wished); }
    void need(const FilterEntry& entry) {
        need(entry.pair);
        need(entry.corner);
    }

    [[nodiscard]] FilterAxes axes() const {
        FilterAxes axes;
        if (m_needed.lower > m_needed.upper) {
            return axes;
        }
        const double reach = m_needed.width() > flatness() ? maxStretch * m_needed.width() : farthest;
        const Interval shown{std::max(std::min(m_needed.lower, m_wished.lower), m_needed.lower - reach),
                             std::min(std::max(m_needed.upper, m_wished.upper), m_needed.upper + reach)};
        const double height = shown.width() > flatness() ? shown.width() : std::max(std::abs(shown.upper), 1.0);
        axes.objective = {shown.lower - 0.2 * height, shown.upper + 0.25 * height};
        if (m_violations.upper > 0.0) {
            const double least = std::max(m_violations.lower, minViolationFraction * m_violations.upper);
            const bool isWide = m_violations.upper > linearRatio * least;
            axes.knee = isWide ? 0.5 * least : linearRatio * m_violations.upper;
            axes.lastViolation = axes.knee * std::sinh(1.18 * std::asinh(m_violations.upper / axes.knee));
        } else {
            axes.knee = linearRatio;
        }
        return axes;
    }

private:
    /// A range of φ that is no more than its rounding.
    [[nodiscard]] double flatness() const { return 1e-12 * std::abs(m_needed.upper) + 1.0 / farthest; }

    void add(const FilterPair& pair, Interval& objectives) {
        if (!(std::abs(pair.objective) < farthest && pair.violation < farthest)) {
            return;
        }
        objectives = {std::min(objectives.lower, pair.objective), std::max(objectives.upper, pair.objective)};
        if (pair.violation > 1.0 / farthest) {
            m_violations = {std::min(m_violations.lower, pair.violation), std::max(m_violations.upper, pair.violation)};
        }
    }

    Interval m_needed{infinity, -infinity};
    Interval m_wished{infinity, -infinity};
    Interval m_violations{infinity, 0.0};
};

const FilterChart* chartOf(const Phase& phase, bool isOfRestoration) {
    if (!phase.filter || (isOfRestoration && !phase.filter->restoration)) {
        return nullptr;
    }
    return isOfRestoration ? &phase.filter->restoration.value() : &phase.filter->regular;
}

/// The charts of these phases, and the trials made among them.
FilterAxes axesFor(std::span<const Phase> phases, const FilterView& view, bool hasTrials, bool closesIn) {
    FilterFraming framing;
    framing.need(view.chart.iterate);
    framing.need(FilterPair{view.returnViolation, view.chart.iterate.pair.objective});
    for (const Phase& phase : phases) {
        if (const FilterChart* const chart = closesIn ? nullptr : chartOf(phase, view.isOfRestoration)) {
            framing.need(chart->iterate);
            std::ranges::for_each(chart->filter.entries, [&](const FilterEntry& entry) { framing.need(entry); });
        }
        for (const Trial& trial : hasTrials ? phase.trials() : std::span<const Trial>()) {
            const FilterPair pair{trial.violation, trial.merit};
            trial.outcome == Trial::Outcome::Accepted ? framing.need(pair) : framing.wish(pair);
            if (const FilterEntry* const entry = closesIn ? view.chart.filter.forbidding(pair) : nullptr) {
                framing.need(*entry);
            }
        }
    }
    return framing.axes();
}

} // namespace

double FilterAxes::across(double violation) const {
    return std::asinh(violation / knee) / std::asinh(lastViolation / knee);
}

bool FilterAxes::isLogarithmic() const {
    return lastViolation > 10.0 * knee;
}

FilterAxes FilterAxes::blendedTowards(const FilterAxes& other, double fraction) const {
    return {geometric(knee, other.knee, fraction),
            geometric(lastViolation, other.lastViolation, fraction),
            {std::lerp(objective.lower, other.objective.lower, fraction),
             std::lerp(objective.upper, other.objective.upper, fraction)}};
}

bool hasFilter(const Run& run) {
    return std::ranges::any_of(run.iterates.front().phases, [](const Phase& phase) { return phase.filter != nullptr; });
}

std::vector<FilterView> filterViewsAt(const Run& run, const Cursor& cursor, bool closesIn) {
    const std::span<const Phase> phases = run.iterates[cursor.iteration].phases;
    Index ofStep = noIndex; // the phase that left the charts which the trials meet
    Index shown = noIndex;
    for (Index i = 0; i < std::ssize(phases); ++i) {
        ofStep = phases[i].filter && !phases[i].isAfterStep ? i : ofStep;
        shown = phases[i].filter && (i <= cursor.phase || shown == noIndex) ? i : shown;
    }
    if (ofStep == noIndex) {
        return {};
    }
    shown = cursor.phase == noIndex ? ofStep : shown;
    const FilterCharts& charts = *phases[shown].filter;
    std::vector<FilterView> views = {{charts.regular, false, charts.returnViolation}};
    if (charts.restoration) {
        views.push_back({*charts.restoration, true});
    }
    const bool searchesInRestoration = phases[ofStep].filter->restoration.has_value();
    const bool hasOldMu = shown < ofStep && phases[ofStep].has(Event::MuLowered);
    const Phase* const phase = phaseAt(run, cursor);
    for (FilterView& view : views) {
        const bool hasTrials = view.isOfRestoration == searchesInRestoration;
        view.axes = axesFor(hasOldMu ? phases.subspan(shown, 1) : phases.subspan(ofStep), view, hasTrials,
                            closesIn && hasTrials && phase != nullptr && phase->search);
        if (const SearchProgress progress = searchAt(run, cursor); hasTrials && shown == ofStep && progress.search) {
            const std::span<const Trial> made = std::span(progress.search->trials).first(progress.trialsMade);
            view.trials.assign(made.begin(), made.end());
            view.isAtTrial = cursor.trial != noIndex;
            if (!made.empty() && made.back().outcome == Trial::Outcome::Accepted) {
                view.destination = {made.back().violation, made.back().merit};
            }
        } else if (!hasTrials && cursor.phase == noIndex && phases.back().filter) {
            view.destination = phases.back().filter->regular.iterate.pair;
        }
    }
    return views;
}

FilterMoment filterMomentOf(const Frame& frame) {
    const bool isInRun =
        frame.focus() == 0 && std::max(frame.moment().from, frame.moment().to).iteration <= frame.run().lastIteration();
    const Moment moment = isInRun ? frame.moment() : Moment::at(frame.cursor());
    const bool closesIn = frame.view().zoomsToStep;
    FilterMoment result{{}, filterViewsAt(frame.run(), moment.to, closesIn), 0.0, 1.0, moment.to};
    if (moment.progress >= 1.0) {
        return result;
    }
    result.from = filterViewsAt(frame.run(), moment.from, closesIn);
    const bool glides = moment.from.phase == noIndex && moment.to.iteration == moment.from.iteration + 1;
    const double glideTime = glides ? 0.55 : 0.0;
    result.glide = glides ? smoothed(moment.progress / glideTime) : 0.0;
    result.change = smoothed((moment.progress - glideTime) / (1.0 - glideTime));
    result.cursor = result.change < 0.5 ? moment.from : moment.to;
    return result;
}

std::string describeFilterAt(const Run& run, const Cursor& cursor) {
    if (const Trial* trial = trialAt(run, cursor)) {
        return describeTrial(run, *trial);
    }
    if (const Phase* phase = phaseAt(run, cursor)) {
        return sentenceOf(run, cursor.iteration, *phase);
    }
    const std::vector<Phase>& phases = run.iterates[cursor.iteration].phases;
    if (!phases.empty() && phases.back().has(Event::Restoration)) {
        return sentenceOf(run, cursor.iteration, phases.back());
    }
    const std::shared_ptr<const LineSearch>& search = run.iterates[cursor.iteration].search;
    return search && !search->trials.empty() ? describeTrial(run, search->trials.back()) : "";
}

} // namespace innerpath
