#include "core/nl/sol_file.h"

#include "core/text/encoding.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

namespace innerpath {
namespace {

/// Clients decode the file by their own locale, and end the message at the first empty line.
std::string asSolMessage(const std::string& message) {
    static const std::map<char32_t, std::string_view> spellings = {
        {U'α', "alpha"}, {U'μ', "mu"}, {U'ρ', "rho"}, {U'σ', "sigma"}, {U'λ', "lambda"},
        {U'θ', "theta"}, {U'ä', "ae"}, {U'–', "-"},   {U'−', "-"},     {U'…', "..."},
        {U'≤', "<="},    {U'≥', ">="}, {U'∞', "inf"}, {U'‖', "||"},    {U'·', "*"}};
    std::string result;
    for (const std::string_view line : split(message, '\n')) {
        for (const char32_t character : fromUtf8(trimmed(line))) {
            const bool isPlain = character >= ' ' && character <= '~';
            result += isPlain ? toUtf8({&character, 1})
                              : std::string(spellings.contains(character) ? spellings.at(character) : "?");
        }
        result += trimmed(line).empty() ? "" : "\n";
    }
    return result;
}

/// Its entries that are not 0.
std::string suffixOfVariables(const std::string& name, const Vector& values) {
    const Index count = (values.array() != 0.0).count();
    if (count == 0 || !values.allFinite()) {
        return "";
    }
    // The kind 4 is of real numbers on variables. The name's length counts a final 0, and there is no table.
    std::string text =
        "suffix 4 " + std::to_string(count) + " " + std::to_string(name.size() + 1) + " 0 0\n" + name + "\n";
    for (Index j = 0; j < values.size(); ++j) {
        text += values[j] != 0.0 ? std::to_string(j) + " " + formatExact(values[j]) + "\n" : "";
    }
    return text;
}

} // namespace

int resultCodeOf(const Verdict& verdict) {
    switch (verdict.status) {
    case Status::Optimal: return verdict.isKktPointOnly() ? 100 : 0;
    case Status::Infeasible: return verdict.ruling.contradicting.empty() ? 201 : 200;
    case Status::Unbounded: return 300;
    case Status::IterationLimit: return verdict.ruling.isFeasible() ? 400 : 470;
    case Status::Stalled: return 500;
    case Status::Degenerate: return 510;
    case Status::EvaluationError: return 520;
    case Status::NoInterior: return 530;
    case Status::NotApplicable: break;
    }
    return 540;
}

Duals dualsOf(const NlImport& import, const Vector& multipliers) {
    // L = f − λ(body − lower) − λ′(upper − body), so the minimum changes by λ with lower, and by −λ′ with upper.
    const auto multiplierOf = [&multipliers](Index side) { return side == noIndex ? 0.0 : multipliers[side]; };
    const double sign = import.problem->objectiveSign();
    const Index count = std::ssize(import.bounds);
    Duals duals{Vector(import.rows.size()), Vector(count), Vector(count)};
    for (Index i = 0; i < duals.rows.size(); ++i) {
        duals.rows[i] = sign * (multiplierOf(import.rows[i].lower) - multiplierOf(import.rows[i].upper)) + 0.0;
    }
    for (Index j = 0; j < count; ++j) {
        const auto [lower, upper] = import.bounds[j];
        // A fixed variable has one multiplier, whose sign tells which bound holds it.
        const bool pushesUp =
            lower != noIndex && import.problem->constraints[lower].isEquality && multipliers[lower] < 0.0;
        duals.lower[j] = pushesUp ? 0.0 : sign * multiplierOf(lower);
        duals.upper[j] = sign * (pushesUp ? multipliers[lower] : -multiplierOf(upper));
    }
    return duals;
}

std::string writeSol(const NlHeader& header, const std::string& message, int code, const Duals& duals,
                     const Vector& x) {
    const bool hasTolerance = header.options.size() > 1 && header.options[1] == 3;
    const std::array lists = {duals.rows.allFinite() ? duals.rows : Vector(), x.allFinite() ? x : Vector()};
    IndexList counts = header.options;
    counts.insert(counts.begin(), std::ssize(header.options) + (hasTolerance ? 2 : 0));
    counts.insert(counts.end(), {header.rows, lists[0].size(), header.variables, lists[1].size()});
    std::string text = asSolMessage(message) + "\nOptions\n";
    for (const Index count : counts) {
        text += std::to_string(count) + "\n";
    }
    text += hasTolerance ? formatExact(header.boundTolerance) + "\n" : "";
    for (const Vector& list : lists) {
        for (const double value : list) {
            text += formatExact(value) + "\n";
        }
    }
    return text + "objno 0 " + std::to_string(code) + "\n" + suffixOfVariables("ipopt_zU_out", duals.upper) +
           suffixOfVariables("ipopt_zL_out", duals.lower);
}

} // namespace innerpath
