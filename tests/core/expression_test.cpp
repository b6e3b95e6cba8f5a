#include "core/expression/block_tape.h"
#include "core/expression/scalar_tape.h"
#include "tests/support/problems.h"
#include "tests/support/suite.h"

#include <random>

namespace innerpath::testing {

class ExpressionTest : public QObject {
    Q_OBJECT

    static constexpr Index inputCount = 3;

    /// Later nodes draw on earlier ones, so subexpressions are shared.
    static NodeId randomExpression(Graph& graph, std::mt19937& random, bool mayHaveKinks) {
        std::vector<NodeId> nodes = {graph.input(0),      graph.input(1),       graph.input(2),
                                     graph.constant(0.7), graph.constant(-1.3), graph.constant(3.0)};
        while (nodes.size() < 14) {
            const Op op = static_cast<Op>(random() % 2 == 0 ? 2 + random() % 5
                                                            : 2 + random() % (static_cast<unsigned int>(Op::Abs) - 1));
            const bool isKink = op == Op::Minimum || op == Op::Maximum || op == Op::Abs || op == Op::WherePositive;
            const NodeId a = nodes[nodes.size() - 1 - random() % std::min<std::size_t>(nodes.size(), 7)];
            const NodeId b = nodes[random() % nodes.size()];
            if (op != Op::IntegerPower && (mayHaveKinks || !isKink)) {
                nodes.push_back(op < Op::Negate ? graph.apply(op, a, b) : graph.apply(op, a));
            }
        }
        return nodes.back();
    }

    static Vector randomPoint(std::mt19937& random) {
        return Vector::NullaryExpr(inputCount, [&] { return static_cast<double>(random() % 3001) / 1000.0 - 1.0003; });
    }

private slots:
    void derivativesMatchDifferences() {
        std::mt19937 random(20261220);
        int compared = 0;
        for (int round = 0; round < 4000; ++round) {
            Graph graph;
            const std::array outputs = {randomExpression(graph, random, false), randomExpression(graph, random, false)};
            const ScalarTape tape(graph, outputs, inputCount);
            TapeMachine machine(tape);
            const Vector weights = vectorOf({1.0, -0.6});
            const auto valueAndGradient = [&](const Vector& x) {
                machine.moveTo(x);
                Vector result = Vector::Zero(1 + inputCount);
                for (Index output = 0; output < 2; ++output) {
                    result[0] += weights[output] * machine.value(output);
                    result.tail(inputCount) += weights[output] * machine.gradient(output);
                }
                return result;
            };
            const Vector x = randomPoint(random);
            const Vector exact = valueAndGradient(x);
            Matrix hessian;
            machine.hessian(weights, hessian);
            const auto differences = [&](double step) {
                Matrix result(1 + inputCount, inputCount);
                for (Index j = 0; j < inputCount; ++j) {
                    result.col(j) = (valueAndGradient(x + step * Vector::Unit(inputCount, j)) -
                                     valueAndGradient(x - step * Vector::Unit(inputCount, j))) /
                                    (2 * step);
                }
                return result;
            };
            const Matrix estimate = differences(1e-6);
            const double scale = std::max({1.0, maxNorm(exact), maxNorm(estimate)});
            // Where two step sizes disagree, the differences are no witness.
            if (!exact.allFinite() || scale > 1e4 || !(maxNorm(estimate - differences(1e-5)) < 1e-6 * scale)) {
                continue;
            }
            ++compared;
            QVERIFY2(maxNorm(estimate.row(0).transpose() - exact.tail(inputCount)) < 1e-5 * scale,
                     qPrintable(QString::number(round)));
            QVERIFY2(maxNorm(estimate.bottomRows(inputCount) - hessian) < 1e-5 * scale,
                     qPrintable(QString::number(round)));
        }
        QVERIFY2(compared > 1000, qPrintable(QString::number(compared)));
    }

    void blockTapeMatchesScalarTape() {
        std::mt19937 random(7);
        int defined = 0;
        int undefined = 0;
        for (int round = 0; round < 1500; ++round) {
            Graph graph;
            const NodeId output = randomExpression(graph, random, true);
            const ScalarTape tape(graph, {&output, 1}, inputCount);
            TapeMachine machine(tape);
            BlockTape block(graph, {&output, 1});
            Vector x = randomPoint(random);
            const Vector along = Vector::LinSpaced(round % 50 == 0 ? 601 : 19, -2.01, 2.03);
            Vector values(along.size());
            block.evaluateRow({along.data(), static_cast<std::size_t>(along.size())}, {x.data() + 1, 2},
                              std::array{values.data()});
            for (Index i = 0; i < along.size(); ++i) {
                const auto scalarAt = [&](double first) {
                    x[0] = first;
                    machine.moveTo(x);
                    return machine.value(0);
                };
                const double expected = scalarAt(along[i]);
                const double nearby = scalarAt(along[i] + 1e-9);
                if (std::isnan(expected) && std::isnan(nearby)) {
                    undefined += std::isnan(values[i]) ? 1 : 0;
                    QVERIFY2(std::isnan(values[i]), qPrintable(QString::number(round)));
                } else if (std::abs(nearby - expected) < 1e-6 && std::abs(expected) < 1e6) { // well conditioned
                    ++defined;
                    VERIFY_NEAR(values[i], expected, 1e-10 * (1.0 + std::abs(expected)));
                }
            }
        }
        QVERIFY(defined > 10000 && undefined > 2000);
    }

    void kinksFollowTheirBranch() {
        const ProblemPtr problem = problemOf("minimize max(x^2, sqrt(y)) + abs(x - 3) + min(x, y, 5)\nstart (2, 1)");
        Evaluator evaluator(*problem);
        // The branch sqrt(y) is not taken, so its infinite slope at y = 0 must not show.
        const Point point = evaluator.at(vectorOf({2, 0}));
        QCOMPARE(point.f, 5.0);
        QCOMPARE(point.gradient, vectorOf({3, 1}));
    }

    void aConeHasNoGradientAtItsTip() {
        const ProblemPtr problem = problemOf("minimize sqrt(x^2 + y^2)");
        Evaluator evaluator(*problem);
        QVERIFY(!evaluator.at(vectorOf({0, 0})).gradient.allFinite());
        VERIFY_CONTAINS(explainUndefined(*problem, vectorOf({0, 0})).value().clause, "sqrt(0) has no finite slope");
    }

    void namesANegativeBase() {
        const ProblemPtr problem = problemOf("minimize x^(1/3) + cbrt(x)");
        VERIFY_CONTAINS(explainUndefined(*problem, vectorOf({-8})).value().clause, "negative base");
        VERIFY_CONTAINS(explainUndefined(*problem, vectorOf({-8})).value().clause, "cbrt");
        VERIFY_NEAR(Evaluator(*problemOf("minimize cbrt(x)")).at(vectorOf({-8})).f, -2.0, 1e-15);
    }
};

INNERPATH_SUITE("expression", ExpressionTest)

} // namespace innerpath::testing

#include "expression_test.moc"
