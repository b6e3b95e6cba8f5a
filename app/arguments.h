#pragma once

#include "core/scene/solution.h"

#include <QCommandLineParser>
#include <QSize>

#include <stdexcept>

namespace innerpath {

enum ExitCode : int { Success = 0, NotOptimal = 1, BadInput = 2 };

/// Bad input or usage. The text is the whole line for standard error.
class CommandError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

[[nodiscard]] CommandError usageError(const std::string& problem);

/// The options and the operand of a subcommand. Every function throws CommandError.
class Arguments {
public:
    /// In `options`, a name that takes a value ends in =. `operand` says what the one operand is, if there is one.
    Arguments(const QStringList& words, const QStringList& options, const QString& operand);

    [[nodiscard]] QString operand() const { return m_parser.positionalArguments().value(0); }
    [[nodiscard]] bool namesLesson() const;
    [[nodiscard]] bool has(const QString& name) const { return m_options.contains(name) && m_parser.isSet(name); }
    [[nodiscard]] QString value(const QString& name) const { return m_parser.value(name); }
    [[nodiscard]] QStringList values(const QString& name) const {
        return has(name) ? m_parser.values(name) : QStringList();
    }
    [[nodiscard]] int whole(const QString& name, int least, int most) const;
    /// "WxH", each within the limits.
    [[nodiscard]] QSize size(const QString& name, int least, int most) const;
    /// The position of the value among the names.
    [[nodiscard]] std::size_t choice(const QString& name, std::span<const std::string_view> names) const;

    /// For an operand, named in `what`, that takes only these options.
    void refuseAllBut(const QStringList& names, const std::string& what) const;

    /// Applies --preset and --set.
    [[nodiscard]] Configuration configured(Configuration configuration) const;
    [[nodiscard]] static const Method& method(const QString& name);

private:
    QCommandLineParser m_parser;
    QStringList m_options;
};

inline const QStringList sharedOptions = {"method=", "set=", "preset=", "param=", "start="};

/// The operand, with the shared options applied.
struct Input {
    Scene scene;
    ProblemPtr problem;
    std::vector<double> start;         ///< empty for the problem's own
    std::vector<std::string> warnings; ///< about the text, each with its place
    QStringList paths;                 ///< of the files that were read
};
[[nodiscard]] Input loadInput(const Arguments& arguments);
/// Reads a problem's text, and throws its error as FILE:LINE:COLUMN.
[[nodiscard]] ReadResult readOrThrow(const std::string& text, const QString& file);

} // namespace innerpath
