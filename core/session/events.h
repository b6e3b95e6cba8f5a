#pragma once

#include "core/session/state.h"

// All that can happen to a session.
namespace innerpath::session {

// The user changes the scene.
struct Typed {
    std::string text; ///< all of it, also after a paste or an undo
};
struct StartMoved {
    Vector start;
};
struct ParameterSet {
    std::string name;
    double value;
};
struct HoldChanged {
    bool isHeld;
};
struct ViewSet {
    ViewState view;
};
struct BreakpointsSet {
    Breakpoints breakpoints;
};
struct StopAsked {};
struct SolveAsked {};

// The user changes the runs, by the rules of run_list.h.
struct Configured {
    Configuration configuration;
};
struct RemedyApplied {
    Remedy remedy;
};
struct Forked {
    Edit edit;
};
struct EditRemoved {
    Edit edit;
};
/// A run from outside becomes the current one, and the run that was is pinned.
struct LogOpened {
    RunSpec run;
};
/// New iterates for the run from the same source.
struct LogChanged {
    RunSpec run;
};
struct Pinned {};
struct AllMethodsPinned {};
struct Unpinned {
    std::size_t run;
};
struct AllUnpinned {};
struct MadeCurrent {
    std::size_t run;
};
struct FollowingSet {
    std::size_t run;
    bool followsStart;
};

// The timer and the worker report.
struct WaitEnded {};
struct TextRead {
    std::shared_ptr<const Reading> reading;
};
struct Solved {
    SolutionPtr solution;
    Cause cause;
};
struct Searched {
    SolutionPtr solution;
};
struct WorkFailed {
    std::string reason;
};
struct WorkEnded {};

// The user opens, saves or answers. Opening and Quitting are events too.
struct SaveAsked {
    std::string path = {}; ///< empty for the present file
};
struct PromptAnswered {
    enum class Choice { Cancel, Save, SaveElsewhere, Discard };
    Choice choice;
    std::string path = {}; ///< that was chosen
};
struct ReloadChosen {};
struct OwnVersionChosen {};
struct DraftRestored {
    Draft draft;
    bool fileHoldsScene = false;
    FileVersion version = {}; ///< of the draft's file, as it is now
};
struct DraftDiscarded {
    Draft draft;
};

// The disk reports.
struct FileSeen {
    FileVersion version;
};
struct FileWritten {
    std::string path;
    bool holdsScene;
    Fingerprint fingerprint;
};
/// The file was not written, since it is not the expected version.
struct WriteRefused {
    FileVersion version;
};
struct WriteFailed {};
struct CopyFailed {};
/// Earlier runs of the program have left these, the newest last.
struct DraftsFound {
    std::vector<Draft> drafts;
};

using Event =
    std::variant<Typed, StartMoved, ParameterSet, HoldChanged, ViewSet, BreakpointsSet, StopAsked, SolveAsked,
                 Configured, RemedyApplied, Forked, EditRemoved, LogOpened, LogChanged, Pinned, AllMethodsPinned,
                 Unpinned, AllUnpinned, MadeCurrent, FollowingSet, WaitEnded, TextRead, Solved, Searched, WorkFailed,
                 WorkEnded, Opening, Quitting, SaveAsked, PromptAnswered, ReloadChosen, OwnVersionChosen, DraftRestored,
                 DraftDiscarded, FileSeen, FileWritten, WriteRefused, WriteFailed, CopyFailed, DraftsFound>;

} // namespace innerpath::session
