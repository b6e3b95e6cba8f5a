#include "core/io/lesson_file.h"

#include "core/analysis/convergence.h"
#include "core/analysis/point_check.h"
#include "core/analysis/run_expression.h"
#include "core/scene/overrides.h"
#include "core/text/encoding.h"
#include "core/text/numbers.h"
#include "core/text/prose.h"
#include "core/text/strings.h"

#include <algorithm>
#include <utility>

namespace innerpath {
namespace {

constexpr Index lastIteration = 1'000'000; ///< a cursor here is clamped to the end

std::vector<std::string> wordsOf(std::string_view text) {
    std::vector<std::string> words;
    for (const std::string_view word : split(text, ' ')) {
        if (!word.empty()) {
            words.emplace_back(word);
        }
    }
    return words;
}

/// "mu0 = 2" is one word too.
std::vector<std::string> assignmentsOf(std::string_view text) {
    std::vector<std::string> words;
    for (const std::string& word : wordsOf(text)) {
        if (words.size() > 1 &&
            (word.starts_with('=') || (words.back().ends_with('=') && word.find('=') == std::string::npos))) {
            words.back() += word;
        } else {
            words.push_back(word);
        }
    }
    return words;
}

class LessonReader {
public:
    LessonReader(std::string_view text, const ProblemFinder& findProblem)
        : m_lines(split(text, '\n')), m_findProblem(findProblem) {}

    Lesson read() {
        for (; m_index < m_lines.size(); ++m_index) {
            std::u32string characters = fromUtf8(m_lines[m_index]);
            std::ranges::replace_if(
                characters, [](char32_t character) { return character == '\t' || character == 0xA0; }, U' ');
            const std::string line(trimmed(toUtf8(characters)));
            const std::size_t colon = line.find(':');
            const bool isSetting =
                colon != std::string::npos &&
                readSetting(lowerCase(trimmed(line.substr(0, colon))), std::string(trimmed(line.substr(colon + 1))));
            if (!isSetting && !line.starts_with('#') && (!line.empty() || m_prose != nullptr)) {
                addProse(line);
            }
        }
        finishPage();
        if (m_lesson.pages.empty()) {
            throw FileError("the lesson has no 'page:' line");
        }
        return std::move(m_lesson);
    }

private:
    [[nodiscard]] FileError error(const std::string& message) const {
        return FileError(message, static_cast<int>(std::min(m_index + 1, m_lines.size())));
    }

    void refuse(const std::optional<std::string>& problem) const {
        if (problem) {
            throw error(*problem);
        }
    }

    LessonPage& page() {
        if (m_lesson.pages.empty()) {
            throw error("this comes before the first 'page:' line; a title is written 'lesson: …'");
        }
        return m_lesson.pages.back();
    }

    const Problem& problem() {
        if (!m_problem) {
            throw error("a 'problem:' line must come first");
        }
        return *m_problem;
    }

    void addProse(const std::string& line) {
        std::string& prose = m_prose != nullptr ? *m_prose : page().text;
        m_prose = &prose;
        appendToProse(prose, line);
    }

    bool readSetting(const std::string& key, const std::string& value) {
        if (key == "lesson") {
            m_lesson.title = value;
        } else if (key == "page") {
            finishPage();
            m_lesson.pages.push_back({value, "", "", {"", {}}, "", {}});
            m_lesson.lines.emplace_back();
        } else if (key == "problem") {
            readProblemText(value);
        } else if (key == "run") {
            readRun(assignmentsOf(value));
        } else if (key == "start") {
            refuse(m_overrides.setStart(value, problem()));
        } else if (key == "param") {
            refuse(m_overrides.setParameter(value, problem()));
        } else if (key == "view") {
            std::ranges::for_each(wordsOf(value), [this](const std::string& word) { readViewWord(word); });
        } else if (key == "at") {
            value.starts_with('(') ? readCheckedPoint(value) : readPlace(wordsOf(value));
        } else if (key == "watch") {
            page().scene.breakpoints.watches.push_back(value);
        } else if (key == "expect") {
            page().expectations.push_back(value);
            m_lesson.lines.back().expectations.push_back(static_cast<int>(m_index) + 1);
        } else if (key == "try" || key == "predict") {
            m_prose = key == "try" ? &page().experiment : &page().question;
            addProse(value);
            return true;
        } else {
            return false;
        }
        m_prose = nullptr;
        return true;
    }

