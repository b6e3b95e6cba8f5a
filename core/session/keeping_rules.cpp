// How the text is opened, saved and kept safe.

#include "core/session/rules.h"
#include "core/text/encoding.h"
#include "core/text/strings.h"

#include <algorithm>
#include <set>
#include <utility>

namespace innerpath::session {
namespace {

/// In what a file of this kind keeps. The view and the cursor are not worth a question.
bool differsFrom(const Scene& scene, const Scene& other, const File& file) {
    return scene.text != other.text ||
           (file.holdsScene && (scene.runs != other.runs || scene.breakpoints != other.breakpoints));
}

bool isBlank(std::string_view text) {
    return trimmed(text).empty();
}

void ask(Transition& next, Prompt prompt) {
    next.state.keeping.prompt = std::move(prompt);
    next.changes.prompt = true;
}

/// Also a copy of the text that is on screen, once the user has saved that or given it up.
void removeDraftsOf(Keeping& keeping, const std::string& text) {
    std::erase_if(keeping.setAside,
                  [&text](const Draft& draft) { return draft.source == Draft::Source::Lesson && draft.text == text; });
}

/// One that makes way for another draft goes last in line, so that each comes up in turn.
void setAsideForLesson(Transition& next, bool makesWayForDraft) {
    Keeping& keeping = next.state.keeping;
    const std::string& text = next.state.scene.text;
    const std::vector<std::string_view> given = split(keeping.saved->text, '\n');
    const std::set<std::string_view> givenLines(given.begin(), given.end());
    const std::vector<std::string_view> lines = split(text, '\n');
    const auto changed = std::ranges::find_if(
        lines, [&](std::string_view line) { return !givenLines.contains(line) && !isBlank(line); });
    removeDraftsOf(keeping, text);
    keeping.setAside.insert(
        makesWayForDraft ? keeping.setAside.begin() : keeping.setAside.end(),
        {text, {}, {}, Draft::Source::Lesson, {}, std::string(changed == lines.end() ? "" : trimmed(*changed))});
}

/// Before the present scene goes. It would come back with its file, and with its changes still unsaved.
void offerRunsBack(Transition& next) {
    const auto& [scene, solving, keeping] = next.state;
    if (scene.runs.size() > 1 && scene.runs != keeping.saved->runs && !keeping.isLessonPage) {
        next.effects.emplace_back(OfferRunsBack{{{scene.text, scene.runs, scene.view, std::nullopt, scene.breakpoints},
                                                 keeping.file,
                                                 false,
                                                 std::nullopt,
                                                 keeping.saved}});
    }
}

void showScene(Transition& next, Scene scene, bool isUndoable) {
    Solving& solving = next.state.solving;
    next.state.scene = std::move(scene);
    solving.overrides = {};
    solving.problemOfForks = nullptr;
    solving.outdated.reset();
    solving.activity = Activity::Idle; // nothing may queue behind a solve of the old scene
    next.effects.emplace_back(ShowText{next.state.scene.text, isUndoable});
    next.changes.text = next.changes.runs = next.changes.breakpoints = true;
    solve(next, Cause::Opened);
}

/// The scene's own line ends become those of the editor, so that places in the text agree.
Scene withPlainLineEnds(Scene scene) {
    scene.text = decodeText(scene.text);
    return scene;
}

/// The version last seen on disk, which holds this scene, counts as the saved one from now on.
void adoptSeenVersion(Keeping& keeping, std::shared_ptr<const Scene> scene) {
    File& file = *keeping.file;
    file.saved = file.replaceable = file.seen.fingerprint;
    keeping.saved = std::move(scene);
}

/// Undo brings the earlier text back.
void reload(Transition& next) {
    Keeping& keeping = next.state.keeping;
    const File& file = *keeping.file;
    adoptSeenVersion(keeping, std::make_shared<const Scene>(withPlainLineEnds(*file.seen.scene)));
    if (file.holdsScene) {
        offerRunsBack(next);
        showScene(next, *keeping.saved, true);
    } else {
        next.effects.emplace_back(ShowText{keeping.saved->text, true});
        handle(next, Typed{keeping.saved->text});
    }
}

/// Follows a change on disk wherever that loses nothing. Otherwise questionOf() asks, and goes on asking whatever
/// other version comes next.
void reconcile(Transition& next, const FileVersion& seen) {
    Keeping& keeping = next.state.keeping;
    File& file = *keeping.file;
    const bool wasOnDisk = std::exchange(file.seen, seen).fingerprint == file.saved;
    if (seen.fingerprint == file.saved) {
        file.replaceable = file.saved;
    } else if (seen.scene && !isBlank(seen.scene->text) && wasOnDisk &&
               !differsFrom(next.state.scene, *keeping.saved, file)) {
        reload(next);
    } else if (seen.scene && !differsFrom(next.state.scene, *seen.scene, file)) { // the same change was made there
        adoptSeenVersion(keeping, seen.scene);
    }
    next.changes.keeping = true;
}

void open(Transition& next, const Opening& opening) {
    Keeping& keeping = next.state.keeping;
    next.effects.emplace_back(ClearMessages{});
    offerRunsBack(next);
    const bool keepsUndo = keeping.isLessonPage && opening.isLessonPage && !opening.draft &&
                           std::ranges::count(keeping.setAside, Draft::Source::Lesson, &Draft::source) > 0;
    keeping.file = opening.file;
    Scene scene = withPlainLineEnds(opening.scene);
    keeping.saved = opening.saved ? opening.saved : std::make_shared<const Scene>(scene);
    keeping.isLessonPage = opening.isLessonPage;
    keeping.hasQuit = false;
    ++keeping.openings;
    if (opening.draft) {
        std::erase(keeping.setAside, *opening.draft);
        scene.text = opening.draft->text;
    }
    keeping.hasTyping = scene.text != keeping.saved->text;
    showScene(next, std::move(scene), keepsUndo);
    if (const std::optional<File>& file = keeping.file;
        file && file->seen.scene && !differsFrom(next.state.scene, *file->seen.scene, *file)) {
        adoptSeenVersion(keeping, file->seen.scene); // a draft was saved after all
    }
}

/// Does what has waited for the present work to be saved or given up.
void proceed(Transition& next) {
    Keeping& keeping = next.state.keeping;
    const std::variant<std::monostate, Opening, Quitting> waiting = std::exchange(keeping.waiting, {});
    if (const Opening* const opening = std::get_if<Opening>(&waiting)) {
        open(next, *opening);
    } else if (std::holds_alternative<Quitting>(waiting)) {
        keeping.hasQuit = true;
    }
    next.changes.keeping = true;
}

void save(Transition& next, const std::string& path) {
    const std::optional<File>& file = next.state.keeping.file;
    if (file && (path.empty() || path == file->path)) {
        next.effects.emplace_back(WriteFile{file->path, file->replaceable});
    } else if (path.empty()) {
        ask(next, {Prompt::Kind::ChoosePath});
    } else {
        next.effects.emplace_back(WriteFile{path, std::nullopt}); // the dialog has asked before replacing that
    }
}

} // namespace

bool hasUnsavedWork(const State& state) {
    const Keeping& keeping = state.keeping;
    const bool hasText = !isBlank(state.scene.text);
    if (const std::optional<File>& file = keeping.file) {
        return differsFrom(state.scene, *keeping.saved, *file) || (hasText && file->seen.fingerprint != file->saved);
    }
    return keeping.hasTyping && hasText && state.scene.text != keeping.saved->text;
}

std::vector<Draft> draftsOf(const State& state) {
    const Keeping& keeping = state.keeping;
    std::vector<Draft> drafts = keeping.setAside;
    const bool isTextInFile = keeping.file && keeping.file->seen.fingerprint == keeping.file->saved &&
                              state.scene.text == keeping.saved->text; // though its runs may not be
    if (!keeping.hasQuit && !isBlank(state.scene.text) && !isTextInFile && hasUnsavedWork(state)) {
        const File file = keeping.file.value_or(File());
        const bool hasLostScene = file.holdsScene && file.seen.fingerprint != file.saved;
        drafts.push_back({state.scene.text, file.path, file.replaceable, Draft::Source::Editor,
                          hasLostScene ? keeping.saved : nullptr});
    }
    return drafts;
}

const Draft* draftOnOffer(const State& state) {
    const std::vector<Draft>& drafts = state.keeping.setAside;
    const auto draft = std::find_if(drafts.rbegin(), drafts.rend(), [&state](const Draft& each) {
        return each.source != Draft::Source::Lesson || each.text != state.scene.text;
    });
    return draft == drafts.rend() ? nullptr : &*draft;
}

Question questionOf(const State& state) {
    const std::optional<File>& file = state.keeping.file;
    if (!file || file->seen.fingerprint == file->replaceable) {
        return draftOnOffer(state) == nullptr ? Question::None : Question::Draft;
    }
    if (file->seen.fingerprint.empty()) {
        return Question::FileGone;
    }
    return file->seen.scene ? Question::FileChanged : Question::FileUnreadable;
}

void handle(Transition& next, const Opening& event) {
    Keeping& keeping = next.state.keeping;
    if (keeping.prompt) {
        return;
    }
    keeping.waiting = event;
    if (!hasUnsavedWork(next.state)) {
        proceed(next);
    } else if (keeping.isLessonPage && event.isLessonPage) { // no dialog interrupts a lecture
        setAsideForLesson(next, event.draft.has_value());
        proceed(next);
    } else {
        ask(next, {Prompt::Kind::SaveFirst});
    }
}

void handle(Transition& next, const Quitting& event) {
    Keeping& keeping = next.state.keeping;
    if (!keeping.prompt) {
        keeping.waiting = event;
        hasUnsavedWork(next.state) && !keeping.hasQuit ? ask(next, {Prompt::Kind::SaveFirst}) : proceed(next);
    }
}

void handle(Transition& next, const SaveAsked& event) {
    if (!next.state.keeping.prompt) {
        save(next, event.path);
    }
}

void handle(Transition& next, const PromptAnswered& event) {
    Keeping& keeping = next.state.keeping;
    const std::optional<Prompt> prompt = std::exchange(keeping.prompt, {});
    if (!prompt) {
        return;
    }
    next.changes.keeping = true;
    switch (event.choice) {
    case PromptAnswered::Choice::Cancel: keeping.waiting = {}; break;
    case PromptAnswered::Choice::SaveElsewhere: ask(next, {Prompt::Kind::ChoosePath}); break;
    case PromptAnswered::Choice::Save:
        if (prompt->kind == Prompt::Kind::Overwrite) {
            keeping.file->replaceable = prompt->version;
        }
        save(next, event.path);
        break;
    case PromptAnswered::Choice::Discard:
        if (prompt->kind == Prompt::Kind::LoseDrafts) {
            keeping.setAside.clear();
        }
        removeDraftsOf(keeping, next.state.scene.text);
        proceed(next);
    }
}

void handle(Transition& next, const ReloadChosen& /*event*/) {
    if (questionOf(next.state) == Question::FileChanged) {
        reload(next);
        next.changes.keeping = true;
    }
}

void handle(Transition& next, const OwnVersionChosen& /*event*/) {
    if (std::optional<File>& file = next.state.keeping.file) {
        file->replaceable = file->seen.fingerprint;
        next.changes.keeping = true;
    }
}

/// The draft goes over its file as that is now, so that a scene keeps its runs.
void handle(Transition& next, const DraftRestored& event) {
    const Keeping& keeping = next.state.keeping;
    const Draft& draft = event.draft;
    const std::shared_ptr<const Scene>& base = draft.scene ? draft.scene : event.version.scene;
    Opening opening{base ? *base : Scene(), std::nullopt, false, draft};
    if (!draft.path.empty()) {
        opening.file = File{draft.path, event.fileHoldsScene, draft.base, draft.base, event.version};
    } else if (keeping.isLessonPage && draft.source == Draft::Source::Lesson) {
        opening.scene = *keeping.saved;
        opening.isLessonPage = true;
    }
    handle(next, opening);
}

void handle(Transition& next, const DraftDiscarded& event) {
    std::erase(next.state.keeping.setAside, event.draft);
    next.changes.keeping = true;
}

void handle(Transition& next, const FileSeen& event) {
    if (std::optional<File>& file = next.state.keeping.file;
        file && file->seen.fingerprint != event.version.fingerprint) {
        reconcile(next, event.version);
    }
}

void handle(Transition& next, const FileWritten& event) {
    Keeping& keeping = next.state.keeping;
    const Scene& scene = next.state.scene;
    keeping.saved = std::make_shared<const Scene>(event.holdsScene ? scene : Scene{scene.text, keeping.saved->runs});
    keeping.file =
        File{event.path, event.holdsScene, event.fingerprint, event.fingerprint, {event.fingerprint, keeping.saved}};
    keeping.isLessonPage = false;
    removeDraftsOf(keeping, scene.text);
    proceed(next);
}

void handle(Transition& next, const WriteRefused& event) {
    next.state.keeping.file->seen = event.version;
    next.changes.keeping = true;
    ask(next, {Prompt::Kind::Overwrite, event.version.fingerprint});
}

void handle(Transition& next, const WriteFailed& /*event*/) {
    next.state.keeping.waiting = {};
}

/// What is set aside outlives the program only as a copy. This must not mark the text or the keeping as changed,
/// or advance() would ask for the copy again at once.
void handle(Transition& next, const CopyFailed& /*event*/) {
    Keeping& keeping = next.state.keeping;
    if (keeping.hasQuit && !keeping.setAside.empty()) {
        keeping.hasQuit = false;
        keeping.waiting = Quitting{};
        ask(next, {Prompt::Kind::LoseDrafts});
    }
}

void handle(Transition& next, const DraftsFound& event) {
    std::vector<Draft>& drafts = next.state.keeping.setAside;
    for (const Draft& draft : event.drafts) {
        std::erase(drafts, draft);
        drafts.push_back(draft);
    }
    next.changes.keeping = true;
}

} // namespace innerpath::session
