#include "tests/support/problems.h"
#include "tests/support/simulated_window.h"
#include "tests/support/suite.h"

#include <random>
#include <set>

namespace innerpath::testing {

/// Two windows on one disk, worked at random. Each typed text carries a mark of its own, such as "#17;", which is owed
/// to the user until they type over it or give it up.
class RandomUser {
public:
    explicit RandomUser(unsigned int seed) : m_random(seed) {}

    /// What has gone wrong, if anything.
    std::string act() {
        SimulatedWindow& window = m_windows[below(2)];
        const bool wasAskedAboutFile = isAboutFile(questionOf(window.state));
        const std::size_t deed = below(16);
        if (window.state.keeping.prompt && deed < 12) {
            answerPrompt(window);
        } else if (deed < 3) {
            type(window);
        } else if (deed < 5) {
            changeRuns(window);
        } else if (deed < 7) {
            open(window);
        } else if (deed < 9) {
            window.dispatch(session::SaveAsked{below(3) == 0 ? choosePath(window) : ""});
        } else if (deed < 11) {
            answerQuestion(window);
        } else if (deed < 12) {
            end(window);
        } else if (deed < 13) {
            changeDisk();
        } else {
            window.workOn(below(4));
        }
        const bool leavesFileAlone = !window.state.keeping.prompt && deed >= 13;
        if (wasAskedAboutFile && leavesFileAlone && !isAboutFile(questionOf(window.state))) {
            return "a question went unanswered";
        }
        if (window.editor != window.state.scene.text) {
            return "the editor shows another text";
        }
        return below(3) == 0 ? "" : findLoss(); // else the next deed comes before the watch and the pause
    }

    /// Whether each solution is that of its scene, once all work is done.
    bool comesToRest() {
        return std::ranges::all_of(m_windows, [](SimulatedWindow& window) {
            window.dispatch(session::HoldChanged{false});
            window.workOn(100);
            const auto& [scene, solving, keeping] = window.state;
            return !solving.isBusy() &&
                   (solving.isStale() || !solving.solution ||
                    (solving.solution->problem().text == scene.text && solving.solution->specs == scene.runs));
        });
    }

    [[nodiscard]] const std::set<session::Prompt::Kind>& promptsSeen() const { return m_prompts; }

private:
    using Choice = session::PromptAnswered::Choice;
    using Question = session::Question;

    std::size_t below(std::size_t count) { return m_random() % count; }
    static bool isAboutFile(Question question) { return question != Question::None && question != Question::Draft; }
    std::string somePath() { return std::array{"a.nlp", "b.nlp", "c.innerpath"}[below(3)]; }
    std::string someProblem() {
        return std::array{"min (x - 1)^2", "min x^4 + y^2", "min x^2\nx >= 1", "min ("}[below(4)];
    }

    void release(const std::string& text) {
        std::erase_if(m_owed, [&text](const std::string& mark) { return text.find(mark) != std::string::npos; });
    }

    /// The dialog asks before it replaces a file, but it knows nothing of the window's own.
    std::string choosePath(const SimulatedWindow& window) {
        std::string path = somePath();
        if (const std::optional<session::File>& own = window.state.keeping.file;
            m_disk.files.contains(path) && !(own && own->path == path)) {
            release(m_disk.files[path]);
        }
        return path;
    }

    void type(SimulatedWindow& window) {
        release(window.editor);
        const std::string mark = "#" + std::to_string(++m_marks) + ";";
        m_owed.insert(mark);
        window.type(someProblem() + " " + mark);
    }

    void changeRuns(SimulatedWindow& window) {
        const std::array<session::Event, 11> events = {session::Pinned{},
                                                       session::Forked{{1, {{{0, 0.5}}, {}, {}, {}, {}}, {}}},
                                                       session::Forked{{0, {{}, {{0, -1.0}}, {}, {}, {}}, {}}},
                                                       session::Configured{configurationOf("textbook")},
                                                       session::MadeCurrent{below(3)},
                                                       session::Unpinned{below(3)},
                                                       session::StartMoved{vectorOf({3.0})},
                                                       session::HoldChanged{true},
                                                       session::HoldChanged{false},
                                                       session::StopAsked{},
                                                       session::SolveAsked{}};
        window.dispatch(events[below(events.size())]);
    }

