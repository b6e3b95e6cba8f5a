#include "app/arguments.h"
#include "app/commands.h"
#include "core/analysis/conflict.h"
#include "core/analysis/way_forward.h"
#include "core/io/iteration_table.h"
#include "core/nl/sol_file.h"
#include "core/report/grade.h"
#include "core/scene/solution.h"
#include "core/text/strings.h"
#include "ui/system/files.h"

#include <QFileInfo>
#include <QProcess>
#include <QRegularExpression>

#include <iostream>

namespace innerpath {
namespace {

const std::string signature = "Innerpath " INNERPATH_VERSION;

struct AmplOptions {
    Configuration configuration{allMethods().front()};
    bool choosesMethod = true; ///< the script has left the method and its settings to us
    bool opensWindow = false;
    bool printsTable = false;
};

/// "key=value", "key = value" or "key value", as AMPL's solvers take them. A later one wins.
void addAssignments(const QString& text, std::map<std::string, std::string>& assignments) {
    static const QRegularExpression equals(R"(\s*=\s*)");
    QStringList words = QProcess::splitCommand(QString(text).replace(equals, "=").replace('\'', '"'));
    while (!words.isEmpty()) {
        const QString word = words.takeFirst();
        if (!word.contains('=') && (words.isEmpty() || words.front().contains('='))) {
            throw usageError("the option " + inQuotes(word.toStdString()) + " has no value; write KEY=VALUE");
        }
        assignments[word.section('=', 0, 0).toStdString()] =
            (word.contains('=') ? word.section('=', 1) : words.takeFirst()).toStdString();
    }
}

AmplOptions optionsOf(const QStringList& words) {
    std::map<std::string, std::string> assignments;
    addAssignments(qEnvironmentVariable("innerpath_options"), assignments);
    addAssignments(words.join(' '), assignments);
    const auto take = [&assignments](const std::string& key) {
        const auto entry = assignments.extract(key);
        return entry.empty() ? std::string() : entry.mapped();
    };
    const auto takeSwitch = [&take](const std::string& key) {
        const std::string value = lowerCase(take(key));
        const bool isOff = value.empty() || value == "0" || value == "false" || value == "off";
        if (!isOff && value != "1" && value != "true" && value != "on") {
            throw usageError(key + " must be 0 or 1, not " + inQuotes(value));
        }
        return !isOff;
    };
    AmplOptions options;
    if (const std::string method = take("method"); !method.empty()) {
        options.configuration = Configuration(Arguments::method(QString::fromStdString(method)));
        options.choosesMethod = false;
    }
    options.opensWindow = takeSwitch("window");
    options.printsTable = takeSwitch("outlev");
    take("wantsol"); // some clients ask for the file, which is always written
    if (const std::string preset = take("preset"); preset == "paper") {
        options.configuration.applyPaperPreset();
        options.choosesMethod = false;
    } else if (!preset.empty()) {
        throw usageError("preset must be paper, not " + inQuotes(preset));
    }
    for (const auto& [key, value] : assignments) {
        options.choosesMethod = options.choosesMethod && (key == "tol" || key == "max_iter");
        const std::string plain = lowerCase(value); // Python and Julia write their own truth values
        const bool isTruth = plain == "true" || plain == "false";
        if (const std::optional<std::string> error =
                options.configuration.set(key, isTruth ? (plain == "true" ? "on" : "off") : value)) {
            throw usageError(*error);
        }
    }
    if (const std::string_view conflict = options.configuration.method().conflict(options.configuration);
        !conflict.empty()) {
        throw usageError(std::string(conflict));
    }
    return options;
}

/// The run that the user leaves on screen, if it is one of ours on the model as it came. `remarks` tells otherwise.
RunPtr chosenInWindow(const Scene& scene, const Problem& model, const std::function<RunPtr(const Scene&)>& showRun,
                      std::vector<std::string>& remarks) {
    if (!showRun) {
        remarks.emplace_back("There is no display, so the window was not opened.");
        return nullptr;
    }
    RunPtr run = showRun(scene);
    if (run && run->request.iterates.empty() && run->problem().hasSameFunctions(model) &&
        run->problem().maximizes == model.maximizes && run->problem().variables == model.variables) {
        return run;
    }
    remarks.emplace_back("The window closed without a run on this model, so this is the run that was asked for.");
    return nullptr;
}

/// After a failed run: the best that the searches lead to, or else that run. `remarks` tells how it was found.
RunPtr bestAfterFailure(const Solution& searched, std::vector<std::string>& remarks) {
    const RunPtr& failed = searched.runs.front();
    const auto rank = [](const RunPtr& run) {
        const Verdict& verdict = run->verdict;
        const double objective = run->problem().objectiveSign() * verdict.objective;
        return std::tuple(verdict.status != Status::Optimal, !verdict.ruling.isFeasible(),
                          verdict.ruling.isFeasible() ? objective : 0.0);
    };
    RunPtr best = searched.wayForward ? searched.wayForward : failed;
    std::string origin = "from the same start";
    if (const Finding* const better = searched.betterPoint(); better != nullptr && better->remedy) {
        RunRequest request{failed->request.problem, failed->request.configuration, better->point};
        for (const auto& [key, value] : better->remedy->options) {
            static_cast<void>(request.configuration.set(key, value));
        }
        RunPtr again = recordRun(request);
        const RunPtr other = findWayForward(*again);
        again = other ? other : again;
        const bool isClearlyBetter = std::abs(again->verdict.objective - best->verdict.objective) >
                                     1e-6 * std::max(1.0, std::abs(best->verdict.objective));
        if (rank(again) < rank(best) && (isClearlyBetter || best == failed)) {
            best = again;
            origin = "from a feasible point that a search found";
        }
    }
    if (best != failed) {
        const std::string changes = best->request.configuration.describeChanges();
        remarks.push_back("The default method ended " + std::string(statusName(failed->verdict.status)) +
                          ". This result is that of " + std::string(best->method().name) +
                          (changes.empty() ? "" : " (" + changes + ")") + ", " + origin + ".");
    }
    return best;
}

std::string solveForClient(const NlModel& model, const NlImport& import, const AmplOptions& options,
                           const std::function<RunPtr(const Scene&)>& showRun) {
    const Scene scene{import.problem->text, {{options.configuration}}};
    std::vector<std::string> remarks = import.remarks;
    RunPtr run = options.opensWindow ? chosenInWindow(scene, *import.problem, showRun, remarks) : nullptr;
    SolutionPtr solution = run ? nullptr : solveScene(scene, import.problem);
    run = run ? run : solution->runs.front();
    if (solution && run->verdict.status != Status::Optimal) {
        solution = withSearch(solution);
        const bool isAtOwnLimit = run->verdict.status == Status::IterationLimit &&
                                  options.configuration.stopSettings().maxIterations !=
                                      Configuration(run->method()).stopSettings().maxIterations;
        run = options.choosesMethod && !isAtOwnLimit ? bestAfterFailure(*solution, remarks) : run;
        for (const std::string_view kind : {conflictKind, wayForwardKind, std::string_view("better-point")}) {
            if (const Finding* const finding = solution->finding(kind);
                finding != nullptr && run == solution->runs.front()) {
                remarks.push_back(finding->message);
            }
        }
    }
    const Verdict& verdict = run->verdict;
    remarks.insert(remarks.begin(), verdict.warnings.begin(), verdict.warnings.end());
    const std::string message = signature + ", " + std::string(run->method().name) + ": " +
                                messageOf(*run, fullAnswerOf(*run)) + "\n" + join(remarks, "\n");
    std::cout << (options.printsTable ? tableAsText(*run) + "\n" : "") << trimmed(message) << '\n';
    for (const Finding& finding : options.printsTable ? diagnose(*run) : std::vector<Finding>()) {
        std::cout << "Finding (" << finding.kind << "): " << finding.message << '\n';
    }
    const bool hasMultipliers = run->iterates.back().multiplierSource != MultiplierSource::None;
    return writeSol(model.header, message, resultCodeOf(verdict),
                    hasMultipliers ? dualsOf(import, verdict.multipliers) : Duals(), verdict.x);
}

} // namespace

int amplCommand(const QStringList& words, const std::function<RunPtr(const Scene&)>& showRun) {
    QStringList rest = words;
    rest.removeIf([](const QString& word) { return word.startsWith("-AMPL") || word == "-s"; });
    if (rest.isEmpty()) {
        throw usageError("the stub of an .nl file is missing: write STUB -AMPL, or -s STUB");
    }
    const QString given = rest.takeFirst();
    const QString stub = given.endsWith(".nl") && !QFileInfo::exists(given + ".nl") ? given.chopped(3) : given;
    const AmplOptions options = optionsOf(rest);
    QString file = stub + ".nl";
    try {
        const NlModel model = readNl(readBytes(file));
        std::optional<NlImport> import;
        std::string reply;
        QStringList inputs = {file};
        try {
            NlCompanions companions = companionsOf(file, inputs);
            companions.title = "Your model"; // the stub is a temporary name
            import = importNl(model, companions);
        } catch (const FileError& refusal) { // the client is told as of any other failure
            std::cout << signature << ": " << refusal.what() << '\n';
            reply = writeSol(model.header, signature + ": " + refusal.what(), refusalCode, {}, {});
        }
        file = stub + ".sol";
        refuseToReplace(inputs, file);
        writeFile(file, import ? solveForClient(model, *import, options, showRun) : reply);
    } catch (const FileError& error) {
        throw CommandError(error.located(file.toStdString()));
    }
    return Success;
}

} // namespace innerpath
