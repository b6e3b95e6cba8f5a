#pragma once

#include "core/io/file_error.h"
#include "core/io/lesson_file.h"

#include <QString>

// Reading and writing users' files, and the built-in ones. Failures throw FileError.
namespace innerpath {

/// Decoded to UTF-8 with LF line ends. "-" is standard input.
[[nodiscard]] std::string readTextFile(const QString& path, qint64 mostBytes = qint64{64} << 20U);
/// All or nothing: a failure leaves the old file as it was.
void writeFile(const QString& path, std::string_view bytes);

/// A scene file, or a problem's text with the default method. A name that is no file may be a built-in problem.
[[nodiscard]] Scene loadScene(const QString& pathOrName);
[[nodiscard]] Lesson loadLesson(const QString& path);
[[nodiscard]] RunSpec loadIterates(const QString& path, const Problem& problem);

struct BuiltInProblem {
    QString name; ///< the file's name without .nlp
    QString title;
    QString group; ///< what it teaches
    std::string text;
};
/// In the gallery's order.
[[nodiscard]] const std::vector<BuiltInProblem>& builtInProblems();
[[nodiscard]] const BuiltInProblem* findBuiltIn(const QString& name);
/// The paths of the built-in lessons, in their order.
[[nodiscard]] QStringList builtInLessons();
[[nodiscard]] QString titleOfBuiltInLesson(const QString& path);

} // namespace innerpath
