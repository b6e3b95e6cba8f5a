#pragma once

#include <QStringList>

// The subcommands. Each takes its own name and the words after it, returns an exit code, and throws CommandError.
namespace innerpath {

int solveCommand(const QStringList& words);
int renderCommand(const QStringList& words);
int basinsCommand(const QStringList& words);
int benchCommand(const QStringList& words);
int methodsCommand(const QStringList& words);
int problemsCommand(const QStringList& words);

/// Overwrites a line on standard error, if that is a terminal. An empty text clears it.
void showProgress(const std::string& text);

} // namespace innerpath
