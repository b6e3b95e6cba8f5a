#include "core/language/problem_reader.h"
#include "core/text/encoding.h"
#include "core/text/strings.h"
#include "tests/support/problems.h"
#include "tests/support/suite.h"

#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <QStringEncoder>

#include <random>

namespace innerpath::testing {

class LanguageTest : public QObject {
    Q_OBJECT

    static std::string repeated(const std::string& text, int count) {
        std::string result;
        for (int i = 0; i < count; ++i) {
            result += replaceAll(replaceAll(text, "#", std::to_string(i + 1)), "@", std::to_string(i));
        }
        return result;
    }

private slots:
    void typedSamples_data() {
        QTest::addColumn<QJsonObject>("sample");
        const std::string lines = fileText(sourcePath("tests/data/typed.jsonl"));
        for (const std::string_view line : split(trimmed(lines), '\n')) {
            const QJsonObject sample = QJsonDocument::fromJson(QByteArray::fromStdString(std::string(line))).object();
            QTest::newRow(qPrintable(sample["name"].toString())) << sample;
        }
    }

    void typedSamples() {
        QFETCH(const QJsonObject, sample);
        const std::string text = decodeText(sample["text"].toString().toStdString());
        const ReadResult result = readProblem(text);
        if (sample.contains("error")) {
            QVERIFY(result.error);
            VERIFY_CONTAINS(result.error->message, sample["error"].toString());
            QCOMPARE(result.error->span.line, sample["line"].toInt());
            return;
        }
        QVERIFY2(result.problem, result.error.value_or(Diagnostic()).message.c_str());
        QCOMPARE(result.warnings.size(), sample.contains("warning") ? 1U : 0U);
        if (sample.contains("warning")) {
            VERIFY_CONTAINS(result.warnings.front().message, sample["warning"].toString());
        }
        const Verdict verdict = runOf(text + " ")->verdict;
        QCOMPARE(verdict.status, Status::Optimal);
        VERIFY_NEAR(verdict.objective, sample["f"].toDouble(), 1e-6);
        QCOMPARE(verdict.x.size(), sample["x"].toArray().size());
        for (Index j = 0; j < verdict.x.size(); ++j) {
            VERIFY_NEAR(verdict.x[j], sample["x"].toArray()[j].toDouble(), 1e-4);
        }
    }

