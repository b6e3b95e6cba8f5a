// The subcommands that solve many times: basins and bench.

#include "app/arguments.h"
#include "app/commands.h"
#include "core/io/iteration_table.h"
#include "core/io/run_json.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"
#include "ui/system/files.h"

#include <QDir>

#include <iostream>

namespace innerpath {
namespace {

using Rows = std::vector<std::vector<std::string>>;

void printMap(const BasinMap& map) {
    constexpr std::string_view letters = ".IDSULENX"; // by status
    const BasinRequest& request = map.request;
    const int stride = std::max({1, (request.columns + 99) / 100, (request.rows + 49) / 50});
    for (int row = (request.rows - 1) / stride * stride; row >= 0; row -= stride) {
        for (int column = 0; column < request.columns; column += stride) {
            std::cout << letters[static_cast<std::size_t>(map.shownAt(column, row).status)];
        }
        std::cout << '\n';
    }
    Rows fractions;
    for (std::size_t status = 0; status < statusNames.size(); ++status) {
        const std::ptrdiff_t count = std::ranges::count(map.cells, static_cast<Status>(status), &BasinCell::status);
        if (count > 0) {
            fractions.push_back(
                {std::string(1, letters[status]), std::string(statusNames[status]), std::to_string(count),
                 formatNumber(100.0 * static_cast<double>(count) / static_cast<double>(map.cells.size()), 3) + "%"});
        }
    }
    std::cout << '\n'
              << alignedColumns(fractions, 2) << formatCount(std::ssize(map.cells), "start") << " in "
              << formatNumber(map.seconds, 3) << " s\n";
}

/// One method's results over a folder.
struct Tally {
    Configuration configuration;
    std::vector<double> iterationsWhereReached = {};
    Index applicable = 0;
    double seconds = 0.0;

    /// For a problem that is known to have no KKT point, reaching means ending as the text says.
    std::vector<std::string> add(const ProblemPtr& problem) {
        const Verdict verdict = solveQuietly({problem, configuration, problem->start}).value_or(Verdict());
        using Known = KnownResult::Kind;
        const Known known = problem->known.kind;
        const bool isReached = problem->reachesKnownOptimum(verdict.objective, verdict.violation) ||
                               (known == Known::Infeasible && verdict.status == Status::Infeasible) ||
                               (known == Known::Unbounded && verdict.status == Status::Unbounded) ||
                               (known == Known::Degenerate && verdict.status == Status::Degenerate);
        const bool counts = verdict.status != Status::NotApplicable && known != Known::Nothing;
        applicable += counts ? 1 : 0;
        seconds += verdict.seconds;
        if (counts && isReached) {
            iterationsWhereReached.push_back(static_cast<double>(verdict.iterations));
        }
        return {std::string(configuration.method().name), std::string(statusName(verdict.status)),
                counts ? (isReached ? "yes" : "no") : "-", std::to_string(verdict.iterations),
                formatNumber(1e3 * verdict.seconds, 3)};
    }

    std::vector<std::string> summary() {
        std::vector<double>& counts = iterationsWhereReached;
        std::ranges::sort(counts);
        const std::string median =
            counts.empty() ? "-" : formatNumber(0.5 * (counts[counts.size() / 2] + counts[(counts.size() - 1) / 2]));
        return {std::string(configuration.method().name),
                std::to_string(counts.size()) + " of " + std::to_string(applicable), median,
                formatNumber(1e3 * seconds, 3)};
    }
};

} // namespace

int basinsCommand(const QStringList& words) {
    const Arguments arguments(words, sharedOptions + QStringList{"grid=", "json", "threads="}, "a FILE");
    const QSize grid = arguments.has("grid") ? arguments.size("grid", 1, maxBasinCellsPerSide) : QSize(60, 30);
    const int threads = arguments.has("threads") ? arguments.whole("threads", 1, 256) : 0;
    Input input = loadInput(arguments);
    input.scene.runs.resize(1);
    const SolutionPtr solution = solveScene(input.scene, input.problem, input.start);
    ViewState& view = input.scene.view;
    fitView(view, solution->current());
    const bool isLine = input.problem->variableCount() == 1;
    const Window window = view.window.value_or(
        Window{view.ranges[view.horizontal], isLine ? Interval{0.0, 1.0} : view.ranges[view.vertical]});
    const BasinRequest request{input.problem,
                               input.scene.runs.front().configuration,
                               {view.horizontal, isLine ? noIndex : view.vertical, solution->current().request.start},
                               window,
                               grid.width(),
                               isLine ? 1 : grid.height(),
                               arguments.has("json")};
    const BasinMap map = computeBasins(request, threads, {}, [](const BasinMap& partial) {
        showProgress(std::to_string(static_cast<int>(100.0 * partial.solvedFraction())) + "%");
    });
    showProgress({});
    arguments.has("json") ? writeBasinsJson(std::cout, map) : printMap(map);
    return Success;
}

int benchCommand(const QStringList& words) {
    const Arguments arguments(words, {"method=", "set=", "preset="}, "a DIR");
    const QFileInfoList files = QDir(arguments.operand()).entryInfoList({"*.nlp", "*.nl"}, QDir::Files, QDir::Name);
    if (files.isEmpty()) {
        throw CommandError(arguments.operand().toStdString() + (QDir(arguments.operand()).exists()
                                                                    ? ": this folder holds no .nlp file, and no .nl"
                                                                    : ": there is no such folder"));
    }
    std::vector<Tally> tallies;
    for (const QString& name : arguments.values("method")) {
        tallies.push_back({arguments.configured(Configuration(Arguments::method(name)))});
    }
    for (const Method& method : arguments.has("method") ? std::span<const Method>() : allMethods()) {
        if (!method.isExternal) {
            tallies.push_back({arguments.configured(Configuration(method))});
        }
    }
    Rows rows = {{"problem", "method", "status", "reached", "iterations", "ms"}};
    int exitCode = Success;
    for (qsizetype i = 0; i < files.size(); ++i) {
        const std::string name = files[i].completeBaseName().toStdString();
        showProgress(std::to_string(i + 1) + " of " + std::to_string(files.size()) + ": " + name);
        std::string failure;
        try {
            const ProblemPtr problem = readOrThrow(loadScene(files[i].filePath()).text, files[i].filePath()).problem;
            for (Tally& tally : tallies) {
                rows.push_back(tally.add(problem));
                rows.back().insert(rows.back().begin(), name);
            }
        } catch (const FileError& error) {
            failure = error.located(files[i].filePath().toStdString());
        } catch (const CommandError& error) {
            failure = error.what();
        }
        showProgress({});
        if (!failure.empty()) { // one bad file does not cost the results of the others
            std::cerr << failure << '\n';
            exitCode = BadInput;
        }
    }
    Rows summary = {{"method", "reached", "median iterations", "total ms"}};
    std::ranges::transform(tallies, std::back_inserter(summary), &Tally::summary);
    std::cout << alignedColumns(rows, 4) << '\n' << alignedColumns(summary, 1);
    return exitCode;
}

} // namespace innerpath
