#pragma once

#include "core/session/events.h"

// All that a session asks of the editor, the timer, the worker and the disk.
namespace innerpath::session {

/// The editor must show the scene's text.
struct ShowText {
    std::string text;
    bool isUndoable; ///< as one step; else the history of undo is cleared
};
/// Starts the timer again. It answers with WaitEnded.
struct Wait {
    std::chrono::milliseconds duration;
};

// New work cancels the old, which then reports nothing more. All work ends with WorkEnded.
struct Solve {
    Scene scene;
    Overrides overrides;
    std::shared_ptr<const Reading> reading; ///< reused if it fits
    SolutionPtr earlier;
    Patience patience;
    Cause cause;
    bool mayQueue; ///< behind a solve that has only just begun; else no solve of a drag would ever end
};
struct Search {
    SolutionPtr solution;
    ViewState view;
};
struct CancelWork {};

/// Saves the scene as it is now. It answers with FileWritten, WriteRefused or WriteFailed.
struct WriteFile {
    std::string path;
    std::optional<Fingerprint> expected; ///< if given, no other version may be replaced

    [[nodiscard]] bool mayReplace(const FileVersion& found) const {
        return !expected || found.fingerprint.empty() || found.fingerprint == *expected;
    }
};
/// The copies on disk must be those of draftsOf(). No old one goes before all new ones are written. It answers only
/// with CopyFailed.
struct KeepCopies {
    bool mayWait; ///< a moment, for more typing
};

/// Tells why the user's last action had no effect, or a side effect.
struct Warn {
    std::string text;
};
/// They no longer hold.
struct ClearMessages {};
/// Runs are pinned too often to be worth a question, but too slowly to be lost.
struct OfferRunsBack {
    Opening opening;
};

using Effect =
    std::variant<ShowText, Wait, Solve, Search, CancelWork, WriteFile, KeepCopies, Warn, ClearMessages, OfferRunsBack>;

using Report = std::function<void(Event)>;
/// The worker's part. It reports TextRead and then, unless the text is broken or the work is cancelled, Solved.
void perform(const Solve& work, const Report& report, const CancelToken& cancel = {},
             const IterationObserver& observer = {});
/// Reports Searched, unless it is cancelled.
void perform(const Search& work, const Report& report, const CancelToken& cancel = {});

} // namespace innerpath::session