    void otherSpellings_data() {
        QTest::addColumn<QString>("typed");
        QTest::addColumn<QString>("plain");
        const std::vector<std::array<const char*, 2>> pairs = {
            {"min 𝑥² + 𝑦⁻¹ s.t. 𝑥 ≥ ½", "min x^2 + y^(-1)\nx >= 0.5"},
            {"MINIMISE Sin(x) + EXP (y)\nSUBJECT TO\n x >= 0 AND y >= 0", "min sin(x) + exp(y)\nx >= 0\ny >= 0"},
            {"min --x + +-y + x*-y - -2^-x^2", "min x - y - x*y + 2^(-(x^2))"},
            {"min sin 2x cos y + ln x^2 + √x", "min sin(2*x)*cos(y) + log(x^2) + sqrt(x)"},
            {"min x^2y + 2πx + 3e^-y", "min x^2*y + 2*pi*x + 3*exp(-y)"},
            {"min ||x| - |y|| + |2|x| - 1|", "min abs(abs(x) - abs(y)) + abs(2*abs(x) - 1)"},
            {"min [x + 1]^2 + {y - 1}^2", "min (x + 1)^2 + (y - 1)^2"},
            {"min np.exp(x[0]) + math.sqrt(x[1]) + pow(x[0], 3) + np.pi", "min exp(x0) + sqrt(x1) + x0^3 + pi"},
            {"f = @(x) x(1).^2 + 2.*x(2);  % the cost\nminimize f(x)\nx(1) >= 0", "min x1^2 + 2*x2\nx1 >= 0"},
            {"f = lambda x: x[0]**2 + x[1]\nmin f(x)", "min x0^2 + x1"},
            {"g(t) = t^2 + 1\nmin g(x) + g(2y)\ng(x) <= 4", "min x^2 + 1 + (2*y)^2 + 1\nx^2 + 1 <= 4"},
            {"f(x, y) = x^2 + y\nminimize f", "min x^2 + y"},
            {"min f(x) = x1 + x2 s.t. g(x) = x1^2 + x2^2 - 1 <= 0", "min x1 + x2\nx1^2 + x2^2 - 1 <= 0"},
            {R"(\[ \max_{x \in \mathbb{R}^2} \; \frac12 x_1x_2 - \sqrt[3]{x_1} \quad \text{subject to} \quad x_1 \geq 0 \quad x_2 \geq 1 \])",
             "max x_1*x_2/2 - cbrt(x1)\nx1 >= 0\nx2 >= 1"},
            {R"(\underset{x}{\text{minimize}} \; \mathrm{e}^{2x} + \ln\left|\alpha_1\right|)",
             "min exp(2*x) + log(abs(α1))"},
            {R"(\begin{array}{ll} \min & x^{2} \\ \mbox{s.t.} & x \ge 1 \end{array})", "min x^2\nx >= 1"},
            {"param a := 2;\nvar x{1..2} >= 0, <= a;\nmaximize p: x[1]*x[2];\ns.t. c: x[1] + x[2] = a;\nlet x[1] := "
             "1;\ndisplay x;",
             "max x1*x2\nx1 >= 0\nx1 <= 2\nx2 >= 0\nx2 <= 2\nx1 + x2 = 2"},
            {"minimize\n  (x - 1)^2\n  + (y - 2)^2\nsubject to\n  x + y\n    <= 3,\n  -x + y >= 0.",
             "min (x-1)^2 + (y-2)^2\nx + y <= 3\ny - x >= 0"},
            {"min x + y\n• x, y ∈ [0, ∞)\n• max(x, y) =< 4", "min x + y\n0 <= x\n0 <= y\nmax(x, y) <= 4"},
            {"3x + 2y → max\n{x <= 1, y <= 2}", "max 3*x + 2*y\nx <= 1\ny <= 2"},
            {R"(\min_{x \geq 0} (x + 1)^2)", "min (x + 1)^2\nx >= 0"},
            {R"(\underset{x \in [0,1],\, y \in \mathbb{R}_+}{\text{minimize}} \; x + y)",
             "min x + y\n0 <= x <= 1\ny >= 0"},
            {"min x∈ℝ² x₁² + x₂² s.t. x₁, x₂ ∈ ℝ₊", "min x1^2 + x2^2\nx1 >= 0\nx2 >= 0"},
            {R"(\min x^2_1 + y^{2}_{3} \\ x_1 \ge 1 \quad -x_1 + y_3 \ge 10_000)",
             "min x1^2 + y3^2\nx1 >= 1\ny3 - x1 >= 10000"},
            {"Find the minimum of the function x^2 + y^2\nsubject to the constraint x + y = 2",
             "min x^2 + y^2\nx + y = 2"},
            {"Objective: maximize 3 chairs + 5 tables\nwood supply: 2 chairs + tables <= 9",
             "max 3*chairs + 5*tables\n2*chairs + tables <= 9"},
            {"def f(x):\n    return x[0]**2 + x[1]\nminimize f(x)", "min x0^2 + x1"},
            {"max: 3x + 2y;\nc1: x + y <= 4; /* room */", "max 3*x + 2*y\nx + y <= 4"},
            {"min log2(x) + np.square(y) + hypot(x, y) + log1p(x) + expm1(y)",
             "min log(x)/log(2) + y^2 + sqrt(x^2 + y^2) + log(1 + x) + exp(y) - 1"},
            {R"(\min \log_3 x + \sec^2 y + \cot(x) + \csc y)", "min log(x)/log(3) + 1/cos(y)^2 + 1/tan(x) + 1/sin(y)"},
            {"min sinh(asinh(x)) + 2cosh(arccosh(1 + y)) + 3tanh(atanh(y))", "min x + 2 + 5*y"},
            {"let square = sec^2\nmin square + sec*T_in_1", "min sec*sec + sec*T_in_1"},
            {R"(\min x \text{ s.t. } x \le 1\,000 \quad (y - 3)^2 \le 4 \quad \frac{x}{2} \ge y)",
             "min x\nx <= 1000\n(y - 3)^2 <= 4\nx/2 >= y"},
            {"param a default 3;\nminimize c: x;\ns.t. d: x >= a\n  - y\n  - z;", "min x\nx >= 3 - y - z"},
            {"min x + y\n(x,y) = (1,2)\n[0, -1] <= [x, y] <= 2z",
             "min x + y\nx = 1\ny = 2\n0 <= x <= 2*z\n-1 <= y <= 2*z"},
            {"min x + y\n(x, y) ∈ [1, 2] × [3, 4]\n(x, y) in [0, 5]^2\nx, y nonnegative",
             "min x + y\n1 <= x <= 2\n3 <= y <= 4\n0 <= x <= 5\n0 <= y <= 5\nx >= 0\ny >= 0"},
            {"min x + y\n(x,y) >= (1,2)^T, (x, y)ᵀ <= (3, 4)ᵀ\n[x; y]' = [z, 2]'",
             "min x + y\nx >= 1\ny >= 2\nx <= 3\ny <= 4\nx = z\ny = 2"},
            {R"(\min x + y \text{ s.t. } (x, y)^\top \ge (1, 2)^{\mathsf{T}}.)", "min x + y\nx >= 1\ny >= 2"},
            {"min max(x, y)^T\n(x + y)^T <= 2", "min pow(max(x, y), T)\npow(x + y, T) <= 2"},
            {"min x∈ℝ x", "min x"},
            {"min x1\nx_i >= 0, i = 1, 2,\nstart (1, 1)", "min x1\nx1 >= 0\nx2 >= 0"},
            {"min x1\nx_i >= 0, i = 1..2,\n\nx_j <= a, j = 1..2,\nlet a = 3",
             "min x1\nx1 >= 0\nx2 >= 0\nx1 <= 3\nx2 <= 3"},
            {"min 2in + out", "min 2*in + out"},
            {"x0 = np.array([1.0, 2.0])\nmin x[0] + x[1]", "min x0 + x1"},
            {"min x1 + x2\nx_i >= i, i = 1,2", "min x1 + x2\nx1 >= 1\nx2 >= 2"},
            {"min x1 + x3\n0 ≤ xᵢ ≤ 1 ∀i", "min x1 + x3\n0 <= x1 <= 1\n0 <= x3 <= 1"},
            {"min x1\nx1 <= 9, x_i >= 2i for i = 1, 3, ..., 5.", "min x1\nx1 <= 9\nx1 >= 2\nx3 >= 6\nx5 >= 10"},
            {"min x(1) + x(2)\nx(i) <= i where i = 1:2", "min x1 + x2\nx1 <= 1\nx2 <= 2"},
            {R"(\min \frac12 \sum_{i=1}^{n} c_ix_i^2 + y \\ x_n \ge x_{n-1} \\ x_i \le 1, \quad 1 \le i \le n \\ n = 2)",
             "min (c1*x1^2 + c2*x2^2)/2 + y\nx2 >= x1\nx1 <= 1\nx2 <= 1"},
            {R"(\max \prod_{i=1}^2 x_i \text{ s.t. } x_1 \ge 0 \quad \sum_{j=1}^2 y_{ij} = x_i \; \forall i \in \{1,2\})",
             "max x1*x2\nx1 >= 0\ny11 + y12 = x1\ny21 + y22 = x2"},
            {"min ∑_{i=1}^2 |x_i - i| - |∑_{i=1}^2 x_i - 5|", "min abs(x1 - 1) + abs(x2 - 2) - abs(x1 + x2 - 5)"},
            {"n = 3\nmin sum(x[i]**2 - i for i in range(n))\nx[i] <= x[i+1] for i in range(n - 1)",
             "min x0^2 + x1^2 + x2^2 - 3\nx0 <= x1\nx1 <= x2"},
            {"param n := 2;\nvar x{i in 1..n} >= i;\nminimize c: sum{i in 1..n, j in i..n} x[i]*x[j];\n"
             "s.t. u{i in 1..n}:\n  x[i] <= 4;",
             "min x1^2 + x1*x2 + x2^2\nx1 >= 1\nx2 >= 2\nx1 <= 4\nx2 <= 4"},
            {R"(\min \sum_{i,j=1}^2 x_{i,j} \\ x_{1j} + x_{2j} = j, && j = 1,2 \\ x_{12} \ge x[2,1])",
             "min x11 + x12 + x21 + x22\nx11 + x21 = 1\nx12 + x22 = 2\nx12 >= x21"},
            {"var x{1..2, 1..1} >= 0;\nminimize c: x[1,1] - log_e(x[2,1]);", "min x11 - log(x21)\nx11 >= 0\nx21 >= 0"},
            {"min x1 + x2 + y1 + y2\nx_i, y_j >= 1 for all i, j, x1 <= y2",
             "min x1 + x2 + y1 + y2\nx1 >= 1\ny1 >= 1\ny2 >= 1\nx2 >= 1\nx1 <= y2"},
            {"min x1, x_i >= n, i = 1..n, y_j <= 1, j = 1,2, n = 2", "min x1\nx1 >= 2\nx2 >= 2\ny1 <= 1\ny2 <= 1"},
            {R"(parameter n = 2 in [1, 5] \\ \min \sum_{i=1}^n x_i^2 \\ \sum_{i=1}^n x_i = 1, x_i \ge 0 \; \forall i)",
             "min x1^2 + x2^2\nx1 + x2 = 1\nx1 >= 0\nx2 >= 0"},
            {"let sum = x_k + k\nmin sum^2\nx_k >= 1, k = 2", "min (x_k + k)^2\nx_k >= 1\nk = 2"},
            {"min x^2 # a comment\nx in R\n0 <= 2 x <= 5", "min x^2\n0 <= 2*x\n2*x <= 5"},
        };
        for (const auto& [typed, plain] : pairs) {
            QTest::newRow(typed) << typed << plain;
        }
    }

