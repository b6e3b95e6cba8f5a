#include "core/analysis/answer.h"
#include "core/analysis/snapping.h"
#include "core/math/signed_least_squares.h"
#include "core/picture/cones.h"
#include "core/report/conditions.h"
#include "core/report/point_check_sheet.h"
#include "core/text/numbers.h"
#include "tests/support/problems.h"
#include "tests/support/suite.h"

#include <numbers>
#include <random>

namespace innerpath::testing {

class PointCheckTest : public QObject {
    Q_OBJECT

    using Outcome = PointCheck::SecondOrder;
    using Sign = ConeCurvature::Sign;

    static PointCheck at(const std::string& text, std::initializer_list<double> x) {
        return checkPoint(*problemOf(text), vectorOf(x));
    }

    static std::string wordsAt(const std::string& text, std::initializer_list<double> x) {
        return sheetAsText(sheetOf(*problemOf(text), at(text, x)));
    }

    static std::string factor(double value) { return "(" + formatExact(value) + ")"; }

    /// The least dᵀHd over a fine grid of the unit directions with rows·d ≥ 0, in three variables.
    static double leastBySampling(const Matrix& rows, const Matrix& hessian) {
        constexpr int steps = 150;
        double least = infinity;
        for (int i = 0; i <= steps; ++i) {
            for (int j = 0; j < 2 * steps; ++j) {
                const double polar = std::numbers::pi * i / steps;
                const double azimuth = std::numbers::pi * j / steps;
                const Vector d = vectorOf(
                    {std::sin(polar) * std::cos(azimuth), std::sin(polar) * std::sin(azimuth), std::cos(polar)});
                least = (rows * d).minCoeff() >= 0.0 ? std::min(least, d.dot(hessian * d)) : least;
            }
        }
        return least;
    }

private slots:
    void theLeastCurvatureIsInTheConeAndNoSampleIsLower() {
        std::mt19937 random(3);
        std::normal_distribution<double> normal;
        const auto draw = [&](Index rows) {
            return Matrix(Matrix::NullaryExpr(rows, 3, [&] { return normal(random); }));
        };
        std::map<Sign, int> counts;
        for (int trial = 0; trial < 60; ++trial) {
            const Matrix rows = draw(1 + trial % 5);
            const Matrix half = draw(3);
            const Matrix hessian = half + half.transpose() + Matrix::Identity(3, 3);
            const Vector lengths = draw(1).transpose().array().exp();
            const ConeCurvature found =
                curvatureOnCone({Matrix(0, 3), rows * lengths.asDiagonal()},
                                lengths.asDiagonal() * hessian * lengths.asDiagonal(), Matrix::Zero(3, 3), lengths);
            const double sampled = leastBySampling(rows, hessian);
            ++counts[found.sign];
            if (found.sign == Sign::NoDirection) {
                QCOMPARE(sampled, infinity);
                continue;
            }
            VERIFY_NEAR(found.direction.norm(), 1.0, 1e-9);
            QVERIFY((rows * found.direction).minCoeff() > -1e-9);
            VERIFY_NEAR(found.direction.dot(hessian * found.direction), found.least, 1e-8);
            QVERIFY(found.least <= sampled + 1e-9);
            QVERIFY(found.sign == (found.least > 0.0 ? Sign::Positive : Sign::Negative));
        }
        QVERIFY(counts[Sign::Positive] > 3 && counts[Sign::Negative] > 3 && counts[Sign::NoDirection] > 0);
    }

