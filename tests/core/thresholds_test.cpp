#include "core/judge/contact.h"
#include "core/judge/feasibility.h"
#include "core/judge/judge.h"
#include "core/judge/kkt_step.h"
#include "core/judge/local_shape.h"
#include "core/judge/scrutiny.h"
#include "core/judge/unboundedness.h"
#include "core/judge/valley.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"
#include "tests/support/problems.h"
#include "tests/support/suite.h"

#include <QRegularExpression>

namespace innerpath::testing {

/// Each of the judge's thresholds decides something: a case passes on one side of it, and fails on the other.
class ThresholdsTest : public QObject {
    Q_OBJECT

    /// A problem at a point. T in its text stands for the value that is varied, and all sizes are 1.
    struct Case {
        Case(const std::string& text, double value, std::initializer_list<double> x)
            : problem(problemOf(replaceAll(text, "T", "(" + formatExact(value) + ")"))), evaluator(*problem),
              point(evaluator.at(vectorOf(x))), sizes(Vector::Ones(point.x.size())) {}

        Nearness nearness(double tolerance = 1e-8) { return measureNearness(evaluator, point, sizes, tolerance); }
        bool isUnbounded() { return improvesWithoutLimit(evaluator, sizes, point.x, sizes); }
        bool touches(const Vector& multipliers) {
            return !touchingConstraints(evaluator, point, multipliers, sizes).empty();
        }
        Status ruledFrom(const Vector& start, Status claim) {
            return Judge(*problem, start)
                .rule(claim, point, estimateMultipliers(*problem, point, 1e-6), {}, 1e-8)
                .status;
        }
        /// Whether a point that seems near is found to lie on a slope.
        bool isFoundSloped(const Vector& start) {
            Ruling ruling;
            ruling.sizes = sizes;
            ruling.nearness = nearness();
            const bool wasNear = ruling.nearness.isNear();
            scrutinise(evaluator, point, ruling.nearness.multipliers, start, 1e-8, ruling);
            return wasNear && ruling.nearness.kind == Nearness::Kind::Sloped;
        }

        ProblemPtr problem;
        Evaluator evaluator;
        Point point;
        Vector sizes;
    };

    struct Row {
        const char* threshold;
        double passing;
        double failing;
        bool (*passes)(double value);
    };

    static std::vector<Row> rowsOnFeasibility() {
        return {{"noise", 3e-14, 3e-13,
                 [](double t) {
                     Case c("min (x - 1)^2", t, {1.0 + t});
                     return stepTowardsKktPoint(c.evaluator, c.point, c.sizes).value().step.isZero(0.0);
                 }},
                {"rounding", 5e-13, 5e-12,
                 [](double t) {
                     Case c("min x\nx + y >= 1\nx + (1 + T)*y <= 0", t, {0, 0});
                     return !contradictingConstraints(c.evaluator, c.point.x, c.sizes).empty();
                 }},
                {"feasibility", 0.9e-6, 1.1e-6,
                 [](double t) {
                     const Case c("min x\nx >= T", t, {0});
                     return measureOptimality(*c.problem, c.point, vectorOf({1}), 1e-8).isFeasible();
                 }},
                {"met", 0.9e-6, 1.1e-6,
                 [](double t) {
                     Case c("min x\nx >= 1 + T", t, {1});
                     return unmetConstraints(c.evaluator, c.point, c.sizes).empty();
                 }},
                {"nearZero", 0.9e-4, 1.1e-4,
                 [](double t) {
                     Case c("min x + y\nx*y = 0", t, {t, 1});
                     return unmetConstraints(c.evaluator, c.point, c.sizes).empty();
                 }},
                {"minGainInViolation", 0.5e-3, 2e-3, [](double t) {
                     Case c("min x\nx^2 + 1 = 0", t, {std::sqrt(t)});
                     return isViolationStationary(c.evaluator, c.point, c.sizes, {});
                 }}};
    }

