#include "core/io/run_json.h"
#include "core/report/answer_card.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"
#include "tests/support/problems.h"
#include "tests/support/suite.h"

#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>

#include <random>
#include <sstream>

namespace innerpath::testing {

/// What is proved of an answer is true, and what is true and regular is proved.
class ProofTest : public QObject {
    Q_OBJECT

    static std::string gradeOf(const std::string& problem, const std::string& method = "null-space") {
        const RunPtr run = runOf(problem, method);
        return cardOf(*run, answerOf(*run)).grade.words;
    }

    static QJsonObject jsonOf(const std::string& problem) {
        std::ostringstream text;
        const RunPtr run = runOf(problem);
        writeRunJson(text, *run, fullAnswerOf(*run), {}, {}, Trace::Without);
        return QJsonDocument::fromJson(QByteArray::fromStdString(text.str())).object();
    }

    static std::string inBrackets(double value) { return "(" + formatExact(value) + ")"; }

private slots:
    void mostStandardAnswersAreProved() {
        int proved = 0;
        for (const std::string& name : problemNames("hs")) {
            const RunPtr run = runOf(name);
            const Answer answer = answerOf(*run);
            if (const std::optional<KktBox>& proof = answer.attempt.proof) {
                ++proved;
                QVERIFY2(proof->kind == PointKind::Minimum, name.c_str());
                QVERIFY2(!run->verdict.nudge, name.c_str());
                Verdict centre = run->verdict;
                std::ranges::transform(proof->x, centre.x.begin(), &Enclosure::centre);
                std::ranges::transform(proof->multipliers, centre.multipliers.begin(), &Enclosure::centre);
                QVERIFY2(independentKktError(run->problem(), centre) < 1e-5, name.c_str());
            }
        }
        qInfo("proved: %d", proved);
        QVERIFY(proved >= 50);
    }

    /// On the circle of radius 5k about (a, b), 3x + 4y is least at (a − 3k, b − 4k), and greatest opposite. There
    /// λ = ∓1/(2k).
    void theBoxHoldsThePointThatIsKnownByConstruction() {
        std::mt19937 random(3);
        for (int trial = 0; trial < 100; ++trial) {
            const double k = std::ldexp(1.0, static_cast<int>(random() % 17) - 8);
            const double a = static_cast<double>(random() % 200) - 100.0;
            const double b = static_cast<double>(random() % 200) - 100.0;
            const ProblemPtr problem = problemOf("min 3x + 4y\n(x - " + inBrackets(a) + ")^2 + (y - " + inBrackets(b) +
                                                 ")^2 = " + formatExact(25.0 * k * k));
            for (const double side : {-1.0, 1.0}) {
                const Vector x = vectorOf({a + 3.0 * side * k, b + 4.0 * side * k});
                const KktBox proof = proveKktPoint(*problem, x + vectorOf({1e-4 * k, -2e-4 * k}),
                                                   vectorOf({side * 0.501 / k}), {0}, vectorOf({k, k}))
                                         .proof.value();
                QVERIFY(proof.x[0].contains(x[0]));
                QVERIFY(proof.x[1].contains(x[1]));
                QVERIFY(proof.multipliers[0].contains(side * 0.5 / k));
                QVERIFY(proof.objective.contains(3.0 * x[0] + 4.0 * x[1]));
                QVERIFY(proof.x[0].upper - proof.x[0].lower < 1e-10);
                QCOMPARE(proof.kind, side < 0.0 ? PointKind::Minimum : PointKind::Maximum);
            }
        }
    }