    void theSecondOrderTestUsesTheCriticalCone() {
        QVERIFY(at("min x^2 + 4x*y + y^2\nx, y >= 0", {0, 0}).secondOrder == Outcome::Sufficient);
        QVERIFY(at("min x^2 - 4x*y + y^2\nx, y >= 0", {0, 0}).secondOrder == Outcome::Violated);
        QVERIFY(at("min x^2 - 2x*y + y^2\nx, y >= 0", {0, 0}).secondOrder == Outcome::Necessary);
        QVERIFY(at("min x*y\nx, y >= 0", {0, 0}).secondOrder == Outcome::Necessary);
        QVERIFY(at("max x^2 - 4x*y + y^2 - 2x^2 - 2y^2\nx, y >= 0", {0, 0}).secondOrder == Outcome::Sufficient);
        QVERIFY(at("min x^3", {0}).secondOrder == Outcome::Necessary);
        QVERIFY(at("min -x^2 + 1e20x^4", {0}).secondOrder == Outcome::Violated);
        QVERIFY(at("min 1e20x^2 - y^2", {0, 0}).secondOrder != Outcome::Necessary);
        QVERIFY(at("min (x - 1/3)^3", {0.333333}).secondOrder == Outcome::Necessary);
        QVERIFY(at("min x^2 + y^2\nx^2 + y^2 = 1", {0.707107, 0.707107}).secondOrder == Outcome::Necessary);
        // A strict minimum, though each choice of multipliers leaves a direction of negative curvature.
        QVERIFY(at("min z\nz >= x^2 - y^2/2\nz >= y^2 - 3x^2/2", {0, 0, 0}).secondOrder == Outcome::Undecided);
    }

    void theSolutionCardUsesItToo() {
        const RunPtr run = runOf("min x1^2 + 4x1*x2 + x2^2\nx1, x2 >= 0\nstart (1, 2)");
        const Answer answer = answerOf(*run);
        QCOMPARE(answer.secondOrder, SecondOrder::Positive);
        VERIFY_NEAR(answer.cone.least, 2.0, 1e-9); // along an axis
        VERIFY_CONTAINS(sheetAsText(conditionsOf(*run, answer)), "critical cone");
        QCOMPARE(answerOf(*runOf("min x^2 - 2x*y + y^2 + x^4\nx, y >= 0\nstart (1, 2)")).secondOrder,
                 SecondOrder::Inconclusive);
    }

    void theConstraintQualificationsAreToldApart() {
        const PointCheck corner = at("min x + y\nx >= 0\ny >= 0\nx + y >= 0", {0, 0});
        QVERIFY(corner.isKkt == true && corner.holdsLicq == false && corner.holdsMfcq == true);
        const PointCheck cusp = at("min -x\ny <= (1 - x)^3\ny >= 0", {1, 0});
        QVERIFY(cusp.isKkt == false && cusp.holdsLicq == false && cusp.holdsMfcq == false);
        VERIFY_CONTAINS(wordsAt("min -x\ny <= (1 - x)^3\ny >= 0", {1, 0}), "may be a local minimum");
        const PointCheck discs =
            at("min x - y\nx^2 + y^2 <= 1\n(x - 2sqrt(1/3))^2 + (y - 2sqrt(2/3))^2 <= 1", {0.5773503, 0.8164966});
        QVERIFY(discs.isFeasible && discs.isKkt == false && discs.holdsMfcq == false);
        const PointCheck squared = at("min x\nx^2 = 0", {0});
        QVERIFY(squared.isKkt == false && squared.holdsLicq == false && squared.holdsMfcq == false);
        QVERIFY(at("min x\n2x - 3y >= 0\nx^2 + y^2 <= 0", {0, 0}).holdsMfcq == false);
        QVERIFY(at("min x\n-2x + 3y >= 0\nx*y = 0", {0, 0}).holdsMfcq == false);
        const PointCheck pinched = at("min x\nx >= 0\nx <= 0", {0});
        QVERIFY(pinched.holdsMfcq == false && pinched.secondOrder == Outcome::Sufficient);
    }

    void aPointIsAsExactAsItsDigits() {
        const std::string circle = "max x + y\nx^2 + y^2 = 1";
        const PointCheck rounded = at(circle, {0.707107, 0.707107});
        QVERIFY(rounded.secondOrder == Outcome::Sufficient);
        VERIFY_NEAR(rounded.multipliers[0], -std::sqrt(0.5), 1e-6);
        QVERIFY(!at(circle, {0.7071, 0.7071}).isFeasible);
        QVERIFY(at("min (x - 1)^2", {1.000001}).isKkt == false);
        QVERIFY(at("min (x - 1000000)^2", {1000001}).isKkt == false);
        QVERIFY(at("min 1e-30x + (y - 1)^2", {1, 1}).isKkt == false);
        QVERIFY(at("min x + y\n0.1x + 0.2y = 0.3\nx = y", {1, 1}).isKkt == true);
    }

