#include "ui/window/questions.h"

#include "core/text/strings.h"
#include "ui/style/controls.h"

#include <QFileDialog>
#include <QMessageBox>
#include <QPushButton>

namespace innerpath {
namespace {

using PromptChoice = session::PromptAnswered::Choice;

QString fileNameOf(const std::string& path) {
    return QFileInfo(toQt(path)).fileName();
}

/// The line that says most about a text: the first that is not its title, a note or a comment.
QString firstFormulaOf(const std::string& text) {
    static const QRegularExpression prose(R"(^\s*(#|(title|note|source)\s*:|$))");
    const QStringList lines = toQt(trimmed(text)).split('\n');
    const auto line = std::ranges::find_if(lines, [](const QString& each) { return !each.contains(prose); });
    return toQt(inQuotes((line == lines.end() ? lines.front() : *line).trimmed().toStdString()));
}

QString describeUnsaved(const session::Keeping& keeping) {
    const std::optional<session::File>& file = keeping.file;
    if (!file || file->seen.fingerprint == file->saved) {
        return "Your changes have not been saved. Save them first?";
    }
    return fileNameOf(file->path) +
           (file->seen.fingerprint.empty() ? " has been deleted or moved" : " has changed on disk") +
           ". This window may hold the only copy of your version. Save it first?";
}

QMessageBox::StandardButton askInBox(QWidget& window, const QString& text, QMessageBox::StandardButtons buttons,
                                     QMessageBox::StandardButton usual,
                                     const std::map<QMessageBox::StandardButton, QString>& labels = {}) {
    QMessageBox box(QMessageBox::Warning, "Innerpath", text, buttons | QMessageBox::Cancel, &window);
    box.setTextFormat(Qt::PlainText);
    box.setDefaultButton(usual);
    for (const auto& [button, label] : labels) {
        box.button(button)->setText(label);
    }
    return static_cast<QMessageBox::StandardButton>(box.exec());
}

} // namespace

session::PromptAnswered askUser(QWidget& window, const session::Keeping& keeping, const QString& folder) {
    QMessageBox::StandardButton answer = QMessageBox::Cancel;
    switch (keeping.prompt->kind) {
    case session::Prompt::Kind::ChoosePath: {
        const bool isScene = keeping.file && keeping.file->holdsScene;
        const QString path = askWhereToSave(window, isScene ? FileKind::Scene : FileKind::Problem, folder);
        return {path.isEmpty() ? PromptChoice::Cancel : PromptChoice::Save, path.toStdString()};
    }
    case session::Prompt::Kind::Overwrite:
        answer = askInBox(window,
                          "Another program or window has changed " + fileNameOf(keeping.file->path) +
                              ". If you replace it with your version, those changes are lost.",
                          QMessageBox::Save | QMessageBox::Discard, QMessageBox::Cancel,
                          {{QMessageBox::Save, "Save &as…"}, {QMessageBox::Discard, "&Replace"}});
        return {answer == QMessageBox::Save      ? PromptChoice::SaveElsewhere
                : answer == QMessageBox::Discard ? PromptChoice::Save
                                                 : PromptChoice::Cancel};
    case session::Prompt::Kind::SaveFirst:
        answer =
            askInBox(window, describeUnsaved(keeping), QMessageBox::Save | QMessageBox::Discard, QMessageBox::Save);
        break;
    case session::Prompt::Kind::LoseDrafts:
        answer = askInBox(window, "No copy could be kept of the text that waits to be brought back. Quit and lose it?",
                          QMessageBox::Discard, QMessageBox::Cancel);
    }
    return {answer == QMessageBox::Save      ? PromptChoice::Save
            : answer == QMessageBox::Discard ? PromptChoice::Discard
                                             : PromptChoice::Cancel};
}

QString askWhereToSave(QWidget& window, FileKind kind, const QString& folder) {
    const bool isScene = kind == FileKind::Scene;
    return askForOutput(window, isScene ? "Save the scene" : "Save the problem", folder,
                        isScene ? "Scenes (*.innerpath)" : "Problems (*.nlp)", isScene ? "innerpath" : "nlp", isScene);
}

QString askForOutput(QWidget& window, const QString& title, const QString& place, const QString& filter,
                     const QString& ending, bool needsEnding) {
    QFileDialog dialog(&window, title, place, filter);
    dialog.setAcceptMode(QFileDialog::AcceptSave);
    dialog.setDefaultSuffix(ending);
    QString path = dialog.exec() == QDialog::Accepted ? dialog.selectedFiles().value(0) : QString();
    if (path.isEmpty() || !needsEnding || path.endsWith("." + ending, Qt::CaseInsensitive)) {
        return path;
    }
    // The dialog has not asked about a file of this longer name.
    const QFileInfo file(path + "." + ending);
    return !file.exists() || mayReplace(window, file.fileName() + " already exists.") ? file.filePath() : QString();
}

bool mayReplace(QWidget& window, const QString& whatExists) {
    return askInBox(window, whatExists + " Replace it?", QMessageBox::Discard, QMessageBox::Cancel,
                    {{QMessageBox::Discard, "&Replace"}}) == QMessageBox::Discard;
}

QuestionBar::QuestionBar(Workbench& workbench, FileController& files)
    : Banner(workbench.appearance(), Closing::Never), m_document(workbench.document()), m_files(files) {
    named(this, "Question", Qt::NoFocus);
    connect(&m_document, &Document::changed, this, [this](const session::Changes& changes) {
        if (!changes.keeping && !changes.text) {
            return;
        }
        const session::Question question = questionOf(m_document.state());
        if (question == session::Question::None) {
            post({});
        } else {
            post(question == session::Question::Draft ? aboutDraft() : aboutFile(question));
        }
    });
}

Notice QuestionBar::aboutFile(session::Question question) const {
    const session::File& file = *m_document.state().keeping.file;
    const auto keepOwn = [this] { m_document.dispatch(session::OwnVersionChosen{}); };
    if (question == session::Question::FileGone) {
        return {fileNameOf(file.path) + " has been deleted or moved.",
                Notice::Tone::Warning,
                {{"Save it again", [this] { m_files.save(); }}, {"Not now", keepOwn}}};
    }
    const QString change = "Another program or window has changed " + fileNameOf(file.path);
    if (question == session::Question::FileUnreadable) {
        return {change + ", and it cannot be opened. " + toQt(file.seen.error) + ".",
                Notice::Tone::Warning,
                {{"Keep mine", keepOwn}}};
    }
    return {change +
                (trimmed(file.seen.scene->text).empty() ? ", which is now empty." : ". Which version do you want?"),
            Notice::Tone::Warning,
            {{"Reload", [this] { m_document.dispatch(session::ReloadChosen{}); }}, {"Keep mine", keepOwn}}};
}

Notice QuestionBar::aboutDraft() const {
    const std::vector<session::Draft>& drafts = m_document.state().keeping.setAside;
    const session::Draft& draft = *draftOnOffer(m_document.state());
    const bool isFromLesson = draft.source == session::Draft::Source::Lesson;
    QString text = draft.firstChange.empty() ? "The lesson has replaced the text that you edited."
                                             : "The lesson has replaced the text in which you wrote " +
                                                   toQt(inQuotes(draft.firstChange)) + ".";
    if (!isFromLesson) {
        text = draft.path.empty() ? "Innerpath ended with text that was not saved: " + firstFormulaOf(draft.text) + "."
                                  : "Innerpath ended with an unsaved version of " + fileNameOf(draft.path) + ".";
    }
    if (drafts.size() > 1) {
        text += drafts.size() == 2 ? QStringLiteral(" One other text is also kept.")
                                   : QStringLiteral(" %1 other texts are also kept.").arg(drafts.size() - 1);
    }
    return {text,
            isFromLesson ? Notice::Tone::Neutral : Notice::Tone::Warning,
            {{isFromLesson ? "Bring it back" : "Restore", [this, draft] { m_files.restore(draft); }},
             {"Discard", [this, draft] { m_document.dispatch(session::DraftDiscarded{draft}); }}}};
}

} // namespace innerpath
