#include "core/problem/evaluator.h"
#include "core/proof/interval_evaluator.h"
#include "tests/support/problems.h"
#include "tests/support/suite.h"

#include <numbers>
#include <random>

#ifdef INNERPATH_HAS_MPFI
#include "tests/support/precise.h"
#endif

namespace innerpath::testing {

/// Seeded operands of all sizes, with many on the edges of the operations' domains.
class OperandSource {
public:
    double number() {
        constexpr double pi = std::numbers::pi;
        constexpr double largest = std::numeric_limits<double>::max();
        constexpr std::array edges = {0.0,      1.0,      2.0,   3.0,   0.5,    pi / 2, pi,
                                      1.5 * pi, 1e6 * pi, 709.8, 745.2, 5e-324, 1e-308, largest};
        double size = std::pow(10.0, between(-2.0, 1.5));
        if (const std::size_t kind = m_random() % 8; kind < 3) {
            size = edges[m_random() % edges.size()];
            size = kind == 0 ? std::nextafter(size, m_random() % 2 == 0 ? 0.0 : largest) : size;
        } else if (kind == 3) {
            size = std::pow(10.0, between(-300.0, 300.0));
        }
        return m_random() % 2 == 0 ? size : -size;
    }

    Enclosure enclosure() {
        const double first = number();
        switch (m_random() % 8) {
        case 0:
        case 1: return Enclosure::of(first);
        case 2: return m_random() % 2 == 0 ? Enclosure{first, infinity} : Enclosure{-infinity, first};
        case 3:
        case 4: return hull(Enclosure::of(first), Enclosure::of(first * (1.0 - std::pow(10.0, between(-15.0, 0.0)))));
        default: return hull(Enclosure::of(first), Enclosure::of(number()));
        }
    }

    Enclosure secondOperand(Op op) {
        const bool isWhole = op == Op::IntegerPower || (op == Op::Power && m_random() % 4 == 0);
        return isWhole ? Enclosure::of(static_cast<double>(m_random() % 41) - 8.0) : enclosure();
    }

    /// An end, a point between them, or 0.
    double pointIn(const Enclosure& range) {
        const double fraction = between(0.0, 1.0);
        const std::array choices = {range.lower, range.upper, (1.0 - fraction) * range.lower + fraction * range.upper,
                                    0.0};
        const double point = choices[m_random() % choices.size()];
        return std::clamp(std::isfinite(point) ? point : number(), range.lower, range.upper);
    }

private:
    double between(double least, double most) { return std::uniform_real_distribution(least, most)(m_random); }

    std::mt19937 m_random{1969};
};

/// Interval arithmetic, against MPFI where that is installed.
class EnclosureTest : public QObject {
    Q_OBJECT

    static void addOperations() {
        QTest::addColumn<int>("code");
        for (int code = static_cast<int>(Op::Add); code <= static_cast<int>(Op::Abs); ++code) {
            QTest::addRow("%d %s", code, std::string(functionName(static_cast<Op>(code))).c_str()) << code;
        }
    }

    static QByteArray describe(std::initializer_list<Enclosure> enclosures) {
        QString text;
        for (const Enclosure& each : enclosures) {
            text += QStringLiteral("[%1, %2] ").arg(each.lower, 0, 'g', 17).arg(each.upper, 0, 'g', 17);
        }
        return text.toUtf8();
    }

private slots:
#ifdef INNERPATH_HAS_MPFI
    void eachValueIsEnclosed_data() {
        addOperations();
    }
    void eachValueIsEnclosed() {
        QFETCH(const int, code);
        const Op op = static_cast<Op>(code);
        OperandSource source;
        int defined = 0;
        for (int trial = 0; trial < 4000; ++trial) {
            const Enclosure a = source.enclosure();
            const Enclosure b = source.secondOperand(op);
            const Enclosure value = encloseOperation(op, a, b);
            const Enclosure x = Enclosure::of(source.pointIn(a));
            const Enclosure y = Enclosure::of(source.pointIn(b));
            const std::optional<Precise> truth = applyPrecisely(op, Precise(x.lower), Precise(y.lower));
            QVERIFY2(truth ? truth->mayLieIn(value) : regularityOf(op, a, b) == Regularity::Unknown,
                     describe({a, b, x, y, value}));
            if (truth) { // and at a point, little else is
                ++defined;
                const Enclosure tight = encloseOperation(op, x, y);
                QVERIFY2(tight.maxAbs() > 1e300 || tight.upper - tight.lower <= 1e-14 * tight.maxAbs() + 1e-300 ||
                             (op == Op::Divide && std::abs(y.lower) < 1e-300) ||
                             (op == Op::Power && std::abs(y.lower) >= 0x1p52),
                         describe({x, y, tight}));
            }
        }
        QVERIFY(defined > 1000);
    }