    void oneMoveWithinTheRoundingMustReachTheKktPoint() {
        QVERIFY(at("min 100(y - x^2)^2 + (1 - x)^2", {1.00123, 1.00246}).isKkt == false);
        QVERIFY(at("min 1e6(x - y)^2 + x", {0.123456, 0.123456}).isKkt == false);
        QVERIFY(at("min 1e6(x - y)^2 + x\nx + y <= 0.246912", {0.123456, 0.123456}).isKkt == false);
        const PointCheck held = at("min 1e6(x - y)^2 + x\nx + y >= 0.246912", {0.123456, 0.123456});
        QVERIFY(held.isKkt == true);
        VERIFY_NEAR(held.multipliers[0], 0.5, 1e-4);
        for (const double beside : {0.333331, 0.333332, 0.333334, 0.333335, 0.333336}) {
            QVERIFY(at("min (x - 1/3)^3", {beside}).secondOrder != Outcome::Sufficient);
            QVERIFY(at("min (x - 1/3)^5 + y^2", {beside, 0}).secondOrder != Outcome::Sufficient);
        }
    }

    void aConeWithTooManyFacesIsDecidedByItsSpan() {
        std::string text = "min 0";
        std::string bounds;
        for (int i = 1; i <= 30; ++i) {
            text += " + x" + std::to_string(i) + "^2";
            bounds += "\nx" + std::to_string(i) + " >= 0";
        }
        QVERIFY(checkPoint(*problemOf(text + bounds), Vector::Zero(30)).secondOrder == Outcome::Sufficient);
        QVERIFY(checkPoint(*problemOf(text + " + 3x1*x2" + bounds), Vector::Zero(30)).secondOrder ==
                Outcome::Undecided);
    }

    void itSaysLessAtKinksAndOutsideTheDomain() {
        const PointCheck kink = at("min abs(x)", {0});
        QVERIFY(kink.isFeasible && !kink.isKkt.has_value());
        QVERIFY(!at("min ln(x)", {-1}).isFeasible);
        QVERIFY(!at("min x\nsqrt(x) >= -1", {-1}).isFeasible);
        QVERIFY(!at("min x\nsqrt(x) >= -1", {0}).isKkt.has_value()); // a minimum, at the edge of the domain
        QVERIFY(at("min x^2\nabs(x) <= 1", {0}).secondOrder == Outcome::Sufficient);
    }

    /// f's gradient is built from chosen multipliers of two balls and a plane, in units that differ by many decades.
    void plantedMultipliersAreFoundInAnyUnits() {
        std::mt19937 random(11);
        std::uniform_int_distribution<int> digit(-4, 4);
        std::uniform_int_distribution<int> exponent(-20, 20);
        for (int trial = 0; trial < 200; ++trial) {
            const Matrix rows = Matrix::NullaryExpr(3, 3, [&] { return digit(random); });
            const Vector multipliers = Vector::NullaryExpr(3, [&] { return digit(random); });
            if (symmetricEigenvalues(rows * rows.transpose())[0] < 1e-6) {
                continue;
            }
            const Vector units = Vector::NullaryExpr(7, [&] { return std::ldexp(1.0, exponent(random)); });
            const auto linear = [](const Vector& g) {
                return factor(g[0]) + "*u + " + factor(g[1]) + "*v + " + factor(g[2]) + "*w";
            };
            std::string text = "var x, y, z\nlet u = x*" + factor(units[0]) + "\nlet v = y*" + factor(units[1]) +
                               "\nlet w = z*" + factor(units[2]) + "\nmin " + factor(units[3]) + "*(" +
                               linear(rows.transpose() * multipliers) + ")\n";
            for (Index i = 0; i < 3; ++i) {
                text += factor(units[4 + i]) + "*(" + linear(rows.row(i)) +
                        (i < 2 ? " - u^2 - v^2 - w^2) >= 0\n" : ") = 0");
            }
            const PointCheck found = at(text, {0, 0, 0});
            QVERIFY2(found.holdsLicq == true && found.isKkt == (multipliers.head(2).minCoeff() >= 0.0), text.c_str());
            if (found.isKkt == true) {
                QVERIFY2(maxNorm(found.multipliers.cwiseProduct(units.tail(3)) / units[3] - multipliers) < 1e-9,
                         text.c_str());
                QVERIFY2(found.secondOrder == (multipliers.head(2).isZero() ? Outcome::Necessary : Outcome::Sufficient),
                         text.c_str());
            } else if (found.descent.size() > 0) {
                const Vector move = found.descent.cwiseProduct(units.head(3)).normalized();
                QVERIFY2(multipliers.dot(rows * move) < 0.0 && (rows * move).minCoeff() > -1e-4, text.c_str());
            }
        }
    }