    static std::vector<Row> rowsOnNearness() {
        return {
            {"complementarity", 0.9e-5, 1.1e-5,
             [](double t) {
                 const Case c("min 1e6*x\nx >= 0", t, {1e-6 * t});
                 return measureOptimality(*c.problem, c.point, vectorOf({1e6}), 1e-8).isOptimal;
             }},
            {"leeway", 90, 110,
             [](double t) { return Case("min (x - 1)^2", t, {1.0 + std::sqrt(1e-8 * t)}).nearness().isNear(); }},
            {"usefulTolerances, lower", 0.9e-3, 1.1e-3,
             [](double t) { return Case("min (x - 1)^2", t, {1.0 + t}).nearness(1e-14).isNear(); }},
            {"usefulTolerances, upper", 0.3, 0.33,
             [](double t) { return Case("min (x - 1)^2", t, {1.0 - t}).nearness(1.0).isNear(); }},
            {"negligibleStep", 0.9e-6, 1.1e-6,
             [](double t) { return Case("min exp(1/T - x)", t, {1.0 / t + 20.0}).nearness().isNear(); }},
            {"singularRatio", 2.4, 2.46,
             [](double t) { return !Case("min abs(x - 1)^T", t, {1.0001}).nearness().isFlat; }},
            {"maxOrder", 20, 22, [](double t) { return Case("min x^T", t, {0.3}).nearness().isNear(); }},
            {"flatCurvature", 2e-9, 0.2e-9,
             [](double t) {
                 return !Case("min x + y + T*(x - y)^2/8\nx + y >= 2", 4.0 * t, {1, 1}).nearness().isFlat;
             }},
            {"blurredSlope", 3e-6, 0.3e-6,
             [](double t) {
                 Case c("min (x - 1)^2/2", t, {1});
                 return !suspectVariables(c.nearness(), {{}, {}, {{0.0, t}}, false}, c.point.x, vectorOf({0})).empty();
             }},
            {"stepOfTravel", 2e-4, 0.5e-4,
             [](double t) {
                 return Case("min exp(1e7 - x)", t, {1e7 + 20.0}).isFoundSloped(vectorOf({1e7 + 20.0 - 1.0 / t}));
             }},
            {"trustedOrder", 4.6, 4.4,
             [](double t) { // a tail whose steps are said to shrink
                 Case c("min exp(-x)", t, {20});
                 Nearness nearness = c.nearness();
                 nearness.limit = c.point.x;
                 nearness.step.setZero();
                 nearness.variation = 1.0;
                 nearness.isFlat = true;
                 nearness.order = t;
                 return slopingVariable(c.evaluator, c.point, nearness, c.sizes, {}) != noIndex;
             }},
            {"fallOfSlope", 1.4, 1.65, [](double t) {
                 Case c("min -max(0, x - 1)^T + max(0, 1 - x)^2", t, {1});
                 Valley valley(c.evaluator, c.sizes, 0);
                 return valley.slopesAt({c.point.x, {}, {}}, vectorOf({1}));
             }}};
    }

    static std::vector<Row> rowsOnMultipliers() {
        return {// The steps lead to x = 1, and each halves the way. So the multiplier of y >= 0 grows by 2^T.
                {"multiplierGrowth", 0.42, 0.34,
                 [](double t) {
                     return Case("min y + 0*x\n(x - 1)^2 = 0\ny*abs(x - 1)^T >= 0", t, {1.0001, 0}).nearness().kind ==
                            Nearness::Kind::NoMultipliers;
                 }},
                {"hugeMultipliers", 90, 110,
                 [](double t) {
                     Case c("min x\ny >= 5x^2\ny <= 0", t, {0, 0});
                     return areMultipliersBounded(c.evaluator, c.point, vectorOf({0.5 * t, 0.5 * t}), c.sizes);
                 }},
                {"cancelled", 0.9e-2, 1.1e-2,
                 [](double t) { // weights that leave this much of parallel gradients
                     Case c("min x\ny >= 1e-3*x^2\ny <= 0", t, {0, 0});
                     return !areMultipliersBounded(c.evaluator, c.point, vectorOf({1e6, 1e6 * (1.0 - t)}), c.sizes);
                 }},
                {"contactGap", 1e-14, 1e-13, [](double t) {
                     return Case("min x\ny >= x^2 + T\ny <= 0", t, {0, 0}).touches(vectorOf({1, 1}));
                 }}};
    }

