#include "core/language/problem_reader.h"
#include "core/text/strings.h"
#include "tests/support/problems.h"
#include "tests/support/suite.h"

#include <QJsonDocument>
#include <QJsonObject>

#include <random>

namespace innerpath::testing {

/// Vectors and matrices, and the texts of other systems.
class PastingTest : public QObject {
    Q_OBJECT

    static void addSamples(const std::string& file) {
        QTest::addColumn<QJsonObject>("sample");
        const std::string lines = fileText(sourcePath("tests/data/" + file));
        int number = 0;
        for (const std::string_view line : split(trimmed(lines), '\n')) {
            QTest::addRow("line %d", ++number)
                << QJsonDocument::fromJson(QByteArray::fromStdString(std::string(line))).object();
        }
    }

    static std::string allMessages(const ReadResult& result) {
        std::string messages = result.error ? result.error->message : "";
        for (const Diagnostic& warning : result.warnings) {
            messages += "\n" + warning.message;
        }
        return messages;
    }

    /// Takes the first fix on offer until none is left.
    static std::string mended(const char* broken) {
        QString text = broken;
        for (int round = 0; round < 6; ++round) {
            const ReadResult result = readProblem(text.toStdString());
            const Diagnostic first =
                result.error.value_or(result.warnings.empty() ? Diagnostic() : result.warnings.front());
            if (first.fix) {
                text.replace(first.fix->span.offset, first.fix->span.length, asQString(first.fix->replacement));
            }
        }
        return text.toStdString();
    }

private slots:
    void pastedSamples_data() { addSamples("pasted.jsonl"); }

    void pastedSamples() {
        QFETCH(const QJsonObject, sample);
        const std::string text = sample["text"].toString().toStdString();
        const ReadResult result = readProblem(text);
        if (!sample.contains("f")) {
            QVERIFY(result.error || sample.contains("says"));
            VERIFY_CONTAINS(allMessages(result), sample[sample.contains("says") ? "says" : "error"].toString());
        } else if (!result.error || !sample["or_refused"].toBool()) {
            QCOMPARE(asQString(allMessages(result)), QString());
            const Verdict verdict = runOf(text + " ")->verdict;
            QCOMPARE(verdict.status, Status::Optimal);
            VERIFY_NEAR(verdict.objective, sample["f"].toDouble(), 1e-6);
        }
    }

    void eachTextMeansItsPlainForm_data() { addSamples("readings.jsonl"); }

    void eachTextMeansItsPlainForm() {
        QFETCH(const QJsonObject, sample);
        const ReadResult result = readProblem(sample["text"].toString().toStdString());
        QVERIFY2(result.error.has_value() == sample.contains("error"), allMessages(result).c_str());
        if (!sample.contains("plain")) {
            VERIFY_CONTAINS(allMessages(result), sample[result.error ? "error" : "warning"].toString());
            return;
        }
        QCOMPARE(asQString(allMessages(result)), QString());
        QVERIFY(isSameProblem(*result.problem, *problemOf(sample["plain"].toString().toStdString())));
    }