    void open(SimulatedWindow& window) {
        window.look();
        const std::string path = somePath();
        const session::FileVersion version = m_disk.lookAt(path);
        if (below(3) > 0) {
            window.dispatch(session::Opening{{someProblem()}, std::nullopt, below(4) > 0});
        } else if (version.scene) {
            window.dispatch(
                session::Opening{*version.scene, session::File{path, SimulatedDisk::holdsScene(path),
                                                               version.fingerprint, version.fingerprint, version}});
        }
    }

    void answerPrompt(SimulatedWindow& window) {
        const session::Prompt prompt = *window.state.keeping.prompt;
        m_prompts.insert(prompt.kind);
        if (below(4) == 0) {
            window.dispatch(session::PromptAnswered{Choice::Cancel});
        } else if (prompt.kind == session::Prompt::Kind::ChoosePath) {
            window.dispatch(session::PromptAnswered{Choice::Save, choosePath(window)});
        } else if (prompt.kind == session::Prompt::Kind::Overwrite) {
            const bool replaces = below(2) == 0;
            release(replaces ? prompt.version : "");
            window.dispatch(session::PromptAnswered{replaces ? Choice::Save : Choice::SaveElsewhere});
        } else if (prompt.kind == session::Prompt::Kind::SaveFirst && below(2) == 0) {
            window.dispatch(session::PromptAnswered{Choice::Save});
        } else {
            release(window.editor);
            window.dispatch(session::PromptAnswered{Choice::Discard});
        }
        if (window.state.keeping.hasQuit) {
            window.restart();
        }
    }

    void answerQuestion(SimulatedWindow& window) {
        const Question question = questionOf(window.state);
        if (question == Question::FileChanged && below(2) == 0) {
            release(window.editor);
            window.dispatch(session::ReloadChosen{});
        } else if (isAboutFile(question)) {
            release(window.state.keeping.file->seen.fingerprint);
            window.dispatch(session::OwnVersionChosen{});
        } else if (question == Question::Draft) {
            const session::Draft draft = *draftOnOffer(window.state);
            if (below(3) == 0) {
                release(draft.text);
                window.dispatch(session::DraftDiscarded{draft});
            } else {
                window.look();
                window.dispatch(
                    session::DraftRestored{draft, SimulatedDisk::holdsScene(draft.path), m_disk.lookAt(draft.path)});
            }
        }
    }

    /// By a quit or by a crash. The latter may cost the typing of the last moment.
    void end(SimulatedWindow& window) {
        const bool crashes = below(2) == 0;
        window.look();
        crashes ? window.endCopyPause() : window.dispatch(session::Quitting{});
        if (crashes || window.state.keeping.hasQuit) {
            window.restart();
        }
    }

    /// Another program decides about the file, but not about a text that is on screen when that is destroyed.
    void changeDisk() {
        const std::string path = somePath();
        const std::size_t kind = below(5);
        for (SimulatedWindow& window : m_windows) {
            window.look();
        }
        const bool isOnScreen = std::ranges::any_of(m_windows, [&](const SimulatedWindow& window) {
            const std::shared_ptr<const Scene> scene = m_disk.lookAt(path).scene;
            const std::optional<session::File>& file = window.state.keeping.file;
            return file && file->path == path && scene && scene->text == window.editor;
        });
        if (kind < 4 && m_disk.files.contains(path) && (kind == 0 || !isOnScreen)) {
            release(m_disk.files[path]);
        }
        switch (kind) {
        case 0: m_disk.write(path, {someProblem()}); break;
        case 1: m_disk.files.erase(path); break;
        case 2: m_disk.write(path, {""}); break;
        case 3: m_disk.files[path] = "{damaged"; break;
        default: m_disk.refusesSaves = !m_disk.refusesSaves;
        }
        for (SimulatedWindow& window : m_windows) {
            if (kind > 0) { // a version that came and went unseen would count as that program's decision too
                window.look();
            }
        }
    }

    std::string findLoss() {
        std::string kept;
        for (SimulatedWindow& window : m_windows) {
            window.look();
            window.endCopyPause();
            for (const session::Draft& copy : window.copies) {
                kept += copy.text;
            }
        }
        for (const auto& [path, bytes] : m_disk.files) {
            kept += bytes;
        }
        const auto lost =
            std::ranges::find_if(m_owed, [&](const std::string& mark) { return kept.find(mark) == std::string::npos; });
        return lost == m_owed.end() ? "" : "the text " + *lost + " is lost";
    }

