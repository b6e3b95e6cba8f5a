// The subcommands that list what is built in.

#include "app/arguments.h"
#include "app/commands.h"
#include "core/io/iteration_table.h"
#include "ui/system/files.h"

#include <iostream>

namespace innerpath {

int methodsCommand(const QStringList& words) {
    const Arguments arguments(words, {}, {});
    for (const Method& method : allMethods()) {
        std::cout << method.name << (&method == allMethods().data() ? " (the default)" : "") << "\n  " << method.summary
                  << "\n  " << method.source << "\n\n";
        std::vector<std::vector<std::string>> rows = {{"", "key", "default", "preset paper", "values", "meaning"}};
        for (const OptionSpec& spec : method.options) {
            rows.push_back({"", std::string(spec.key), spec.format(spec.defaultValue),
                            spec.paperValue == spec.defaultValue ? "" : spec.format(spec.paperValue),
                            spec.kind == OptionSpec::Kind::Choice ? std::string(spec.choices) : spec.range.describe(),
                            std::string(spec.help)});
        }
        std::cout << alignedColumns(rows, rows.front().size()) << '\n';
    }
    return Success;
}

int problemsCommand(const QStringList& words) {
    const Arguments arguments(words, {}, {});
    std::vector<std::vector<std::string>> rows;
    for (const BuiltInProblem& problem : builtInProblems()) {
        rows.push_back({problem.name.toStdString(), problem.title.toStdString()});
    }
    std::cout << alignedColumns(rows, 2);
    return Success;
}

} // namespace innerpath
