#include "core/analysis/comparison.h"

#include "core/text/numbers.h"
#include "core/text/strings.h"

#include <algorithm>

namespace innerpath {
namespace {

/// Two correct programs drift apart by rounding, which ill-conditioned steps magnify.
constexpr double agreedFraction = 1e-6;

struct Difference {
    std::string quantity;
    double theirs;
    double ours;
};

bool differ(double theirs, double ours, const LoggedColumn& column, double scale = 0.0) {
    return std::abs(theirs - ours) > 2.0 * column.roundingOf(theirs) + agreedFraction * std::max(std::abs(ours), scale);
}

std::optional<Difference> differenceInPoint(const Run& imported, const Run& ours, Index k) {
    for (Index j = 0; j < ours.problem().variableCount(); ++j) {
        const double theirs = imported.iterates[k].x()[j];
        if (differ(theirs, ours.iterates[k].x()[j], imported.request.logged("x"), ours.verdict.ruling.sizes[j])) {
            return Difference{ours.problem().variables[j], theirs, ours.iterates[k].x()[j]};
        }
    }
    return std::nullopt;
}

std::optional<Difference> differenceInColumns(const Run& imported, const Run& ours, Index k) {
    const LoggedColumns& logged = imported.request.logged;
    const Iterate& own = ours.iterates[k];
    for (Index i = 0; i < ours.problem().constraintCount() && own.multiplierSource == MultiplierSource::Method; ++i) {
        if (const LoggedColumn& column = logged("lambda", i);
            differ(column.at(k), own.multipliers[i], column, maxNorm(own.multipliers))) {
            return Difference{"lambda" + std::to_string(i + 1), column.at(k), own.multipliers[i]};
        }
    }
    // A log may print μ and ρ before the iteration updates them.
    for (const auto& [key, value, earlier] :
         {std::tuple("mu", own.penalties.mu, own.state.penalties.mu),
          std::tuple("rho", own.penalties.rho, own.state.penalties.rho), std::tuple("alpha", own.alpha, own.alpha)}) {
        const LoggedColumn& column = logged(key);
        if (differ(column.at(k), value, column) && differ(column.at(k), earlier, column)) {
            return Difference{key, column.at(k), value};
        }
    }
    return std::nullopt;
}

std::string valuesOf(const Difference& difference, const std::string& method) {
    const int digits = digitsToTellApart(difference.theirs, difference.ours, 6);
    return difference.quantity + " is " + formatNumber(difference.theirs, digits) + " in the log, and " +
           formatNumber(difference.ours, digits) + " for " + method + ".";
}

/// Of the steps that lead to iterate k, from the point that both share.
std::string relationOfSteps(const Run& imported, const Run& ours, Index k) {
    const Vector theirs = imported.iterates[k].x() - imported.iterates[k - 1].x();
    const Vector own = ours.iterates[k].x() - ours.iterates[k - 1].x();
    const double ratio = theirs.dot(own) / own.squaredNorm();
    const double rounding = imported.request.logged("x").roundingOf(maxNorm(imported.iterates[k].x()));
    if (theirs.size() == 1 || !std::isfinite(ratio) || maxNorm(theirs) < 1e3 * rounding) {
        return "";
    }
    if (maxNorm(theirs - ratio * own) > 1e-4 * maxNorm(theirs) + 4.0 * rounding) {
        return " The steps that lead there have different directions.";
    }
    return " The log's step lies along ours, and is " + formatNumber(ratio) + " times it.";
}

} // namespace

Finding compareSteps(const Run& imported, const Run& ours) {
    const std::string changes = ours.request.configuration.describeChanges();
    const std::string method(ours.method().name);
    const std::string lead =
        "Compared with " + method + (changes.empty() ? "" : " (" + changes + ")") + " from the same start, the log ";
    const Index last = std::min(imported.lastIteration(), ours.lastIteration());
    Finding finding{std::string(comparisonKind), last, ""};
    for (Index k = 0; k <= last; ++k) {
        const std::optional<Difference> inPoint = differenceInPoint(imported, ours, k);
        const std::optional<Difference> first = inPoint ? inPoint : differenceInColumns(imported, ours, k);
        if (first && finding.quantity.empty()) {
            finding.iteration = k;
            finding.quantity = first->quantity;
            finding.message = lead + "parts at iteration " + std::to_string(k) + ": " + valuesOf(*first, method);
        } else if (inPoint) {
            finding.message +=
                " The points first differ at iteration " + std::to_string(k) + ", where " + valuesOf(*inPoint, method);
        }
        if (inPoint) {
            finding.message +=
                k > 0 ? relationOfSteps(imported, ours, k) : " That method moves its start before the first step.";
            return finding;
        }
    }
    const std::string span = "up to iteration " + std::to_string(last) + ", where " +
                             (imported.lastIteration() == ours.lastIteration()
                                  ? "both end."
                                  : (last == ours.lastIteration() ? method : "the log") + " ends.");
    finding.message += finding.quantity.empty() ? lead + "agrees " + span : " The points agree " + span;
    return finding;
}

} // namespace innerpath