    std::mt19937 m_random;
    SimulatedDisk m_disk;
    std::array<SimulatedWindow, 2> m_windows = {SimulatedWindow(m_disk), SimulatedWindow(m_disk)};
    std::set<std::string> m_owed;
    std::set<session::Prompt::Kind> m_prompts;
    int m_marks = 0;
};

/// The rules of the text, its file and its runs, without widgets.
class SessionTest : public QObject {
    Q_OBJECT

    static void solveTyped(SimulatedWindow& window, const std::string& text) {
        window.type(text);
        window.workOn(100);
    }

private slots:
    /// INNERPATH_SESSION_SEEDS gives a longer run.
    void typedTextIsOnDiskOrRecoverableOrKnowinglyDiscarded() {
        std::set<session::Prompt::Kind> prompts;
        for (int seed = 0; seed < std::max(400, qEnvironmentVariableIntValue("INNERPATH_SESSION_SEEDS")); ++seed) {
            RandomUser user(seed);
            for (int deed = 0; deed < 200; ++deed) {
                const std::string fault = user.act();
                QVERIFY2(fault.empty(), qPrintable(QString("seed %1, deed %2: ").arg(seed).arg(deed) + fault.c_str()));
            }
            QVERIFY2(user.comesToRest(), qPrintable(QString("seed %1").arg(seed)));
            prompts.insert(user.promptsSeen().begin(), user.promptsSeen().end());
        }
        QCOMPARE(prompts.size(), 3);
    }

    void aQuitAsksIfWhatIsSetAsideHasNoCopy() {
        SimulatedDisk disk;
        SimulatedWindow window(disk);
        disk.refusesCopies = true;
        window.dispatch(session::Opening{{"min x^2"}, std::nullopt, true});
        window.type("min x^2 + 1");
        window.dispatch(session::Opening{{"min x^4"}, std::nullopt, true});
        window.dispatch(session::Quitting{});
        QVERIFY(!window.state.keeping.hasQuit);
        QCOMPARE(window.state.keeping.prompt.value().kind, session::Prompt::Kind::LoseDrafts);
        window.dispatch(session::PromptAnswered{session::PromptAnswered::Choice::Discard});
        QVERIFY(window.state.keeping.hasQuit);
    }

    void eachTextThatALessonHasSetAsideComesUpInTurn() {
        SimulatedDisk disk;
        SimulatedWindow window(disk);
        const session::Opening page{{"min x^2"}, std::nullopt, true};
        window.dispatch(page);
        for (const char* line : {"x >= 1", "x >= 2", "x >= 3"}) {
            window.type("min x^2\n" + std::string(line));
            window.dispatch(page);
        }
        for (const char* line : {"x >= 3", "x >= 2", "x >= 1", "x >= 3"}) {
            QCOMPARE(draftOnOffer(window.state)->firstChange, line);
            window.dispatch(session::DraftRestored{*draftOnOffer(window.state)});
            QVERIFY(window.editor.ends_with(line));
        }
    }

    void aForkGoesAndReturnsWithItsProblem() {
        SimulatedDisk disk;
        SimulatedWindow window(disk);
        const std::string text = "parameter a = 2\nmin (x - a)^4 + y^2\nx + y >= 1";
        solveTyped(window, text);
        window.dispatch(session::Forked{{1, {{{0, 5.0}}, {}, {}, {}, {}}, {}}});
        window.workOn(100);
        const RunList forked = window.state.scene.runs;
        QCOMPARE(forked.front().edits.size(), 1);

        window.dispatch(session::ParameterSet{"a", 3.0});
        window.workOn(100);
        solveTyped(window, window.editor + " # a remark\nstart (4, 4)");
        QVERIFY(window.state.solving.solution->specs == forked);
        QVERIFY(window.warnings.empty());

        for (const char* other : {"max x*y\nx^2 + y^2 <= 9", "min (", "min u^2"}) {
            solveTyped(window, other);
            QVERIFY(window.state.solving.solution->specs == RunList{RunSpec()});
        }
        QCOMPARE(window.warnings.size(), 1);
        solveTyped(window, text);
        QVERIFY(window.state.solving.solution->specs == forked);
    }
};

INNERPATH_SUITE("session", SessionTest)

} // namespace innerpath::testing

#include "session_test.moc"