    void theDescentIsTheSteepestThatIsAllowed() {
        const PointCheck edge = at("min x + 2y\ny >= 0", {3, 0});
        QVERIFY(edge.descent == vectorOf({-1, 0}));
        QVERIFY(at("max 3x + 4y\ny >= 0", {3, 0}).descent.isApprox(vectorOf({0.6, 0.8})));
        VERIFY_CONTAINS(wordsAt("max 3x + 4y\ny >= 0", {3, 0}), "f has the slope 5,");
    }

    /// A direction is in the drawn cone if some fan holds it.
    void thePlaneConesHoldWhatTheirDefinitionsDo() {
        const auto isDrawn = [](const std::vector<Fan>& fans, const Vector& d) {
            return std::ranges::any_of(fans, [&](const Fan& fan) {
                Matrix sides(2, 2);
                sides << fan.from, fan.to;
                return (sides * signedLeastSquares(sides, d, {true, true}) - d).norm() < 1e-7;
            });
        };
        std::mt19937 random(23);
        std::uniform_int_distribution<int> digit(-2, 2);
        for (int trial = 0; trial < 150; ++trial) {
            const Matrix rows = Matrix::NullaryExpr(2 + trial % 3, 2, [&] { return digit(random); }); // ∇f comes first
            const bool hasEquality = trial % 5 == 0;
            std::string text = "var x, y\nmin x^2 + y^2 + ";
            for (Index i = 0; i < rows.rows(); ++i) {
                text += factor(rows(i, 0)) + "*x + " + factor(rows(i, 1)) + "*y" +
                        (i == 0 ? "\n" : (i == 1 && hasEquality ? " + x^3 = 0\n" : " + x^3 >= 0\n"));
            }
            const ProblemPtr problem = problemOf(text);
            const PointCheck check = checkPoint(*problem, vectorOf({0, 0}));
            const Matrix normals = rows.bottomRows(rows.rows() - 1);
            std::vector<bool> isSigned(normals.rows(), true);
            isSigned[0] = !hasEquality;
            for (int cell = 0; cell < 81 && !normals.isZero(); ++cell) {
                const Vector d = vectorOf({cell % 9 - 4.0, std::floor(cell / 9.0) - 4.0});
                const bool isFeasible =
                    (normals * d).minCoeff() >= 0.0 && (!hasEquality || normals.row(0).dot(d) == 0.0);
                const bool isSpanned =
                    (normals.transpose() * signedLeastSquares(normals.transpose(), d, isSigned) - d).norm() < 1e-9;
                const bool isCritical = check.isKkt == true && isFeasible && rows.row(0).dot(d) == 0.0;
                QVERIFY2(d.isZero() || (isDrawn(linearisedCone(*problem, check), d) == isFeasible &&
                                        isDrawn(gradientCone(*problem, check), d) == isSpanned &&
                                        isDrawn(criticalCone(*problem, check), d) == isCritical),
                         text.c_str());
            }
        }
    }

