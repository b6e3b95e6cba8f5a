#pragma once

#include "core/scene/overrides.h"
#include "core/scene/run_list.h"
#include "core/scene/solution.h"

#include <variant>

// What one window works on, as a value: the text, its file and its runs. Only advance() changes it.
namespace innerpath::session {

/// Why there is a new solution, from the smallest change to the largest.
enum class Cause { Compared, Adjusted, Restarted, Typed, Opened };

/// What the one worker or the one timer is doing.
enum class Activity {
    Idle,
    AwaitingTypingPause,
    Solving,
    AwaitingPointerRest, ///< slow pinned runs have yet to follow the start that is being dragged
    CatchingUp,          ///< those runs are being solved
    Searching,           ///< for a better point; the solution is on screen meanwhile
    Stopped
};

/// The runs as they were before a change of the problem took their forks away.
struct OutdatedRuns {
    ProblemPtr problem;
    RunList runs;
    RunList replacement;
};

/// How far the solution has followed the scene.
struct Solving {
    Activity activity = Activity::Idle;
    Cause pendingCause = Cause::Compared;
    bool isHeld = false; ///< the pointer holds a handle or a slider
    Overrides overrides; ///< of a drag; they are written into the text when it ends
    std::shared_ptr<const Reading> reading;
    SolutionPtr solution;      ///< the last good one
    ProblemPtr problemOfForks; ///< the last that was read since the scene was opened
    std::optional<OutdatedRuns> outdated;
    std::string failure; ///< why the solve stopped by itself

    [[nodiscard]] bool isBroken() const { return reading && reading->result.error; }
    [[nodiscard]] bool isStale() const { return isBroken() || activity == Activity::Stopped; }
    [[nodiscard]] bool isBusy() const {
        return activity == Activity::AwaitingTypingPause || activity == Activity::Solving ||
               activity == Activity::CatchingUp;
    }
};

/// Equal for equal bytes, and empty for a file that does not exist.
using Fingerprint = std::string;

/// What a look at a file has found.
struct FileVersion {
    Fingerprint fingerprint;
    std::shared_ptr<const Scene> scene = {}; ///< null if the file is missing or cannot be read
    std::string error = {};                  ///< why it cannot be read
};

/// The file that Save writes.
struct File {
    std::string path;
    bool holdsScene = false; ///< else only the problem's text
    Fingerprint saved;       ///< of the version that was last opened or saved here
    Fingerprint replaceable; ///< that, or a later version that the user has decided against
    FileVersion seen;
};

/// Text that is in no file of the user's. A copy of each is kept on disk.
struct Draft {
    enum class Source { Editor, Lesson, EarlierRun };

    std::string text;
    std::string path = {}; ///< of the file that it was typed into, if any
    Fingerprint base = {}; ///< the version of that file that it may replace
    Source source = Source::Editor;
    std::shared_ptr<const Scene> scene = {}; ///< that was in that file, if it no longer is
    std::string firstChange = {};            ///< the line that tells it from the lesson's text

    bool operator==(const Draft&) const = default;
};

/// A scene that is to take the place of the present one.
struct Opening {
    Scene scene;
    std::optional<File> file = {};
    bool isLessonPage = false;
    std::optional<Draft> draft = {};         ///< that is restored over the scene's text
    std::shared_ptr<const Scene> saved = {}; ///< if the scene is one that was changed after it was opened
};
struct Quitting {};

/// A dialog. No other opening, save or quit begins until it is answered.
struct Prompt {
    enum class Kind {
        SaveFirst,
        ChoosePath,
        Overwrite, ///< a version of the file that the user has not decided against
        LoseDrafts ///< of which no copy could be kept
    };
    Kind kind;
    Fingerprint version = {}; ///< that would be overwritten
};

/// Where the text is kept.
struct Keeping {
    std::optional<File> file;
    std::shared_ptr<const Scene> saved = std::make_shared<const Scene>(); ///< as last opened or saved
    bool isLessonPage = false;
    bool hasTyping = false;      ///< since the scene was opened, as opposed to dragging
    std::vector<Draft> setAside; ///< on offer until the user answers; the newest is last
    std::optional<Prompt> prompt;
    std::variant<std::monostate, Opening, Quitting> waiting; ///< for the prompt's answer, or for a save
    std::size_t openings = 0;                                ///< tells a caller whether its scene was opened
    bool hasQuit = false;
};

struct State {
    Scene scene;
    Solving solving;
    Keeping keeping;
};

/// In an example, a dragged start is no work; in the user's own file it is.
[[nodiscard]] bool hasUnsavedWork(const State& state);
/// All of which a copy must be on disk.
[[nodiscard]] std::vector<Draft> draftsOf(const State& state);

/// What the user is asked in a bar. It follows from the state, so it stays until it is answered.
enum class Question { None, FileChanged, FileUnreadable, FileGone, Draft };
[[nodiscard]] Question questionOf(const State& state);
/// The newest that is set aside, but for one that undo has brought back on screen. Else null.
[[nodiscard]] const Draft* draftOnOffer(const State& state);

} // namespace innerpath::session
