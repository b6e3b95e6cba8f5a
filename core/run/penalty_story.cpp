#include "core/run/penalty_story.h"

#include "core/run/narration.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

namespace innerpath {
namespace {

std::string inBrief(double value) {
    return formatNumber(value, 3);
}

bool changesRho(const Phase& phase) {
    return phase.has(Event::RhoRaised) || phase.has(Event::RhoLowered);
}

/// The changes before the step, as one.
std::string describeRho(const Run& run, Index iteration, const std::vector<const Phase*>& changes) {
    const Phase& first = *changes.front();
    const Phase& last = *changes.back();
    const std::string symbol = Notation(run).rho();
    const std::string reason = wordsOf(run, iteration, last, last.whyRho) + ".";
    const int digits = digitsToTellApart(first.before.rho, last.after.rho, 3);
    const std::string before = formatNumber(first.before.rho, digits);
    const std::string after = formatNumber(last.after.rho, digits);
    if (first.has(Event::RhoLowered) && last.has(Event::RhoRaised)) {
        return symbol + " was " + before + ", and is " + after + " for this step. It was lowered to " +
               inBrief(first.after.rho) + ", then raised: " + reason;
    }
    return symbol + (last.has(Event::RhoRaised) ? " rises" : " falls") + " from " + before + " to " + after +
           (changes.size() > 1 ? " in " + formatCount(std::ssize(changes), "raise") : "") + ": " + reason;
}

std::string describeWithin(const std::string& symbol, double before, double after, double ofStep) {
    const bool changes = std::islessgreater(before, after);
    return symbol + " = " + (changes ? inBrief(before) + " → " : "") + inBrief(after) +
           (std::islessgreater(after, ofStep) ? " (the step uses " + inBrief(ofStep) + ")" : "");
}

std::string describeBoth(const Run& run, const Penalties& before, const Penalties& after, const Penalties& ofStep) {
    const Notation notation(run);
    std::vector<std::string> parts;
    if (!std::isnan(after.mu) && hasBarrier(run)) {
        parts.push_back(describeWithin(notation.mu(), before.mu, after.mu, ofStep.mu));
    }
    if (!std::isnan(after.rho)) {
        parts.push_back(describeWithin(notation.rho(), before.rho, after.rho, ofStep.rho));
    }
    return join(parts, ", ");
}

} // namespace

bool hasBarrier(const Run& run) {
    return !run.problem().inequalities.empty();
}

Penalties earlierPenalties(const Run& run, Index iteration) {
    return iteration > 0 ? run.iterates[iteration - 1].penalties : run.iterates.front().state.penalties;
}

std::string describePenaltyChange(const Run& run, Index iteration) {
    std::vector<std::string> sentences;
    std::vector<const Phase*> changes;
    std::string afterStep;
    for (const Phase& phase : run.iterates[iteration].phases) {
        if ((phase.has(Event::MuLowered) && hasBarrier(run)) || phase.has(Event::Restoration) ||
            phase.has(Event::OuterUpdate) || phase.has(Event::Restarted)) {
            sentences.push_back(wordsOf(run, iteration, phase, phase.sentence));
        }
        if (changesRho(phase) && phase.isAfterStep) {
            afterStep = sentenceOf(run, iteration, phase);
        } else if (changesRho(phase)) {
            changes.push_back(&phase);
        }
    }
    sentences.push_back(changes.empty() ? "" : describeRho(run, iteration, changes));
    sentences.push_back(afterStep);
    std::erase(sentences, "");
    return join(sentences, " ");
}

std::string describePenalties(const Run& run, const Penalties& penalties) {
    return describeBoth(run, penalties, penalties, penalties);
}

std::string describePenalties(const Run& run, Index iteration, const Phase& phase) {
    return describeBoth(run, phase.before, phase.after, run.iterates[iteration].penalties);
}

} // namespace innerpath
