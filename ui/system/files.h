#pragma once

#include "core/io/file_error.h"
#include "core/io/lesson_file.h"

#include "core/nl/nl_import.h"
#include <QString>

// Reading and writing users' files, and the built-in ones. Failures throw FileError.
namespace innerpath {

inline constexpr qint64 largestFile = qint64{64} << 20U;

/// "-" is standard input.
[[nodiscard]] std::string readBytes(const QString& path, qint64 mostBytes = largestFile);
/// Decoded to UTF-8 with LF line ends.
[[nodiscard]] std::string readTextFile(const QString& path, qint64 mostBytes = largestFile);
/// All or nothing: a failure leaves the old file as it was.
void writeFile(const QString& path, std::string_view bytes);

struct SceneOrigin {
    bool isConverted = false;         ///< from an .nl file, which must never be saved over
    std::vector<std::string> remarks; ///< on what the conversion left out
};

/// A scene file, or a problem's text or .nl file with the default method. A name that is no file may be a built-in
/// problem.
[[nodiscard]] Scene loadScene(const QString& pathOrName, SceneOrigin* origin = nullptr);
[[nodiscard]] NlCompanions companionsOf(const QString& nlPath);
[[nodiscard]] Lesson loadLesson(const QString& path);
/// `remarks` gets what the reader passed over. While another program writes, the last line may be unfinished.
[[nodiscard]] RunSpec loadIterates(const QString& path, const Problem& problem, std::vector<std::string>& remarks,
                                   bool mayBeUnfinished = false);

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
