#pragma once

#include "core/session/advance.h"

// The rule of each event, for advance() alone. Each works on the transition that it is given.
namespace innerpath::session {

// solving_rules.cpp
/// Asks for the solution of the scene as it is now.
void solve(Transition& next, Cause cause, Patience patience = std::nullopt);
void setRuns(Transition& next, RunList runs, Cause cause);
void handle(Transition& next, const Typed& event);
void handle(Transition& next, const StartMoved& event);
void handle(Transition& next, const ParameterSet& event);
void handle(Transition& next, const HoldChanged& event);
void handle(Transition& next, const ViewSet& event);
void handle(Transition& next, const BreakpointsSet& event);
void handle(Transition& next, const StopAsked& event);
void handle(Transition& next, const SolveAsked& event);
void handle(Transition& next, const WaitEnded& event);
void handle(Transition& next, const TextRead& event);
void handle(Transition& next, const Solved& event);
void handle(Transition& next, const Searched& event);
void handle(Transition& next, const WorkFailed& event);
void handle(Transition& next, const WorkEnded& event);

// run_rules.cpp
/// Takes from the runs what was made for another problem, or gives it back. True if that changed them.
[[nodiscard]] bool fitRunsTo(Transition& next, const ProblemPtr& problem);
void handle(Transition& next, const Configured& event);
void handle(Transition& next, const RemedyApplied& event);
void handle(Transition& next, const Forked& event);
void handle(Transition& next, const EditRemoved& event);
void handle(Transition& next, const LogOpened& event);
void handle(Transition& next, const LogChanged& event);
void handle(Transition& next, const Pinned& event);
void handle(Transition& next, const AllMethodsPinned& event);
void handle(Transition& next, const Unpinned& event);
void handle(Transition& next, const AllUnpinned& event);
void handle(Transition& next, const MadeCurrent& event);
void handle(Transition& next, const FollowingSet& event);

// keeping_rules.cpp
void handle(Transition& next, const Opening& event);
void handle(Transition& next, const Quitting& event);
void handle(Transition& next, const SaveAsked& event);
void handle(Transition& next, const PromptAnswered& event);
void handle(Transition& next, const ReloadChosen& event);
void handle(Transition& next, const OwnVersionChosen& event);
void handle(Transition& next, const DraftRestored& event);
void handle(Transition& next, const DraftDiscarded& event);
void handle(Transition& next, const FileSeen& event);
void handle(Transition& next, const FileWritten& event);
void handle(Transition& next, const WriteRefused& event);
void handle(Transition& next, const WriteFailed& event);
void handle(Transition& next, const CopyFailed& event);
void handle(Transition& next, const DraftsFound& event);

} // namespace innerpath::session
