#include "core/run/narration.h"

#include "core/text/numbers.h"
#include "core/text/strings.h"

namespace innerpath {
namespace {

enum class Markup { Plain, Tex };

/// Near a solution two merit values agree in many digits. This many tell them apart.
int digitsToTellApart(double left, double right) {
    int digits = 4;
    while (digits < 16 && formatNumber(left, digits) == formatNumber(right, digits)) {
        ++digits;
    }
    return digits;
}

std::string formatQuantity(const Problem& problem, const Quantity& quantity, Markup markup) {
    if (quantity.kind == Quantity::Kind::Number) {
        return formatNumber(quantity.number, 3);
    }
    if (quantity.kind != Quantity::Kind::Constraints) {
        return formatVector(quantity.entries.reshaped(), 3, 3);
    }
    const IndexList indices = quantity.indices();
    // Formulas show constraints by number, so that the user's text is never read as markup.
    if (markup == Markup::Tex) {
        const std::string numbers = formatVector(quantity.entries.reshaped().array() + 1.0, 4, 6);
        return indices.empty() ? "∅" : "\\{" + numbers.substr(1, numbers.size() - 2) + "\\}";
    }
    return nameConstraints(problem, indices);
}

std::optional<std::string> lookUp(const Run& run, Index iteration, const Phase& phase, std::string_view name,
                                  Markup markup) {
    if (const Quantity* quantity = phase.find(name)) {
        const bool isMerit = !phase.trials().empty() && (name.ends_with("_merit") || name == "armijo_bound");
        return isMerit ? formatNumber(quantity->number,
                                      digitsToTellApart(phase.search->startMerit, phase.trials().back().merit))
                       : formatQuantity(run.problem(), *quantity, markup);
    }
    const std::array<std::pair<std::string_view, double>, 4> penalties = {
        {{"mu", phase.after.mu}, {"rho", phase.after.rho}, {"old_mu", phase.before.mu}, {"old_rho", phase.before.rho}}};
    for (const auto& [key, value] : penalties) {
        if (key == name) {
            return formatNumber(value, 3);
        }
    }
    const Configuration configuration = run.configurationAt(iteration);
    const std::optional<std::size_t> option = configuration.find(name);
    return option ? std::optional(configuration.text(*option)) : std::nullopt;
}

std::optional<std::string> filledIn(const Run& run, Index iteration, const Phase& phase, std::string_view text,
                                    Markup markup) {
    std::string result;
    const std::vector<std::string_view> parts = split(text, '$');
    for (std::size_t i = 0; i < parts.size(); ++i) {
        if (i % 2 == 0) {
            result += parts[i];
            continue;
        }
        const std::optional<std::string> value = lookUp(run, iteration, phase, parts[i], markup);
        if (!value) {
            return std::nullopt;
        }
        result += markup == Markup::Tex ? "\\value{" + withPowersOfTen(*value) + "}" : *value;
    }
    return result;
}

} // namespace

std::string nameConstraints(const Problem& problem, const IndexList& constraints, std::size_t mostNamed) {
    std::vector<std::string> names;
    for (const Index i : std::span(constraints).first(std::min(constraints.size(), mostNamed))) {
        names.push_back(inQuotes(problem.constraints[i].title()));
    }
    if (constraints.size() > mostNamed) {
        names.push_back(std::to_string(constraints.size() - mostNamed) + " more");
    }
    return names.empty() ? "none" : listInWords(names);
}

std::string sentenceOf(const Run& run, Index iteration, const Phase& phase) {
    return filledIn(run, iteration, phase, phase.sentence, Markup::Plain).value_or("");
}

std::vector<std::string> formulasOf(const Run& run, Index iteration, const Phase& phase) {
    std::vector<std::string> lines;
    for (const std::string_view formula : run.method().steps[phase.step].formulas) {
        if (std::optional<std::string> line = filledIn(run, iteration, phase, formula, Markup::Tex)) {
            lines.push_back(std::move(*line));
        }
    }
    return lines;
}

std::string describeCheck(const Check& check) {
    const std::string rightName = std::string_view(check.right).empty() ? "" : std::string(check.right) + " = ";
    return std::string(check.left) + " = " + formatNumber(check.leftValue, 3) + " " + check.relation + " " + rightName +
           formatNumber(check.rightValue, 3);
}

std::string_view outcomeInBrief(Trial::Outcome outcome) {
    switch (outcome) {
    case Trial::Outcome::Accepted: return "accepted";
    case Trial::Outcome::TooLittleDecrease: return "merit too high";
    case Trial::Outcome::Undefined: return "undefined";
    case Trial::Outcome::CrossesWall: return "crosses a wall";
    case Trial::Outcome::ViolationGrows: return "violation grows";
    case Trial::Outcome::NearsWall: return "nears a wall";
    case Trial::Outcome::MultiplierSign: return "multiplier ≤ 0";
    }
    return {};
}

std::string describeTrial(const Problem& problem, const Trial& trial) {
    const std::string subject = "The trial at step length " + formatNumber(trial.alpha, 3);
    const std::string constraint = trial.constraint == noIndex ? "" : nameConstraints(problem, {trial.constraint});
    const int digits = digitsToTellApart(trial.merit, trial.mostAllowed);
    const std::string merit = formatNumber(trial.merit, digits);
    const std::string bound = formatNumber(trial.mostAllowed, digits);
    switch (trial.outcome) {
    case Trial::Outcome::Accepted:
        return subject + (trial.merit <= trial.mostAllowed
                              ? " is accepted: its merit, " + merit + ", is within the Armijo bound " + bound + "."
                              : " is accepted without a merit test.");
    case Trial::Outcome::TooLittleDecrease:
        return subject + " is rejected: its merit, " + merit + ", is above the Armijo bound " + bound + ".";
    case Trial::Outcome::Undefined: return subject + " is rejected: a function or its gradient is undefined there.";
    case Trial::Outcome::CrossesWall: return subject + " is rejected: it lies beyond the wall of " + constraint + ".";
    case Trial::Outcome::ViolationGrows:
        return subject + " is rejected: the residual would grow more than growth_cap allows.";
    case Trial::Outcome::NearsWall:
        return subject + " is rejected: it moves towards " + constraint + ", whose multiplier says to leave it.";
    case Trial::Outcome::MultiplierSign:
        return subject + " is rejected: the multiplier of " + constraint + " would not stay positive.";
    }
    return {};
}

std::string describePenaltyChange(const Run& run, Index iteration) {
    const Iterate& iterate = run.iterates[iteration];
    const double earlierRho = iteration > 0 ? run.iterates[iteration - 1].penalties.rho : notANumber;
    std::vector<std::string> sentences;
    const Phase* lastRaise = nullptr;
    for (const Phase& phase : iterate.phases) {
        // A fall of ρ that a later rise undoes changes nothing in the picture.
        if (phase.has(Event::MuLowered) || phase.has(Event::Restoration) || phase.has(Event::UnitsChanged) ||
            (phase.has(Event::RhoLowered) && iterate.penalties.rho < earlierRho && !iterate.has(Event::RhoRaised))) {
            sentences.push_back(sentenceOf(run, iteration, phase));
        }
        lastRaise = phase.has(Event::RhoRaised) ? &phase : lastRaise;
    }
    if (lastRaise != nullptr) {
        if (sentences.empty() && iterate.has(Event::RhoLowered)) {
            sentences.push_back(std::string(run.method().penaltySymbol) + " is first relaxed from " +
                                formatNumber(earlierRho, 3) + ".");
        }
        sentences.push_back(sentenceOf(run, iteration, *lastRaise));
    }
    return join(sentences, " ");
}

std::string describePenalties(const Method& method, const Penalties& penalties) {
    std::vector<std::string> parts;
    if (!std::isnan(penalties.mu)) {
        parts.push_back("μ = " + formatNumber(penalties.mu, 3));
    }
    if (!std::isnan(penalties.rho)) {
        parts.push_back(std::string(method.penaltySymbol) + " = " + formatNumber(penalties.rho, 3));
    }
    return join(parts, ", ");
}

} // namespace innerpath