    void otherSpellings() {
        QFETCH(const QString, typed);
        QFETCH(const QString, plain);
        const ReadResult result = readProblem(typed.toStdString());
        QVERIFY2(result.problem, result.error.value_or(Diagnostic()).message.c_str());
        QVERIFY(isSameProblem(*result.problem, *problemOf(plain.toStdString())));
    }

    void errorsNameThePlaceAndTheCause_data() {
        QTest::addColumn<QString>("text");
        QTest::addColumn<QString>("cause");
        QTest::addColumn<QString>("blamed");
        const std::vector<std::array<const char*, 3>> rows = {
            {"", "no objective", ""},
            {"min x +", "missing after", "+"},
            {"min x + * y", "missing", "*"},
            {"min * y", "missing before", "*"},
            {"min x / / y", "missing before", "/"},
            {"min (x *) + y", "missing after", "*"},
            {"min α² + β)", "closes nothing", ")"},
            {"min x² − 3 ? y", "only end a sentence", "?"},
            {"min x² − 3 § y", "no meaning", "§"},
            {"min x 2", "operator is missing", "2"},
            {"min e^2x", "ambiguous", "2x"},
            {"min sin x/2", "ambiguous", "sin x/"},
            {"min sin^-1(x)", "ambiguous", "sin^"},
            {"min x/2(y + 1)", "ambiguous", "/2("},
            {"min x + y\nx >= 0 y >= 0", "ambiguous", "0 y"},
            {"min x + y\nx + y <= 4   (2)", "equation number", "(2)"},
            {"min x + y\nx + y >= 3   (2.1)", "equation number", "(2.1)"},
            {"min x + y\n(2) x + y >= 3", "equation number", "(2)"},
            {"min x + y\nx + y >= 3 (labour)", "label", "(labour)"},
            {"min x + y\nx + y >= 3 [λ]", "label", "[λ]"},
            {"min x + y\nx <= 40 hours\ny <= 9 hours", "remark", "hours"},
            {"min x^2\nsubjet to x >= 1", "remark", "subjet"},
            {R"(\min_{x \in \mathbb{Z}} x^2)", "integer", "Z"},
            {"max log2x", "ambiguous", "log2x"},
            {R"(\min \|x\|^2)", "length of 'x'", "x"},
            {"min c^T x", "length of 'c'", "c^T"},
            {"min (\\sum_{i=1}^2\n)", "term of this sum", R"(\sum)"},
            {"min sum(\nfor i in range(2))", "term of this sum", "sum"},
            {"min x∈ℝ", "missing", "min"},
            {"min x∈X x^2", "a set", "∈"},
            {"min x^2 x∈ℝ", "a set", "∈"},
            {"min x∈[0,1] x^2", "a set", "∈"},
            {"min x in S (x - 1)^2", "a set", "in"},
            {"min x\n(x in R) + y >= 1", "a set", "in"},
            {"min x∈ℝ²₊ x1 + x2", "a set", "∈"},
            {"min cᵀx", "length", "cᵀ"},
            {R"(\min c^\top x)", "length", R"(c^\top)"},
            {"min x\n(1,2)^T x <= 1", "one number", "x"},
            {"min |x|^2\nx1 + x2 = 1", "ambiguous", "|x|"},
            {"f = lambda x: x[0]**2\nres = minimize(f, (1, 2), method='SLSQP')", "another solver", "minimize"},
            {R"(\min x \\ x \le 2{,}5)", "decimal comma", "2{,}5"},
            {"min x\nx >= 0 (y - 1)^2 <= 4", "ambiguous", "0 ("},
            {"min x1 + ... + x3", "dots", "..."},
            {R"(\min \sum_{i=1}^2 x_i^2 + 3x_i)", "one term", "x_i"},
            {R"(\min \sum_{i=1}^2 ix_i)", "one name", "ix_i"},
            {"min sum{i in 1..2} x^2", "not used", "i"},
            {"min sum{i in 1..2} (xi - i)^2", "one name", "xi"},
            {"min x1 + x2\nxi >= 1, i = 1,2", "one name", "xi"},
            {"min sum{t in 1..2} (x_t - v_t0)^2", "ambiguous", "v_t0"},
            {"min x1 + x2\nxn >= 1", "of its own", "xn"},
            {"min x11 + x12\nx_{ij} >= 1", "of its own", "x_{ij}"},
            {R"(\min \sum_{i=1}^2 (x_{2i} - i)^2)", "ambiguous", "x_{2i}"},
            {R"(\min \prod_{i=1}^2 x_i / \prod_{j=1}^2 y_j)", "ambiguous", R"(\prod_{i=1}^2 x_i /)"},
            {R"(\min \sum_{i=3}^1 x_i + y)", "empty", "i"},
            {"min x1 + x2\nx_{i+1} >= x_i for all i", "which values", "i"},
            {"min x1 + x2 + y1\nx_i, y_i >= 0 for all i", "which values", "i"},
            {R"(\min x - \log_b x)", "log(x)/log(b)", R"(\log_b)"},
            {"min x1\nx_i >= 0, i = 1, ..., n", "needs a value", "n"},
            {"min x1\nx_i >= 0, i = 1, 2, 4, ..., 16", "equal steps", "i"},
            {"min sum(x[i-1] for i in range(2))", "this is -1", "i-1"},
            {"min x\nx <= 2½", "ambiguous", "½"},
            {"min x[0] + x[-1]", "index", "-1"},
            {"min x % 2", "not an operator", "%"},
            {"min x + y\n(x, y) >= (1, 2, 3)", "2 on the left, and a vector of 3", "(x, y) >= (1, 2, 3)"},
            {R"(\min \sqrt[3{x})", "never closed", "["},
            {"min x + y\n(x, y) = {1, 2}", "a vector is written", "{1, 2}"},
            {"min x + y\n(x, y) >= (1 >= z, 2)", "relation", ">="},
            {"min sqrt(0,5*x)", "decimal comma", "0,5"},
            {"min (x - 0,5)^2", "decimal comma", "0,5"},
            {"min x + y\nstart (0,5, 1,5)", "decimal comma", "0,5"},
            {"min x + y\nstart (1, 2, 3)", "3 values", "(1, 2, 3)"},
            {"min x\nstart z = 1", "unknown name", "z"},
            {"min x + 1e999", "double precision", "1e999"},
            {"min g(x)", "unknown function", "g"},
            {"min x\nx in {0, 1}", "integer", "{"},
            {"min x\nx >= 0 or x <= -1", "'or'", "or"},
            {"min x^2 = 3", "objective cannot hold", "="},
            {"min x\nmax x", "already an objective", "max"},
            {"min 3", "no variables", "3"},
            {"let r = r + 1\nmin r", "before its definition", "r"},
            {"parameter a = 1 in [2, 0]\nmin a*x", "lower end", "[2, 0]"},
            {"variables x, sin\nmin x", "built-in function", "sin"},
            {"min \\sum x", "range", "\\sum"},
            {"min \\int x", "\\int", "\\int"},
            {"min x + y\nx + y - 1, x >= 0", "<=", "x + y - 1"},
            {"min x + y\nx + y <=\nx >= 0", "missing after", "<="},
        };
        for (const auto& [text, cause, blamed] : rows) {
            QTest::newRow(text) << text << cause << blamed;
        }
    }

