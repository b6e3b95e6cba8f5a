#include "core/io/lesson_file.h"
#include "core/text/prose.h"
#include "core/text/strings.h"
#include "tests/fuzz/targets.h"
#include "tests/support/problems.h"
#include "tests/support/suite.h"

#include <random>

namespace innerpath::testing {

class ProseTest : public QObject {
    Q_OBJECT

    /// The text of a page, with its markup made visible.
    static std::string shown(const std::string& lines) {
        const Lesson lesson = readLesson("page: A\nproblem: p\n" + lines, [](const std::string&) { return "min x^2"; });
        std::vector<std::string> blocks;
        for (const ProseBlock& block : readProse(lesson.pages.front().text)) {
            blocks.push_back(block.marker.empty() ? "" : "[" + block.marker + "]");
            for (const ProseSpan& span : block.spans) {
                const std::string tags =
                    std::string(span.isFormula ? "f" : "") + (span.isBold ? "b" : "") + (span.isItalic ? "i" : "");
                blocks.back() += tags.empty() ? span.text : tags + "«" + span.text + "»";
            }
        }
        return join(blocks, "|");
    }

private slots:
    void markupIsRead() {
        QCOMPARE(shown("A *soft* and a **hard stop**."), "A i«soft» and a b«hard stop».");
        QCOMPARE(shown("So $\\nabla f = \\lambda_1 x^*$, and $2x$."), "So f«∇f=λ_{1}x^{*}», and f«2x».");
        QCOMPARE(shown("*Near $x^*$ it\nholds*"), "i«Near »f«x^{*}»i« it holds»");
        QCOMPARE(shown("$\\frac12\\|\\hat\\lambda\\|^2$"), "f«\\frac{1}{2}‖λ̂‖^{2}»");
        QCOMPARE(shown("Two:\n- one\n  more\n- *two*\n\nEnd"), "Two:|[•]one more|[•]i«two»||End");
        QCOMPARE(shown("1. a\n\n2. b"), "[1.]a||[2.]b");
    }

    void allElseStaysAsTyped() {
        for (const std::string text :
             {"x*y*z and 2*x*y", "a * b * c", "H* or G*, and ‖(G − H*)d‖", "(x + 1)*y*(z - 1)", "x**2 + y**2", "$5",
              "$5 or $10", "$5-$10", "5$/10$", "US$ 3 or US$ 4", "$$x$$", "<b>no</b> [a](b) `c` _d_ x_1_2",
              "$\\unknown x$", "${x$", "$x}$", "$x^$", "$\\sqrt[3]{x}$", "- x is negative"}) {
            QCOMPARE(shown(text), text);
        }
        QCOMPARE(shown("It is 2x\n- y, or 3x\n- z. The count is\n2. So is\n3. Yes"),
                 "It is 2x - y, or 3x - z. The count is 2. So is 3. Yes");
        const std::string deep = "$" + std::string(500, '{') + "x" + std::string(500, '}') + "$";
        QCOMPARE(shown(deep), deep);
    }

    void theReleasedLessonHasNoMarkup() {
        const Lesson lesson = readLesson(fileText(sourcePath("tests/data/formats/lesson-1.lesson")),
                                         [](const std::string& name) { return problemOf(name)->text; });
        for (const LessonPage& page : lesson.pages) {
            for (const ProseBlock& block : readProse(page.text)) {
                QVERIFY(block.marker.empty() && block.spans.size() <= 1);
            }
        }
    }

    void anyMixOfMarkupIsRead() {
        const std::vector<std::string> pieces = {"$",  "$", "*", "**", " ", "\n",     "- ",     "1. ",    "x",     "λ",
                                                 "\\", "{", "}", "^",  "_", "\\frac", "\\text", "\\left", "\\hat", "."};
        std::mt19937 random(5);
        for (int trial = 0; trial < 5000; ++trial) {
            std::string text;
            for (int i = 0; i < trial % 20; ++i) {
                text += pieces[random() % pieces.size()];
            }
            exerciseLessonReader(text);
        }
    }
};

INNERPATH_SUITE("prose", ProseTest)

} // namespace innerpath::testing

#include "prose_test.moc"