    void eachDerivativeIsEnclosed_data() {
        addOperations();
    }
    /// The truth is a central difference of 1,200 bits, which shares no formula with the code.
    void eachDerivativeIsEnclosed() {
        QFETCH(const int, code);
        const Op op = static_cast<Op>(code);
        OperandSource source;
        int checked = 0;
        for (int trial = 0; trial < 10000 && checked < 300; ++trial) {
            const Enclosure a = source.enclosure();
            const Enclosure b = source.secondOperand(op);
            const Enclosure value = encloseOperation(op, a, b);
            const double x = source.pointIn(a);
            const double y = source.pointIn(b);
            const auto isModest = [](double number) {
                return number == 0.0 || std::abs(std::log10(std::abs(number))) < 20.0;
            };
            if (regularityOf(op, Enclosure::of(x), Enclosure::of(y)) != Regularity::Smooth || !isModest(x) ||
                !isModest(y) || !(std::abs(applyOperation(op, x, y)) < 1e20)) {
                continue;
            }
            ++checked;
            const EnclosedPartials ours = enclosePartials(op, a, b, value);
            const bool hasSecond = op < Op::Negate && op != Op::IntegerPower && (op != Op::Power || a.lower > 0.0);
            for (const auto& [partial, inA, inB] :
                 {std::tuple(ours.a, 1, 0), std::tuple(ours.aa, 2, 0), std::tuple(ours.b, 0, 1),
                  std::tuple(ours.ab, 1, 1), std::tuple(ours.bb, 0, 2)}) {
                QVERIFY2((inB > 0 && !hasSecond) ||
                             differencePrecisely(op, x, y, inA, inB).mayLieIn(partial + Enclosure{-1e-100, 1e-100}),
                         describe({a, b, Enclosure::of(x), Enclosure::of(y), partial}));
            }
        }
        QCOMPARE(checked, 300);
    }
#endif

    void aProblemsFunctionsAndDerivativesAreEnclosed() {
        std::mt19937 random(2);
        int smooth = 0;
        for (const std::string& name : allProblemNames()) {
            const ProblemPtr problem = problemOf(name);
            const Index count = problem->variableCount();
            const auto randomVector = [&random](Index size) {
                return Vector(
                    Vector::NullaryExpr(size, [&] { return std::uniform_real_distribution(-1.0, 1.0)(random); }));
            };
            const Vector radii = 1e-6 * problem->start.cwiseAbs().cwiseMax(1e-3);
            const Vector multipliers = randomVector(problem->constraintCount());
            Enclosures box;
            for (Index j = 0; j < count; ++j) {
                box.push_back({problem->start[j] - radii[j], problem->start[j] + radii[j]});
            }
            Enclosures weights = {Enclosure::of(1.0)};
            std::ranges::transform(Vector(-multipliers), std::back_inserter(weights), Enclosure::of);
            IntervalEvaluator intervals(problem->tape);
            intervals.moveTo(box);
            bool isSmooth = true;
            for (Index i = 0; i < std::ssize(weights); ++i) {
                isSmooth = isSmooth && intervals.regularity(i) == Regularity::Smooth;
            }
            Evaluator evaluator(*problem);
            Point point;
            point.x = problem->start + 0.9 * radii.cwiseProduct(randomVector(count));
            Matrix hessian;
            if (!isSmooth || !evaluator.complete(point) || !evaluator.hessian(point.x, multipliers, hessian)) {
                continue;
            }
            ++smooth;
            const auto holds = [](const Enclosure& enclosure, double value) { // which has its own rounding
                const double slack = 1e-12 * std::abs(value);
                return enclosure.lower <= value + slack && value - slack <= enclosure.upper && enclosure.isBounded();
            };
            const EnclosureMatrix jacobian = intervals.jacobian();
            const EnclosureMatrix enclosedHessian = intervals.hessian(weights);
            const Enclosures gradient = intervals.gradient(weights);
            bool isEnclosed = holds(intervals.value(0), point.f);
            for (Index j = 0; j < count; ++j) {
                isEnclosed = isEnclosed && holds(gradient[j], point.lagrangianGradient(multipliers)[j]) &&
                             holds(jacobian(0, j), point.gradient[j]);
                for (Index i = 0; i < count; ++i) {
                    isEnclosed = isEnclosed && holds(enclosedHessian(i, j), hessian(i, j));
                }
                for (Index i = 0; i < point.c.size(); ++i) {
                    isEnclosed = isEnclosed && holds(intervals.value(i + 1), point.c[i]) &&
                                 holds(jacobian(i + 1, j), point.jacobian(i, j));
                }
            }
            QVERIFY2(isEnclosed, name.c_str());
        }
        QVERIFY(smooth > 90);
    }

    void aTypedDecimalIsEnclosedThoughItIsNoDouble() {
        const ProblemPtr problem = problemOf("min 3*(x*0.1) - 0.3");
        IntervalEvaluator intervals(problem->tape);
        intervals.moveTo(vectorOf({1.0}));
        QVERIFY(intervals.value(0).contains(0.0));
        QVERIFY(intervals.value(0).maxAbs() < 1e-14);
    }
};

INNERPATH_SUITE("enclosure", EnclosureTest)

} // namespace innerpath::testing

#include "enclosure_test.moc"