    static std::vector<Row> rowsOnRunningOff() {
        return {{"farTravel", 1.1e3, 0.9e3,
                 [](double t) {
                     Case c("min -x", t, {0});
                     const Vector start = vectorOf({1});
                     c.point = c.evaluator.at(t * Judge(*c.problem, start).sizes());
                     return c.ruledFrom(start, Status::IterationLimit) == Status::Unbounded;
                 }},
                {"runAway", 0.5e8, 2e8,
                 [](double t) {
                     Case c("min x^2 - 2x*y + y^2", t, {0, 0});
                     const Vector start = vectorOf({1, 1});
                     c.point = c.evaluator.at(std::round(t * Judge(*c.problem, start).sizes().minCoeff()) * start);
                     return c.ruledFrom(start, Status::Optimal) == Status::Optimal;
                 }},
                {"decades", 1e42, 1e38, [](double t) { return Case("min -x + x^2/T", t, {1e10}).isUnbounded(); }},
                {"keptGain", 0.03, 0.04, [](double t) { return Case("min x^(-T)", t, {1e10}).isUnbounded(); }},
                {"undiminishedGain", 0.02, 0.025,
                 [](double t) {
                     Case c("min x^T\nx >= 0", t, {1e-9});
                     return improvesIntoSingularity(c.evaluator, c.point, c.sizes);
                 }},
                {"singularityDistance", 0.9e-5, 1.1e-5,
                 [](double t) {
                     Case c("min log(x)\nx >= 0", t, {t});
                     return improvesIntoSingularity(c.evaluator, c.point, c.sizes);
                 }},
                {"kinkDistance", 0.9e-6, 1.1e-6, [](double t) {
                     const Case c("min abs(x)", t, {t});
                     return isAtKink(*c.problem, c.point.x, c.sizes);
                 }}};
    }

    static std::vector<Row> allRows() {
        std::vector<Row> rows;
        for (const std::vector<Row>& more :
             {rowsOnFeasibility(), rowsOnNearness(), rowsOnMultipliers(), rowsOnRunningOff()}) {
            rows.insert(rows.end(), more.begin(), more.end());
        }
        return rows;
    }

private slots:
    void eachDecidesACase_data() {
        QTest::addColumn<int>("index");
        int index = 0;
        for (const Row& row : allRows()) {
            QTest::newRow(row.threshold) << index++;
        }
    }

    void eachDecidesACase() {
        QFETCH(const int, index);
        const Row row = allRows()[index];
        QVERIFY(row.passes(row.passing));
        QVERIFY(!row.passes(row.failing));
    }

    void eachHasItsCase() {
        const QString header = asQString(fileText(sourcePath("core/judge/thresholds.h")));
        int count = 0;
        for (const QRegularExpressionMatch& match :
             QRegularExpression(R"(constexpr \w+ (\w+)(?: = |\{)\d)").globalMatch(header)) {
            const auto isIts = [&match](const Row& row) {
                return QString(row.threshold).section(',', 0, 0) == match.captured(1);
            };
            QVERIFY2(std::ranges::any_of(allRows(), isIts), qPrintable(match.captured(1)));
            ++count;
        }
        QVERIFY(count > 20);
    }
};

INNERPATH_SUITE("thresholds", ThresholdsTest)

} // namespace innerpath::testing

#include "thresholds_test.moc"
