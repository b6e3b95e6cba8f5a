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

} // namespace

int resultCodeOf(const Verdict& verdict) {
    switch (verdict.status) {
    case Status::Optimal: return verdict.nudge ? 100 : 0;
    case Status::Infeasible: return verdict.ruling.contradicting.empty() ? 201 : 200;
    case Status::Unbounded: return 300;
    case Status::IterationLimit: return 400;
    case Status::Stalled: return 500;
    case Status::Degenerate: return 510;
    case Status::EvaluationError: return 520;
    case Status::NoInterior: return 530;
    case Status::NotApplicable: break;
    }
    return 540;
}

Vector dualsOf(const NlImport& import, const Vector& multipliers) {
    // L = f − λ(body − lower) − λ′(upper − body), so a shift of both bounds changes the minimum by λ − λ′.
    const auto multiplierOf = [&multipliers](Index side) { return side == noIndex ? 0.0 : multipliers[side]; };
    return Vector::NullaryExpr(std::ssize(import.rows), [&](Index row) {
        return import.problem->objectiveSign() *
                   (multiplierOf(import.rows[row].lower) - multiplierOf(import.rows[row].upper)) +
               0.0;
    });
}

std::string writeSol(const NlHeader& header, const std::string& message, int code, const Vector& duals,
                     const Vector& x) {
    const bool hasTolerance = header.options.size() > 1 && header.options[1] == 3;
    const std::array lists = {duals.allFinite() ? duals : Vector(), x.allFinite() ? x : Vector()};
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
    return text + "objno 0 " + std::to_string(code) + "\n";
}

} // namespace innerpath