    void errorsNameThePlaceAndTheCause() {
        QFETCH(const QString, text);
        QFETCH(const QString, cause);
        QFETCH(const QString, blamed);
        const ReadResult result = readProblem(text.toStdString());
        QVERIFY(result.error);
        VERIFY_CONTAINS(result.error->message, cause);
        const SourceSpan& span = result.error->span;
        QCOMPARE(text.mid(span.offset, span.length), blamed);
        QCOMPARE(text.split('\n')[span.line - 1].mid(span.column - 1, span.length), blamed);
    }

    void likelySlipsEarnAWarning() {
        for (const auto& [text, words] : {std::pair("min x + y\n0 <= x, y <= 5", "one side only"),
                                          std::pair("min x + y\nX + y >= 1", "another variable"),
                                          std::pair("min x + y\n- x + y >= 1\n- y >= 0", "minus sign"),
                                          std::pair("min x1 + x2\nx[i] >= 1 for i in range(2)", "'x0'"),
                                          std::pair("min x[0] + x[1]\nx_i >= 1, i = 1..2", "'x2'"),
                                          std::pair("min x + x2", "x^2"), std::pair("min E**x - x", "Euler")}) {
            VERIFY_CONTAINS(readProblem(text).warnings.at(0).message, words);
        }
        QVERIFY(readProblem("min x + y\n0 <= x, 1 <= y\n-x + y >= 1").warnings.empty());
        QVERIFY(readProblem("min x1 + x2\nx_i >= 0, i = 1..3").warnings.empty());
        QVERIFY(readProblem("min sum(x[i]^2 for i in range(2))\nx[i + 1] >= x[i] for i in range(2)").warnings.empty());
    }