    void theFacesOfAConeInSpaceLieOnItsBoundary() {
        const ProblemPtr problem = problemOf("min x + y^2 + z^2\nx >= 0\ny + z >= 0");
        const PointCheck check = checkPoint(*problem, vectorOf({0, 0, 0}));
        double angle = 0.0;
        for (const Fan& fan : criticalCone(*problem, check)) {
            const Vector middle = fan.from + fan.to;
            QVERIFY(std::abs(middle[0]) < 1e-12 && middle[1] + middle[2] > -1e-12);
            angle += std::acos(std::min(1.0, fan.from.dot(fan.to)));
        }
        VERIFY_NEAR(angle, std::numbers::pi, 1e-6); // half of the plane x = 0
    }

    void aDraggedPointSnapsToWhatIsNear() {
        const auto snapped = [](const std::string& text, double x, double y) {
            return snappedPoint(*problemOf(text), vectorOf({x, y}), vectorOf({0.1, 0.1}));
        };
        const std::string lens = "min (x - 4)^2 + (y - 1)^2\ny >= x^2/4\nx + y <= 3\nx >= -1";
        QVERIFY(snapped(lens, 1.96, 1.04) == vectorOf({2, 1}));
        QVERIFY(snapped(lens, -0.95, 3.97) == vectorOf({-1, 4}));
        QVERIFY(snapped(lens, 0.25, 1.5) == vectorOf({0.25, 1.5}));
        const Vector onCurve = snapped(lens, 1.13, 0.29);
        VERIFY_NEAR(onCurve[1], onCurve[0] * onCurve[0] / 4.0, 1e-5);
        QVERIFY((snapped("max x + y\nx^2 + y^2 = 1", 0.67, 0.76).array() - std::sqrt(0.5)).abs().maxCoeff() < 1e-6);
        QVERIFY(snapped("min x\ny <= x^3\ny >= -x^3", 0.04, 0.03) == vectorOf({0, 0}));
        QVERIFY(snapped("min x^4 + (y - 1)^2", 0.04, 1.03) == vectorOf({0, 1}));
        QVERIFY(snapped("min ln(x) + y\nsqrt(x) >= y", -1, 2) == vectorOf({-1, 2}));
    }

    /// Where the interval proof shows a strict minimum, the check must agree.
    void itAgreesWithTheProofs() {
        int count = 0;
        for (const std::string& name : problemNames("hs")) {
            const RunPtr run = runOf(name);
            const Answer answer = answerOf(*run);
            if (!answer.attempt.proof || answer.attempt.proof->kind != PointKind::Minimum) {
                continue;
            }
            const Vector proved = centreOf(answer.attempt.proof->x);
            const Vector x = (proved.array().abs() < 1e-12).select(0.0, proved);
            const PointCheck found = checkPoint(run->problem(), x);
            QVERIFY2(found.isKkt == true && found.holdsLicq == true, name.c_str());
            // The enclosure of a long formula's Hessian can be too wide to decide.
            QVERIFY2(found.secondOrder == Outcome::Sufficient || found.secondOrder == Outcome::Undecided, name.c_str());
            QVERIFY2(maxNorm(found.multipliers - answer.multipliers) <= 1e-6 * (1.0 + maxNorm(answer.multipliers)),
                     name.c_str());
            // Printed to eight digits, it is still that point, unless a coordinate then looks exact.
            const Vector printed =
                x.unaryExpr([](double value) { return parseNumber(formatNumber(value, 8)).value_or(0.0); });
            const PointCheck ofPrinted = checkPoint(run->problem(), printed);
            const bool isWithin = ((printed - x).cwiseAbs() - ofPrinted.radii - 1e-13 * x.cwiseAbs()).maxCoeff() <= 0.0;
            QVERIFY2(!isWithin || ofPrinted.isKkt == true, name.c_str());
            count += found.secondOrder == Outcome::Sufficient ? 1 : 0;
        }
        QVERIFY(count >= 48);
    }
};

INNERPATH_SUITE("point_check", PointCheckTest)

} // namespace innerpath::testing

#include "point_check_test.moc"