    /// By name, or as the indented lines that follow.
    void readProblemText(const std::string& name) {
        const int firstLine = static_cast<int>(m_index) + 1;
        std::optional<std::string> text = name.empty() ? "" : m_findProblem(name);
        if (!text) {
            throw error(inQuotes(name) + " is neither a built-in problem nor a file beside the lesson");
        }
        std::size_t indent = 0;
        while (name.empty() && m_index + 1 < m_lines.size() && m_lines[m_index + 1].find_first_not_of(" \t") > 0) {
            const std::string_view line = m_lines[++m_index];
            indent = text->empty() ? std::min(line.find_first_not_of(" \t"), line.size()) : indent;
            *text += std::string(line.substr(std::min({indent, line.find_first_not_of(" \t"), line.size()}))) + "\n";
        }
        const ReadResult result = readProblem(name.empty() ? std::string(trimmed(*text)) + "\n" : *text);
        if (result.error) {
            throw FileError("in the problem, " + result.error->message,
                            firstLine + (name.empty() ? result.error->span.line : 0));
        }
        m_problem = result.problem;
        m_overrides = {};
    }

    void readRun(const std::vector<std::string>& words) {
        const Method* const method = words.empty() ? nullptr : findMethod(words.front());
        if (method == nullptr || page().scene.runs.size() == Scene::maxRuns()) {
            throw error(method == nullptr ? "a run starts with one of " + listInWords(methodNames(), "or")
                                          : "a page takes at most " + std::to_string(Scene::maxRuns()) + " runs");
        }
        Configuration configuration(*method);
        for (const std::string& word : std::span(words).subspan(1)) {
            if (word == "paper") {
                configuration.applyPaperPreset();
            } else if (word.find('=') == std::string::npos || word.starts_with('=') || word.ends_with('=')) {
                throw error(inQuotes(word) + " is neither paper nor of the form KEY=VALUE");
            } else {
                refuse(configuration.set(split(word, '=').front(), split(word, '=').back()));
            }
        }
        page().scene.runs.push_back({configuration});
    }

    void readViewWord(const std::string& word) {
        if (!applyViewWord(page().scene.view, word)) {
            throw error(inQuotes(word) + " is no view, surface, colouring or switch");
        }
    }

    void readCheckedPoint(const std::string& text) {
        refuse(obstacleToChecking(problem()));
        refuse(readPoint(text, problem(), "point", page().scene.view.checkedPoint));
    }

    void readPlace(const std::vector<std::string>& words) {
        const double iteration =
            words.empty() ? -1.0 : (words[0] == "end" ? lastIteration : parseNumber(words[0]).value_or(-1.0));
        if (iteration < 0.0 || iteration > lastIteration || words.size() > 2) {
            throw error("write 'at: 3', 'at: 3 penalty', 'at: end', or a point as in 'at: (1, 2)'");
        }
        page().scene.cursor = Cursor{static_cast<Index>(iteration)};
        page().step = words.size() > 1 ? words[1] : "";
        m_lesson.lines.back().step = static_cast<int>(m_index) + 1;
    }

    void finishPage() {
        if (m_lesson.pages.empty()) {
            return;
        }
        LessonPage& last = page();
        last.text = std::string(trimmed(last.text));
        last.question = std::string(trimmed(last.question));
        last.experiment = std::string(trimmed(last.experiment));
        last.scene.text = textWith(problem(), std::exchange(m_overrides, {}));
        if (last.scene.runs.empty()) {
            last.scene.runs.emplace_back();
        }
    }

