#pragma once

#include "core/scene/frame.h"

namespace innerpath {

/// The part of the (θ, φ) plane that a chart shows. θ runs from 0, linearly below a knee and logarithmically above it.
struct FilterAxes {
    double knee = 1.0;
    double lastViolation = 1.0;
    Interval objective{0.0, 1.0};

    /// 0 for θ = 0, and 1 for the last θ.
    [[nodiscard]] double across(double violation) const;
    [[nodiscard]] bool isLogarithmic() const;
    [[nodiscard]] FilterAxes blendedTowards(const FilterAxes& other, double fraction) const;
};

/// One filter at a place in a run.
struct FilterView {
    FilterChart chart;
    bool isOfRestoration = false;
    double returnViolation = notANumber; ///< in the regular chart during a restoration phase
    std::vector<Trial> trials = {};      ///< those made so far from chart.iterate
    bool isAtTrial = false;              ///< the last of them
    FilterPair destination = {};         ///< where the step leads, once that is known
    FilterAxes axes = {};                ///< the same through all trials of the step
};

[[nodiscard]] bool hasFilter(const Run& run);

/// The regular filter, and during a restoration phase that phase's own. Empty where the run has recorded none.
/// With `closesIn`, a place in a line search frames that search, and not the whole filter.
[[nodiscard]] std::vector<FilterView> filterViewsAt(const Run& run, const Cursor& cursor, bool closesIn);

/// A moment in the filter's plane. Into the next iteration, the iterate first glides to its accepted trial, and then
/// the one set of views gives way to the other.
struct FilterMoment {
    std::vector<FilterView> from;
    std::vector<FilterView> to;
    double glide = 0.0;
    double change = 1.0;
    Cursor cursor; ///< the place that the titles speak of

    [[nodiscard]] const std::vector<FilterView>& nearer() const { return change < 0.5 ? from : to; }
};
[[nodiscard]] FilterMoment filterMomentOf(const Frame& frame);

/// What is happening at a place, as the filter sees it.
[[nodiscard]] std::string describeFilterAt(const Run& run, const Cursor& cursor);

} // namespace innerpath