    void theFixesLeadToWhatWasMeant() {
        const std::vector<std::array<const char*, 2>> rows = {
            {"max xyz\n2(xy + yz + xz) = 24", "max x*y*z\n2*(x*y + y*z + x*z) = 24"},
            {"max K0.5L0.5\n2K + L <= 10", "max K^0.5*L^0.5\n2K + L <= 10"},
            {"max x10.25 x20.75\nx1 + x2 <= 10", "max x1^0.25*x2^0.75\nx1 + x2 <= 10"},
            {"max 6y1 - y21 + 8y2 - y22\ny1 + y2 <= 3", "max 6y1 - y1^2 + 8y2 - y2^2\ny1 + y2 <= 3"},
            {"max 12×1-3×1^2+6×2-x2^2\nx1+x2<=1", "max 12x1 - 3x1^2 + 6x2 - x2^2\nx1 + x2 <= 1"},
            {"max 3×1+2×2\n2×1+3×2<=6", "max 3x1 + 2x2\n2x1 + 3x2 <= 6"},
            {"min x^2 + y^2\n- x + y >= 2\n- x - y >= 1", "min x^2 + y^2\nx + y >= 2\nx - y >= 1"},
            {"max ln(u)\n3u <= W", "max ln(u)\n3u <= 1"},
            {"min x(1)^2 + x(2);\nc(1) = x(1) - 4; % first\nc(2) = -x(2);\nceq = x(1) - 2*x(2);",
             "min x1^2 + x2\nx1 <= 4\n-x2 <= 0\nx1 = 2*x2"},
            {"A = np.array([[1, 2], [3, 4]])\nmin sum(x)\nA*x >= 1", "min x1 + x2\nx1 + 2*x2 >= 1\n3*x1 + 4*x2 >= 1"},
            {"A = [1 2; 3 4]\nmin x'*x\nA*x + s = 1\ns >= 0",
             "min x1^2 + x2^2\nx1 + 2*x2 + s1 = 1\n3*x1 + 4*x2 + s2 = 1\ns1, s2 >= 0"},
            {"y = [2, 3]\nmin sum((y - m).^2)", "min (2 - m)^2 + (3 - m)^2"}};
        for (const auto& [broken, meant] : rows) {
            const std::string text = mended(broken);
            QVERIFY2(allMessages(readProblem(text)).empty(), text.c_str());
            QVERIFY2(isSameProblem(*problemOf(text), *problemOf(meant)), text.c_str());
        }
    }

    void matrixFormulasHaveTheValuesThatEigenGives() {
        std::mt19937 random(16);
        const auto between = [&random](int least, int most) {
            return std::uniform_int_distribution(least, most)(random);
        };
        const auto defined = [&](const char* name, Index rows, Index columns, std::string& text) {
            Matrix matrix = Matrix::NullaryExpr(rows, columns, [&] { return between(-3, 3); });
            text += std::string(name) + " = [";
            for (Index i = 0; i < matrix.size(); ++i) {
                text += (i == 0 ? "" : (i % columns == 0 ? "; " : " ")) +
                        std::to_string(static_cast<int>(matrix(i / columns, i % columns)));
            }
            text += "]\n";
            return matrix;
        };
        for (int round = 0; round < 100; ++round) {
            const Index size = between(2, 5);
            const Index count = between(2, 5);
            std::string text;
            const Matrix q = defined("Q", size, size, text);
            const Matrix a = defined("A", count, size, text);
            const Vector b = defined("b", count, 1, text);
            const ProblemPtr problem =
                problemOf(text + "min x'*Q'*x - 2*b'*A*x + norm(A*x - b)^2\n(A*Q)*x <= b\nA'*(b.*b) + x >= 0");
            const Vector x = Vector::LinSpaced(size, -1.0, 2.0);
            const Point point = Evaluator(*problem).at(x);
            VERIFY_NEAR(point.f, x.dot(q.transpose() * x) - 2.0 * b.dot(a * x) + (a * x - b).squaredNorm(), 1e-9);
            QVERIFY(maxNorm(point.c.head(count) - (b - a * q * x)) < 1e-9);
            QVERIFY(maxNorm(point.c.tail(size) - (a.transpose() * b.cwiseAbs2() + x)) < 1e-9);
        }
    }

    void aSquaredNormIsSmoothAtZero() {
        QCOMPARE(Evaluator(*problemOf("min ‖x‖²\nx in R^2")).at(vectorOf({0, 0})).gradient, vectorOf({0, 0}));
    }

    void bothFormsAreTypeset() {
        const ProblemPtr problem = problemOf("c = [3; 1]\nA = [1 2; 0 4]\nmin c'*x\nA*x <= 5");
        QCOMPARE(problem->objectiveVectorTex, "{c}^{T}x");
        QCOMPARE(problem->objectiveTex, "3x_{1} + x_{2}");
        QCOMPARE(problem->constraints.at(1).vectorTex, "A·x ≤ 5");
        QCOMPARE(problem->constraints.at(1).title(), "4*x2 <= 5");
        QCOMPARE(problem->definitionsTex.at(1), "A = \\matrix{1 & 2 ; 0 & 4}");
        QCOMPARE(problemOf("c = [-1; -7; -1]\nmin c'*x")->objectiveTex, "-x_{1} - 7·x_{2} - x_{3}");
    }
};

INNERPATH_SUITE("pasting", PastingTest)

} // namespace innerpath::testing

#include "pasting_test.moc"