    void aStartMayBeAColumn() {
        for (const std::string start :
             {"start (1,-2)^T", "start at (1, -2)ᵀ", R"(start = (1, -2)^{\top})", "x0 = [1 -2]'", "x0 = [1; -2]’"}) {
            const ProblemPtr problem = problemOf(start + "\nmin x + y");
            QVERIFY2(problem->start == vectorOf({1, -2}), start.c_str());
            QCOMPARE(problem->startSpan.value_or(SourceSpan()).length, static_cast<int>(fromUtf8(start).size()));
        }
    }

    void aRangeFollowsItsParameterAndNamesEachConstraint() {
        const std::string text = "parameter n = 2\nmin sum{i in 1..n} x_i^2\nx_i >= i, i = 1..n";
        const ProblemPtr problem = problemOf(text, {{"n", 3.0}});
        QCOMPARE(problem->variables, (std::vector<std::string>{"x1", "x2", "x3"}));
        QCOMPARE(problem->constraints.at(2).title(), "x3 >= 3");
        VERIFY_CONTAINS(readProblem(text, {{"n", 2.5}}).error.value_or(Diagnostic()).message, "whole number");
    }

    void aLongSubscriptStaysInItsName() { QCOMPARE(problemOf("min T_in_1 + flow_in_a")->variableCount(), 2); }

