#include "core/analysis/findings.h"
#include "core/io/file_error.h"
#include "core/nl/sol_file.h"
#include "tests/fuzz/targets.h"
#include "tests/support/problems.h"

namespace innerpath::testing {

void exerciseNlReader(std::string_view bytes) {
    // What follows a form feed stands for the files of names.
    const std::size_t end = bytes.starts_with('g') ? std::min(bytes.find('\f'), bytes.size()) : bytes.size();
    const std::string names = decodeText(bytes.substr(std::min(end + 1, bytes.size())));
    try {
        const NlModel model = readNl(bytes.substr(0, end));
        const NlImport import = importNl(model, {names, names, names});
        require(import.problem->variableCount() == model.header.variables, "the file's variables");
        const Duals duals = dualsOf(import, Vector::Ones(import.problem->constraintCount()));
        require(duals.rows.size() == model.header.rows, "a dual per row");
        require(!writeSol(model.header, names, 0, duals, import.problem->start).empty(), "a reply");
    } catch (const FileError& error) {
        require(*error.what() != 0, "a cause");
    }
}

void exerciseLogReader(std::string_view bytes) {
    try {
        const RunPtr run = runOfLog(discProblem, decodeText(bytes));
        for (const Finding& finding : diagnose(*run)) {
            require(finding.iteration >= 0 && finding.iteration <= run->lastIteration(), "a finding within the run");
        }
    } catch (const FileError& error) {
        require(*error.what() != 0, "a cause");
    }
}

} // namespace innerpath::testing
