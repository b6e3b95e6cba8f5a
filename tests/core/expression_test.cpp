#include "core/expression/block_tape.h"
#include "core/expression/scalar_tape.h"
#include "tests/support/problems.h"
#include "tests/support/suite.h"

#include <bit>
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
            const bool isKink = hasKink(op) || op == Op::WherePositive;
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

    static bool hasSameBits(const Matrix& left, const Matrix& right) {
        return std::ranges::equal(
            std::span(left.data(), left.size()), std::span(right.data(), right.size()), [](double a, double b) {
                return std::isnan(a) ? std::isnan(b) : a == b && std::signbit(a) == std::signbit(b);
            });
    }

    /// Of a compiled tape and of one that only sweeps. Returns whether the derivatives are finite.
    static std::optional<bool> agreedFiniteness(const ScalarTape& compiled, const ScalarTape& plain, const Vector& x,
                                                const Vector& weights) {
        std::array<Vector, 2> gradients;
        std::array<Matrix, 2> jacobians;
        std::array<Matrix, 2> hessians;
        std::array<int, 2> finiteCounts{};
        for (std::size_t i = 0; i < 2; ++i) {
            TapeMachine machine(i == 0 ? compiled : plain);
            machine.moveTo(x);
            finiteCounts[i] = (machine.gradients(gradients[i], jacobians[i]) ? 1 : 0) +
                              (machine.hessian(weights, hessians[i]) ? 2 : 0);
        }
        const bool agree = finiteCounts[0] == finiteCounts[1] && hasSameBits(gradients[0], gradients[1]) &&
                           hasSameBits(jacobians[0], jacobians[1]) && hasSameBits(hessians[0], hessians[1]);
        return agree ? std::optional(finiteCounts[0] == 3) : std::nullopt;
    }

private slots:
    void compiledDerivativesAreThoseOfTheSweepsBitForBit() {
        std::mt19937 random(20261224);
        int finite = 0;
        constexpr int rounds = 6000;
        for (int round = 0; round < rounds; ++round) {
            Graph graph;
            const std::array outputs = {randomExpression(graph, random, true), randomExpression(graph, random, false),
                                        round % 2 == 0 ? graph.input(1) : graph.constant(2.0)};
            const ScalarTape plain(graph, outputs, inputCount);
            ScalarTape compiled = plain;
            compiled.compileDerivatives();
            QVERIFY(compiled.isCompiled());
            // Whole numbers hit kinks, poles and the edges of domains.
            const Vector x = round % 3 == 0 ? Vector(randomPoint(random).array().round()) : randomPoint(random);
            const std::optional<bool> isFinite =
                agreedFiniteness(compiled, plain, x, vectorOf({1.0, round % 5 == 0 ? 0.0 : -0.6, 2.0}));
            QVERIFY2(isFinite.has_value(), qPrintable(QString::number(round)));
            finite += isFinite == true ? 1 : 0;
        }
        QVERIFY2(finite > 1000, qPrintable(QString::number(finite)));
        QVERIFY2(finite < rounds - 1000, qPrintable(QString::number(finite)));
    }

    void soAreThoseOfEveryProblem() {
        std::vector<std::string> names = problemNames("hs");
        names.push_back(chainedRosenbrock(100));
        for (const std::string& name : names) {
            const ProblemPtr problem = problemOf(name);
            const ScalarTape plain(problem->graph, problem->functionNodes(), problem->variableCount());
            QVERIFY2(problem->tape.isCompiled(), name.c_str());
            QVERIFY2(agreedFiniteness(problem->tape, plain, problem->start,
                                      Vector::LinSpaced(plain.outputCount(), -0.7, 1.9)),
                     name.c_str());
        }
    }

    void movingOneVariableGivesTheValuesOfAFreshEvaluation() {
        const ProblemPtr problem = problemOf(chainedRosenbrock(20));
        Evaluator reused(*problem);
        Vector x = problem->start;
        std::mt19937 random(5);
        for (int move = 0; move < 200; ++move) {
            x[move / 3 % 20] = randomPoint(random)[0];
            x[19] += move % 7 == 0 ? 0.1 : 0.0;
            const Point point = reused.at(x);
            const Point fresh = Evaluator(*problem).at(x);
            QVERIFY(point.f == fresh.f);
            QVERIFY(point.c == fresh.c);
            QVERIFY(point.gradient == fresh.gradient);
        }
    }

    void aTapeWithTooManyTermsStillHasDerivatives() {
        constexpr int size = 400;
        Graph graph;
        NodeId sum = graph.constant(0.0);
        for (int j = 0; j < size; ++j) {
            sum = graph.apply(Op::Add, sum, graph.apply(Op::Square, graph.input(j)));
        }
        const NodeId output = graph.apply(Op::Square, sum);
        ScalarTape tape(graph, {&output, 1}, size);
        tape.compileDerivatives();
        QVERIFY(!tape.isCompiled());
        TapeMachine machine(tape);
        machine.moveTo(Vector::Ones(size));
        Matrix hessian;
        QVERIFY(machine.hessian(vectorOf({1.0}), hessian));
        QVERIFY(hessian == Matrix::Constant(size, size, 8.0) + 4.0 * size * Matrix::Identity(size, size));
    }

    void theLogarithmOfPicturesIsRightForEveryDouble() {
        using Limits = std::numeric_limits<double>;
        std::vector<double> arguments = {0.0,       -0.0,       -1.0,          1.0,           infinity,
                                         -infinity, notANumber, Limits::max(), Limits::min(), Limits::denorm_min()};
        std::mt19937_64 random(3);
        for (int i = 0; i < 20000; ++i) {
            arguments.push_back(std::bit_cast<double>(random()));
            arguments.push_back(1.0 + std::ldexp(static_cast<double>(random() % 2001) / 1000.0 - 1.0, -(i % 50)));
        }
        std::vector<double> values(arguments.size());
        Graph graph;
        const NodeId logarithm = graph.apply(Op::Log, graph.input(0));
        BlockTape(graph, {&logarithm, 1}).evaluateRow(arguments, {}, std::array{values.data()});
        for (std::size_t i = 0; i < values.size(); ++i) {
            const double expected = std::log(arguments[i]);
            QVERIFY2(std::isnan(expected) ? std::isnan(values[i])
                                          : values[i] == expected || std::abs(values[i] - expected) <=
                                                                         3.0 * machineEpsilon * std::abs(expected),
                     qPrintable(QString::number(arguments[i], 'g', 17)));
        }
    }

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
        QVERIFY(defined > 10000);
        QVERIFY(undefined > 2000);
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