    void powersOfTenAreTypesetAsSuch() {
        QCOMPARE(problemOf("min 2e-9*x + 3e-9^2")->objectiveTex, R"(2·10^{-9}·x + {\left(3·10^{-9}\right)}^{2})");
    }

    void fixesMendTheText() {
        const std::vector<std::array<const char*, 2>> rows = {
            {"min x + y\nxy >= 1", "min x + y\nx*y >= 1"},
            {"min x - sqr(x)", "min x - sqrt(x)"},
            {"min x + sinx", "min x + sin(x)"},
            {"min x + xexp(x)", "min x + x*exp(x)"},
            {"min 0,5*x^2", "min 0.5*x^2"},
            {"minimze x^2", "minimize x^2"},
            {"(x - 1)^2", "minimize (x - 1)^2"},
            {"Bob's homework, no. 3\nmin x^2", "title: Bob's homework, no. 3\nmin x^2"}};
        for (const auto& [broken, mended] : rows) {
            const ReadResult result = readProblem(broken);
            QVERIFY2(result.error, broken);
            QVERIFY2(result.error->fix, broken);
            const TextEdit& fix = *result.error->fix;
            QCOMPARE(QString(broken).replace(fix.span.offset, fix.span.length, asQString(fix.replacement)), mended);
            QVERIFY(readProblem(mended).problem);
        }
    }