    void nothingIsProvedWhereNoKktPointExists() {
        std::mt19937 random(4);
        const auto decimal = [&random] { return 0.1 * static_cast<double>(1 + random() % 40); };
        for (int trial = 0; trial < 25; ++trial) {
            const std::string p = formatNumber(decimal());
            const std::string q = formatNumber(decimal());
            const std::string r = formatNumber(decimal());
            for (std::string text : {"min (P*x - Q*y)^2 - R*x",                                     // a sloping trough
                                     "min y + R*x\n(x - P)^2 + y^2 <= P^2\n(x + Q)^2 + y^2 <= Q^2", // discs that touch
                                     "min exp(-P*x) + Q*(y - R)^2",                                 // an asymptote
                                     "max -log(1 + exp(-P*x - y)) - log(1 + exp(-Q*x + y))"}) {     // a separated fit
                text = replaceAll(replaceAll(replaceAll(text, "P", p), "Q", q), "R", r);
                for (const char* method : {"null-space", "filter max_iter=200", "textbook max_iter=200"}) {
                    QVERIFY2(!answerOf(*runOf(text, method)).attempt.proof, (text + " " + method).c_str());
                }
            }
        }
    }

    void aWrongActiveSetIsNotProved() {
        const ProblemPtr problem = problemOf("min (x - 2)^2\nx <= 1\nx >= 0");
        const Vector radii = vectorOf({5});
        QVERIFY(proveKktPoint(*problem, vectorOf({1}), vectorOf({2, 0}), {0}, radii).proof);
        QCOMPARE(proveKktPoint(*problem, vectorOf({0}), vectorOf({0, 1}), {1}, radii).constraint, 1); // λ = −4
        QCOMPARE(proveKktPoint(*problem, vectorOf({1}), vectorOf({0, 0}), {}, radii).constraint, 0);  // x = 2
    }

    void theCardSaysWhatIsProvedOrWhatBlockedIt() {
        QCOMPARE(gradeOf(discProblem), "Proved to be a strict local minimum.");
        QCOMPARE(gradeOf("max x*y\nx + y = 2"), "Proved to be a strict local maximum.");
        QCOMPARE(gradeOf("min x1*x2\nx1^2 + x2^2 = 1\nstart (1, 1)", "textbook"),
                 "Proved to be a strict local maximum.");
        VERIFY_CONTAINS(gradeOf("min x + y\nx + y >= 1\nx, y >= 0"), "not proved, since the second derivatives");
        VERIFY_CONTAINS(gradeOf("min x^6\nstart (1)"), "not proved, since the second derivatives");
        VERIFY_CONTAINS(gradeOf("min x^2 + y^2\nx + y = 1\n2x + 2y = 2"), "not independent");
        VERIFY_CONTAINS(gradeOf("min x^2\nx >= 0"), "multiplier is not shown to be above 0");
        QCOMPARE(gradeOf("wachter-biegler", "textbook"), "");
    }

    void theJsonHasTheMultipliersOfTheCard() {
        const QJsonObject json = jsonOf("almost-the-same-line");
        const std::array<double, 6> truth = {-5, 6, 0, 0, 0, 0};
        for (int i = 0; i < std::ssize(truth); ++i) {
            VERIFY_NEAR(json["multipliers"][i].toDouble(), truth[i], 1e-8 * std::abs(truth[i]));
            QCOMPARE(json["constraints"][i]["multiplier"], json["multipliers"][i]);
            QCOMPARE(json["constraints"][i]["active"].toBool(), truth[i] != 0.0);
        }
    }

    void theJsonHoldsTheBox() {
        const auto proofOf = [](const std::string& problem) { return jsonOf(problem).value("proof"); };
        const QJsonValue proof = proofOf("max -(x - 2)^2\nx <= 1\nx >= 0");
        QCOMPARE(proof["claim"], "global-optimum");
        for (const auto& [ends, truth] :
             {std::pair(proof["x"][0], 1.0), std::pair(proof["f"], -1.0), std::pair(proof["multipliers"][0], 2.0),
              std::pair(proof["multipliers"][1], 0.0)}) {
            QVERIFY(ends[0].toDouble(9.0) <= truth);
            QVERIFY(truth <= ends[1].toDouble(-9.0));
            VERIFY_NEAR(ends[0].toDouble(), ends[1].toDouble(), 1e-12);
        }
        QVERIFY(proofOf("min x\nx <= 1").isNull());
    }
};

INNERPATH_SUITE("proof", ProofTest)

} // namespace innerpath::testing

#include "proof_test.moc"
