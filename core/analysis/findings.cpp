#include "core/analysis/findings.h"

#include "core/analysis/diagnosis.h"

#include <algorithm>

namespace innerpath {
namespace diagnosis {

Subject::Subject(const Run& diagnosed)
    : run(diagnosed), problem(run.problem()), verdict(run.verdict), ruling(verdict.ruling), evaluator(problem),
      end(evaluator.at(verdict.x)), lengths(verdict.x.cwiseAbs().cwiseMax(ruling.sizes)) {}

} // namespace diagnosis

std::vector<Finding> diagnose(const Run& run) {
    using namespace diagnosis;
    Subject subject(run);
    const Status status = run.verdict.status;
    std::vector<Finding> findings;
    std::vector<Found> found;
    const bool isLog = status != Status::NotApplicable && !run.request.iterates.empty();
    const Found digits = isLog ? tooFewDigits(subject) : std::nullopt;
    const bool isExplained = digits || run.request.logged.contains(LoggedColumns::endsNotFinite);
    if (isLog) {
        found = {notFinitePoint(subject),
                 wrongObjective(subject),
                 wrongGradient(subject),
                 newtonMismatch(subject),
                 digits,
                 loggedBoundaryStall(subject),
                 restOnCentralPath(subject),
                 multiplierSigns(subject)};
    }
    if (status != Status::NotApplicable) {
        found.insert(found.end(),
                     {boundaryStall(subject), saddle(subject), undefinedValues(subject), divergingMultipliers(subject),
                      dependentGradients(subject), flatDirection(subject), growingPenalty(subject), maratos(subject),
                      isExplained ? std::nullopt : badScaling(subject)});
    }
    for (Found& finding : found) {
        if (finding) {
            findings.push_back(std::move(*finding));
        }
    }
    const auto explainsEnding = [&](const Finding& finding) {
        return finding.kind == "boundary-stall" || finding.kind == "central-path" || finding.kind == "not-finite" ||
               finding.kind == "printed-digits" ||
               ((finding.kind == "domain" || finding.kind == "number-range") && run.verdict.undefined) ||
               (finding.kind == "diverging-multipliers" && status == Status::Degenerate);
    };
    if (status != Status::Optimal && std::ranges::none_of(findings, explainsEnding)) {
        findings.insert(findings.begin(), ending(subject));
    }
    return findings;
}

} // namespace innerpath