    void readsEveryStatement() {
        const ProblemPtr problem = problemOf(
            "title: A <b> # c\nnote: one\nnote: two\nsource: s\nparameter a = -1 in [-2, 2]\nlet r = x10^2 - x2\n"
            "maximize x2\nr + a = 0\nline: x2 - x10 <= 3\n0 <= x2 <= 5\nstart x10 = 4\nview -3 <= x2 <= 3\nknown f = 1 "
            "at (1, 0)",
            {{"a", 0.5}});
        QCOMPARE(problem->title, "A <b> # c");
        QCOMPARE(problem->notes.size(), 2U);
        QCOMPARE(problem->variables, (std::vector<std::string>{"x2", "x10"}));
        QCOMPARE(problem->parameters.front().range, (Interval{-2, 2}));
        QCOMPARE(problem->constraints[1].title(), "line: x2 - x10 <= 3");
        QCOMPARE(problem->bounds[0], (Interval{0, 5}));
        QCOMPARE(problem->view[0], (Interval{-3, 3}));
        QCOMPARE(problem->known.point, vectorOf({1, 0}));
        QVERIFY(problem->start[1] == 4.0);
        QVERIFY(problem->start[0] > 0.0);
        QVERIFY(problem->start[0] < 5.0);
        const Point point = Evaluator(*problem).at(vectorOf({1, 3}));
        QCOMPARE(point.f, -1.0);
        QCOMPARE(point.c, vectorOf({8.5, 5, 1, 4}));
    }

    void aDefaultStartIsInsideTheDomain() {
        for (const char* text : {"min log(x - 40) + sqrt(-y)", "min -log(x) - log(0.01 - x)",
                                 "min log(x - y - 2)\n-3 <= x <= 9", "min 1/(x - 0.5)"}) {
            const ProblemPtr problem = problemOf(text);
            const Point point = Evaluator(*problem).at(problem->start);
            QVERIFY2(std::isfinite(point.f), text);
            QVERIFY2(point.gradient.allFinite(), text);
            QVERIFY2(problem->bounds[0].contains(point.x[0]), text);
        }
    }

    void encodingsGiveTheSameText() {
        const QString text = "title: Wächter–Biegler €\nmin x²\n";
        for (const QStringConverter::Encoding encoding : {QStringConverter::Utf8, QStringConverter::Utf16LE,
                                                          QStringConverter::Utf16BE, QStringConverter::Utf32LE}) {
            for (const char* lineEnd : {"\n", "\r\n", "\r"}) {
                const QByteArray bytes =
                    QStringEncoder(encoding, QStringConverter::Flag::WriteBom)(QString(text).replace("\n", lineEnd));
                QCOMPARE(decodeText(bytes.toStdString()), text.toStdString());
            }
        }
        QCOMPARE(decodeText(QByteArray(QStringEncoder(QStringConverter::Utf16LE)(text)).toStdString()),
                 text.toStdString());
        QCOMPARE(decodeText("title: W\xE4"
                            "chter\x96"
                            "Biegler \x80\nmin x\xB2\n"),
                 text.toStdString());
    }

    void limitsAreRefusedByName() {
        const std::vector<std::array<std::string, 2>> rows = {
            {"min 0" + repeated(" + x#^2", 501), "500 variables"},
            {"variables " + repeated("x# ", 501) + "\nmin x1", "500 variables"},
            {"var x{1..1000000000};\nmin x[1]", "500 variables"},
            {"min sum{i in 1..1000000000} x^i", "1,000,000 operations"},
            {"min " + repeated("sum{i in 1..2} i*", 201) + "x", "nesting"},
            {"min " + repeated("sum(", 200000) + "x", "nesting"},
            {"min x\n" + repeated("x >= -#\n", 20001), "20,000 constraints"},
            {"min sum{i in 1..400} x[i]^2\n" + repeated("x1 >= -#\n", 2501), "2500 constraints"},
            {"min x" + std::string(4 << 20, ' '), "4 MB"},
            {"min " + repeated("(", 201) + "x" + repeated(")", 201), "nesting"},
            {"min " + repeated("sin ", 5000) + "x", "nesting"},
            {"min " + repeated("x^", 5000) + "x", "nesting"},
            {"min " + repeated("\\sqrt{", 5000) + "x" + repeated("}", 5000), "nesting"},
            {"let f0(t) = sin(t)\n" + repeated("let f#(t) = f@(f@(t))\n", 60) + "min f60(x)", "1,000,000 operations"}};
        for (const auto& [text, limit] : rows) {
            const ReadResult result = readProblem(text);
            QVERIFY2(result.error, limit.c_str());
            VERIFY_CONTAINS(result.error->message, limit);
        }
    }

