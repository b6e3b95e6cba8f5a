#pragma once

#include "ui/window/file_controller.h"

// The words and buttons of what a session asks.
namespace innerpath {

/// Shows the session's prompt as a dialog.
[[nodiscard]] session::PromptAnswered askUser(QWidget& window, const session::Keeping& keeping, const QString& folder);
/// For a problem or a scene. Empty if the user cancels.
[[nodiscard]] QString askWhereToSave(QWidget& window, FileKind kind, const QString& folder);
/// The user is asked before a file is replaced, also if that is only so once it has the ending that it needs.
[[nodiscard]] QString askForOutput(QWidget& window, const QString& title, const QString& place, const QString& filter,
                                   const QString& ending, bool needsEnding);
[[nodiscard]] bool mayReplace(QWidget& window, const QString& whatExists);

/// Shows the session's question. No message takes its place, and only an answer closes it.
class QuestionBar : public Banner {
public:
    QuestionBar(Workbench& workbench, FileController& files);

private:
    [[nodiscard]] Notice aboutFile(session::Question question) const;
    [[nodiscard]] Notice aboutDraft() const;

    Document& m_document;
    FileController& m_files;
};

} // namespace innerpath