    std::vector<std::string_view> m_lines;
    const ProblemFinder& m_findProblem;
    std::size_t m_index = 0;
    Lesson m_lesson;
    ProblemPtr m_problem; ///< it carries over to later pages
    Overrides m_overrides;
    std::string* m_prose = nullptr; ///< what a further line of text continues
};

/// Each word is a property of the checked point, that with no_ before it, or a multiplier as in lambda2=0.5.
std::optional<std::string> whyUnmetAtPoint(std::span<const std::string> words, const ViewState& view,
                                           const Problem& problem) {
    if (!view.checksPointOf(problem) || words.empty()) {
        return "the page checks no point, or nothing is claimed of it";
    }
    const PointCheck check =
        checkPoint(problem, Eigen::Map<const Vector>(view.checkedPoint.data(), problem.variableCount()));
    using Order = PointCheck::SecondOrder;
    const std::map<std::string, std::optional<bool>> properties = {
        {"feasible", check.isFeasible},
        {"kkt", check.isKkt},
        {"licq", check.holdsLicq},
        {"mfcq", check.holdsMfcq},
        {"sufficient", check.secondOrder == Order::Sufficient},
        {"necessary", check.secondOrder == Order::Necessary},
        {"violated", check.secondOrder == Order::Violated}};
    for (const std::string& word : words) {
        const bool isDenied = word.starts_with("no_");
        const auto property = properties.find(word.substr(isDenied ? 3 : 0));
        bool holds = property != properties.end() && property->second == !isDenied;
        for (Index i = 0; i < check.multipliers.size(); ++i) {
            const std::string name = "lambda" + std::to_string(i + 1) + "=";
            const double claimed =
                word.starts_with(name) ? parseNumber(word.substr(name.size())).value_or(notANumber) : notANumber;
            holds = holds || std::abs(check.multipliers[i] - claimed) <= 1e-3 * std::abs(claimed);
        }
        if (!holds) {
            return inQuotes(word) + (property != properties.end() || word.starts_with("lambda")
                                         ? " does not hold"
                                         : " is no claim about a point");
        }
    }
    return std::nullopt;
}

/// "[run N] STATUS", "finding KIND", "rate WORD", "at K: …", "at end: …", "always: …" or "sometimes: …".
std::optional<std::string> whyUnmet(const std::string& expectation, const Solution& solution) {
    const std::size_t colon = std::min(expectation.find(':'), expectation.size());
    std::vector<std::string> words = wordsOf(expectation.substr(0, colon));
    std::size_t index = 0;
    if (words.size() > 2 && words[0] == "run") {
        index = static_cast<std::size_t>(std::clamp(parseNumber(words[1]).value_or(0.0), 0.0, 100.0)) - 1;
        words.erase(words.begin(), words.begin() + 2);
    }
    if (words.empty() || index >= solution.runs.size()) {
        return "it names no run or no test";
    }
    const Run& run = *solution.runs[index];
    if (words[0] == "finding") {
        return std::ranges::count(diagnose(run), words.back(), &Finding::kind) > 0
                   ? std::nullopt
                   : std::optional("there is no such finding");
    }
    if (words[0] == "rate") {
        const std::string summary = measureConvergence(run).summary;
        return lowerCase(summary).starts_with(words.back()) ? std::nullopt : std::optional(summary);
    }
    if (colon == expectation.size()) {
        return words[0] == statusName(run.verdict.status) ? std::nullopt : std::optional(run.verdict.message);
    }
    const std::variant<RunExpression, Diagnostic> compiled = RunExpression::compile(expectation.substr(colon + 1), run);
    if (const Diagnostic* error = std::get_if<Diagnostic>(&compiled)) {
        return error->message;
    }
    const std::vector<double> holds = std::get<RunExpression>(compiled).evaluate();
    const std::ptrdiff_t count = std::ranges::count(holds, 1.0);
    const double iteration =
        words.back() == "end" ? static_cast<double>(run.lastIteration()) : parseNumber(words.back()).value_or(-1.0);
    const bool holdsThere = words[0] == "at" &&
                            Interval{0.0, static_cast<double>(run.lastIteration())}.contains(iteration) &&
                            holds[static_cast<std::size_t>(iteration)] == 1.0;
    const bool isMet =
        holdsThere || (words[0] == "always" && count == std::ssize(holds)) || (words[0] == "sometimes" && count > 0);
    return isMet ? std::nullopt : std::optional("it does not hold");
}

} // namespace

std::optional<Cursor> LessonPage::placeIn(const Solution& solution) const {
    if (!scene.cursor) {
        return std::nullopt;
    }
    return step.empty() ? placeOf(scene, solution)
                        : atStep(solution.current(), clampedTo(solution.current(), *scene.cursor).iteration, step);
}

bool LessonPage::speaksOfCharts() const {
    return !scene.breakpoints.watches.empty() || lowerCase(text + " " + experiment).find("chart") != std::string::npos;
}

Scene LessonPage::sceneOfQuestion() const {
    Scene asked = scene;
    asked.cursor = Cursor();
    asked.view.kind = scene.view.kind == ViewKind::Space ? ViewKind::Space : ViewKind::Landscape;
    asked.view.follows = false;
    asked.view.showsCentralPath = false;
    asked.view.withholdsOutcome = true;
    return asked;
}

Lesson readLesson(std::string_view text, const ProblemFinder& findProblem) {
    return LessonReader(text, findProblem).read();
}

std::vector<FileError> unmetExpectations(const Lesson& lesson, std::size_t page, const Solution& solution) {
    const LessonPage& shown = lesson.pages[page];
    std::vector<FileError> unmet;
    for (std::size_t i = 0; i < shown.expectations.size(); ++i) {
        const std::vector<std::string> words = wordsOf(shown.expectations[i]);
        if (const std::optional<std::string> reason =
                !words.empty() && words.front() == "point"
                    ? whyUnmetAtPoint(std::span(words).subspan(1), shown.scene.view, solution.problem())
                    : whyUnmet(shown.expectations[i], solution)) {
            unmet.emplace_back(inQuotes(shown.expectations[i]) + ": " + *reason, lesson.lines[page].expectations[i]);
        }
    }
    if (!shown.step.empty() && shown.placeIn(solution).value_or(Cursor()).phase == noIndex) {
        unmet.emplace_back("that iteration has no step " + inQuotes(shown.step), lesson.lines[page].step);
    }
    return unmet;
}

} // namespace innerpath