    void copiesCountByTheirLength() {
        const std::string names = repeated("x#, ", 99) + "x100";
        const std::string longSum = repeated("1 + ", 50000) + "1";
        const std::string longWord(100000, 'a');
        const std::vector<std::string> texts = {"min x1\nvariables " + names + " >= " + longSum,
                                                "min x1\nvariables " + names + " := " + longSum,
                                                "min x1\nvariables " + names + repeated(" >= 1", 50000),
                                                "min x1\n" + names + " >= " + longSum,
                                                "min x1\n" + names + " in [0, " + longSum + "]",
                                                "min x\n" + longWord + ": " + repeated("x, ", 999) + "x >= 0",
                                                "min sum{i in 1..9000} i*" + longWord,
                                                "min sum{i in 1..9000} i*x*0." + std::string(100000, '1'),
                                                "min x;\n" + longWord + "{i in 1..900}: x >= i;",
                                                "min x1\n" + repeated("x_i, ", 9000) + "x_i >= " + longWord +
                                                    ", i = 1,2"};
        for (const std::string& text : texts) {
            const ReadResult result = readProblem(text);
            QVERIFY2(result.error, text.substr(0, 40).c_str());
            VERIFY_CONTAINS(result.error->message, "1,000,000 operations");
        }
    }

    void largeInputBelowTheLimitsIsRead() {
        QCOMPARE(Evaluator(*problemOf("\\min 0" + repeated(" \\quad + x", 20000))).at(vectorOf({1})).f, 20000.0);
        const ProblemPtr manyArguments =
            problemOf("let g(" + repeated("a#, ", 5000) + "t) = " + repeated("a# + ", 5000) + "t\nmin g(" +
                      repeated("#, ", 5000) + "x)");
        QCOMPARE(Evaluator(*manyArguments).at(vectorOf({1})).f, 12502501.0);
        QCOMPARE(problemOf("min 0" + repeated(" + x#^2", 100) + "\n" + repeated("x1 >= -#\n", 1000))->constraintCount(),
                 1000);
        QCOMPARE(Evaluator(*problemOf("min " + repeated("(1 + ", 200) + "x" + repeated(")", 200))).at(vectorOf({1})).f,
                 201.0);
        QCOMPARE(Evaluator(*problemOf("min 0" + repeated(" - 2x/4 + x", 40000))).at(vectorOf({1})).f, 20000.0);
        QCOMPARE(
            Evaluator(*problemOf("min -x" + repeated("*2/x*x/2", 3000) + " + max(" + repeated("#*x, ", 3000) + "0)"))
                .at(vectorOf({1}))
                .f,
            2999.0);
        const ProblemPtr chained = problemOf("let r0 = x\n" + repeated("let r# = (r@ + r@)/2\n", 5000) + "min r5000^2");
        QVERIFY(chained->graph.size() < 11000);
        QCOMPARE(Evaluator(*chained).at(vectorOf({3})).gradient, vectorOf({6}));
    }

    void manglingNeverLosesThePlace() {
        std::mt19937 random(3);
        const std::u32string source = fromUtf8(fileText(sourcePath("tests/data/typed.jsonl")) +
                                               fileText(sourcePath("problems/classics/wachter-biegler.nlp")));
        const std::u32string original = fromUtf8(fileText(sourcePath("problems/classics/wachter-biegler.nlp")));
        int refused = 0;
        for (int round = 0; round < 3000; ++round) {
            std::u32string text = original;
            text.replace(random() % text.size(), random() % 6, source.substr(random() % source.size(), random() % 12));
            const ReadResult result = readProblem(toUtf8(text));
            QVERIFY(result.error.has_value() != (result.problem != nullptr));
            refused += result.error ? 1 : 0;
            QVERIFY(!result.error || (result.error->span.end() <= std::ssize(text) && !result.error->message.empty()));
        }
        QVERIFY(refused > 500);
        QVERIFY(refused < 2900);
    }
};

INNERPATH_SUITE("language", LanguageTest)

} // namespace innerpath::testing

#include "language_test.moc"
