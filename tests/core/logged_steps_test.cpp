#include "core/analysis/findings.h"
#include "core/math/decompositions.h"
#include "core/text/numbers.h"
#include "tests/support/problems.h"
#include "tests/support/suite.h"

#include <random>

namespace innerpath::testing {

/// A student's primal-dual code, which shares nothing with our methods. It can have one fault.
struct StudentSolver {
    double constraintHessians = 1.0; ///< their factor in ∇²L
    std::optional<std::pair<Index, Index>> wrongEntry = std::nullopt;
    bool hasDualStep = false; ///< of its own length
    bool resetsSlacks = false;
    double shift = 0.0;
    double longestStep = 1.0; ///< in the first iterations, as if a line search cut them
    int digits = 17;
    bool logsSensitivities = false; ///< whose sign differs between ≤ and ≥

    [[nodiscard]] Vector stepFrom(Evaluator& evaluator, const Vector& x, const Vector& s, const Vector& lambda,
                                  double mu) const {
        const Problem& problem = evaluator.problem();
        const Index n = problem.variableCount();
        const Index m = problem.constraintCount();
        Point at = evaluator.at(x);
        if (wrongEntry) {
            at.jacobian(wrongEntry->first, wrongEntry->second) *= 1.3;
        }
        Matrix hessian;
        evaluator.hessian(x, constraintHessians * lambda, hessian);
        Matrix matrix = Matrix::Zero(n + 2 * m, n + 2 * m); // for dₓ, d_λ and d_s
        matrix.topLeftCorner(n, n) = hessian + shift * Matrix::Identity(n, n);
        matrix.block(0, n, n, m) = -at.jacobian.transpose();
        matrix.block(n, 0, m, n) = at.jacobian;
        Vector right(n + 2 * m);
        right << -at.lagrangianGradient(lambda), s - at.c, Vector::Zero(m);
        for (Index i = 0; i < m; ++i) {
            const bool hasSlack = !problem.constraints[i].isEquality;
            matrix(n + i, n + m + i) = -1.0;
            matrix(n + m + i, n + i) = s[i];
            matrix(n + m + i, n + m + i) = hasSlack ? lambda[i] : 1.0;
            right[n + m + i] = hasSlack ? mu - s[i] * lambda[i] : 0.0;
        }
        PivotedLu factors;
        factors.factor(matrix);
        return factors.solve(right);
    }

    [[nodiscard]] std::string logOf(const Problem& problem) const {
        Evaluator evaluator(problem);
        const Index n = problem.variableCount();
        const Index m = problem.constraintCount();
        Vector x = problem.start;
        Vector s = Vector::Zero(m);
        Vector lambda = Vector::Constant(m, 0.5);
        s(problem.inequalities) = evaluator.at(x).c(problem.inequalities).cwiseMax(0.7);
        std::string log = "k,mu,alpha";
        for (Index j = 0; j < n + m; ++j) {
            log += j < n ? "," + problem.variables[j] : ",lambda" + std::to_string(j - n + 1);
        }
        double mu = 0.5;
        for (int k = 0; k < 14 && x.allFinite(); ++k, mu *= 0.4) {
            const Vector step = stepFrom(evaluator, x, s, lambda, mu);
            double alpha = k < 3 ? longestStep : 1.0;
            double dualAlpha = 1.0;
            for (const Index i : problem.inequalities) {
                alpha = step[n + m + i] < 0.0 ? std::min(alpha, -0.99 * s[i] / step[n + m + i]) : alpha;
                dualAlpha = step[n + i] < 0.0 ? std::min(dualAlpha, -0.99 * lambda[i] / step[n + i]) : dualAlpha;
            }
            alpha = hasDualStep ? alpha : std::min(alpha, dualAlpha);
            log += "\n" + std::to_string(k) + "," + formatNumber(mu, digits) + "," + formatNumber(alpha, digits);
            for (Index j = 0; j < n + m; ++j) {
                const double sign = j >= n && logsSensitivities && problem.constraints[j - n].isLess ? -1.0 : 1.0;
                log += "," + formatNumber(j < n ? x[j] : sign * lambda[j - n], digits);
            }
            x += alpha * step.head(n);
            lambda += (hasDualStep ? dualAlpha : alpha) * step.segment(n, m);
            s += alpha * step.tail(m);
            for (const Index i : resetsSlacks ? problem.inequalities : IndexList()) {
                s[i] = std::max(s[i], evaluator.at(x).c[i]);
            }
        }
        return log + "\n";
    }
};

class LoggedStepsTest : public QObject {
    Q_OBJECT

    /// Empty if there is none.
    static std::string mismatchIn(const std::string& problem, const std::string& log) {
        const std::vector<Finding> findings = diagnose(*runOfLog(problem, log));
        const auto found = std::ranges::find(findings, "newton-mismatch", &Finding::kind);
        return found == findings.end() ? "" : found->message;
    }

    static std::string mismatchOf(const std::string& problem, const StudentSolver& solver) {
        return mismatchIn(problem, solver.logOf(*problemOf(problem)));
    }

private slots:
    void eachKeptLogGetsItsOwnSlip() {
        const auto mismatch = [](const std::string& fault) {
            return mismatchIn(fileText(sourcePath("tests/data/logs/hs071.nlp")),
                              fileText(sourcePath("tests/data/logs/hs071-" + fault + ".csv")));
        };
        QCOMPARE(mismatch("correct"), "");
        VERIFY_CONTAINS(mismatch("no-constraint-hessians"), "the constraints' Hessians are left out");
        VERIFY_CONTAINS(mismatch("hessian-sign"), "the constraints' Hessians enter ∇²L with the wrong sign");
        VERIFY_CONTAINS(mismatch("wrong-jacobian"), "has another value in the Jacobian");
    }

    void noCorrectCodeIsAccused() {
        std::mt19937 random(5);
        for (const std::string& name : problemNames("hs")) {
            for (int trial = 0; trial < 4; ++trial) {
                const StudentSolver solver{.hasDualStep = random() % 2 == 0,
                                           .resetsSlacks = random() % 2 == 0,
                                           .shift = random() % 2 == 0 ? 0.0 : 0.8,
                                           .longestStep = random() % 2 == 0 ? 1.0 : 0.5,
                                           .digits = std::array{17, 8, 6, 4}[trial],
                                           .logsSensitivities = trial == 1};
                const std::string message = mismatchOf(name, solver);
                QVERIFY2(message.empty(),
                         qPrintable(QStringLiteral("%1, %2 digits: ").arg(asQString(name)).arg(solver.digits) +
                                    asQString(message)));
            }
        }
    }

    void aFaultIsNamedAndNoOther() {
        for (const char* name : {"hs043", "hs078"}) {
            for (const bool hasDualStep : {false, true}) {
                VERIFY_CONTAINS(mismatchOf(name, {.constraintHessians = 0.0, .hasDualStep = hasDualStep}),
                                "are left out");
                VERIFY_CONTAINS(mismatchOf(name, {.constraintHessians = -1.0, .hasDualStep = hasDualStep}),
                                "wrong sign");
                const std::string message = mismatchOf(name, {.wrongEntry = {{0, 1}}, .hasDualStep = hasDualStep});
                VERIFY_CONTAINS(message, problemOf(name)->variables[1] + " ");
                QVERIFY2(message.find("Hessians") == std::string::npos, message.c_str());
            }
        }
    }
};

INNERPATH_SUITE("logged_steps", LoggedStepsTest)

} // namespace innerpath::testing

#include "logged_steps_test.moc"
