#include "core/analysis/search_profile.h"

#include <algorithm>

namespace innerpath {

std::vector<Polyline> sampleSearch(const Problem& problem, const LineSearch& search, double reach,
                                   const CancelToken& cancel) {
    constexpr int sampleCount = 160;
    Evaluator evaluator(problem);
    std::vector<Polyline> profiles;
    for (std::size_t curve = 0; curve < search.curves.size() && !cancel.isCancelled(); ++curve) {
        std::vector<double> steps;
        for (const Trial& trial : search.trials) {
            if (trial.curve == curve) {
                steps.push_back(trial.alpha);
            }
        }
        // A curve that was bent for one trial means nothing beyond it.
        const double end = curve > 0 && !steps.empty() ? std::min(reach, steps.front()) : reach;
        for (int i = 0; i <= sampleCount; ++i) {
            steps.push_back(end * i / sampleCount);
        }
        std::ranges::sort(steps);
        Polyline& profile = profiles.emplace_back();
        for (const double step : steps) {
            const double merit = search.merit(evaluator, search.curves[curve].at(step));
            profile.push_back({step, std::isfinite(merit) ? merit : notANumber});
        }
    }
    return profiles;
}

} // namespace innerpath
