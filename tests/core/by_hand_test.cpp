#include "core/analysis/cursor.h"
#include "core/run/narration.h"
#include "tests/support/problems.h"
#include "tests/support/suite.h"

#include <Eigen/LU>
#include <QRegularExpression>

namespace innerpath::testing {

/// One iteration of each method, redone from the numbers that its formulas print. They have four digits.
class ByHandTest : public QObject {
    Q_OBJECT

    /// The printed formulas of one iteration, without their markup.
    class Panel {
    public:
        Panel(const std::string& problem, const std::string& method, Index k) : m_run(runOf(problem, method)), m_k(k) {}

        /// The last value on the first line of a step that begins like this: a number, a column or a matrix.
        [[nodiscard]] Matrix matrix(const char* step, const QString& beginning, qsizetype fromEnd = 1) const {
            static const QRegularExpression symbol(R"(\{\\symbol\{\d+\}\{((?:[^{}]|\{(?1)\})*)\}\})");
            static const QRegularExpression value(R"(\\value\{((?:[^{}]|\{(?1)\})*)\})");
            for (const Formula& formula : formulasOf(*m_run, m_k, *phaseAt(*m_run, atStep(*m_run, m_k, step)))) {
                const QString line = asQString(formula.tex).replace("{\\bold{x}}", "x").replace(symbol, "\\1");
                QStringList values;
                for (const QRegularExpressionMatch& match : value.globalMatch(line)) {
                    values << match.captured(1);
                }
                if (line.startsWith(beginning) && values.size() >= fromEnd) {
                    return parsed(values[values.size() - fromEnd]);
                }
            }
            throw std::runtime_error(std::string(step) + " shows no " + beginning.toStdString());
        }
        [[nodiscard]] Vector vector(const char* step, const QString& beginning, qsizetype fromEnd = 1) const {
            return matrix(step, beginning, fromEnd).reshaped();
        }
        [[nodiscard]] double number(const char* step, const QString& beginning, qsizetype fromEnd = 1) const {
            return matrix(step, beginning, fromEnd)(0, 0);
        }
        [[nodiscard]] const Iterate& iterate(Index ahead = 0) const { return m_run->iterates[m_k + ahead]; }

    private:
        static Matrix parsed(QString text) {
            static const QRegularExpression markup(R"(\\matrix|[{}()])");
            const QStringList rows = text.replace("·10^", "e").remove(markup).replace(',', ';').split(';');
            Matrix result(rows.size(), rows[0].count('&') + 1);
            for (Index i = 0; i < result.size(); ++i) {
                result(i / result.cols(), i % result.cols()) =
                    rows[i / result.cols()].split('&')[i % result.cols()].toDouble();
            }
            return result;
        }

        RunPtr m_run;
        Index m_k;
    };

    static bool agrees(const Matrix& byHand, const Matrix& shown) {
        return byHand.size() == shown.size() && maxNorm(byHand - shown) <= 4e-3 * maxNorm(shown);
    }
    static bool agrees(double byHand, double shown) { return std::abs(byHand - shown) <= 4e-3 * std::abs(shown); }
    static Vector solved(const Matrix& matrix, const Vector& right) { return matrix.partialPivLu().solve(right); }

    /// Hu − Bᵀv = a, Bu + d∘v = b, as one vector.
    static Vector solvedSystem(const Matrix& h, const Matrix& b, const Vector& d, const Vector& first,
                               const Vector& second) {
        Matrix whole(first.size() + second.size(), first.size() + second.size());
        whole << h, -b.transpose(), b, Matrix(d.asDiagonal());
        Vector right(whole.rows());
        right << first, second;
        return solved(whole, right);
    }

private slots:
    // In the mixed problem, constraint 1 is the equality and constraint 2 the inequality.
    void nullSpace() {
        const Panel panel("minimize 90*((a - 2)^2 + (b - 1)^2)\na^2 + b^2 = 2\nb >= 0\nstart (3, 0.25)", "null-space",
                          0);
        const Matrix j = panel.matrix("range", "J =");
        const Vector r = panel.vector("range", "r =");
        const Vector y = panel.vector("range", "Y =");
        const Matrix d2 = panel.vector("range", "D =").cwiseAbs2().asDiagonal();
        Matrix normal = j * d2 * j.transpose();
        normal.diagonal().array() += y.array().square() + panel.number("range", "v =") * r.norm();
        const Vector v = -solved(normal, r);
        const Vector px = d2 * j.transpose() * v;
        const Vector py = y.cwiseAbs2().cwiseProduct(v);
        QVERIFY(agrees(px, panel.vector("range", "p_x")));
        QVERIFY(agrees(py, panel.vector("range", "p_y")));

        const double mu = panel.number("barrier", "μ:");
        const Vector sigma = panel.vector("hessian", "Σ");
        const Matrix b = panel.matrix("hessian", "B =") + panel.number("hessian", "δ", 2) * Matrix::Identity(2, 2);
        const Matrix w = b + j.transpose() * sigma.asDiagonal() * j;
        const Vector z = panel.vector("hessian", "Z");
        const Vector centring = vectorOf({0, mu / y[1]});
        const Vector gradient = panel.vector("null", "∇F");
        const Vector t =
            -z * z.dot(gradient + b * px + j.transpose() * (centring - sigma.cwiseProduct(py))) / z.dot(w * z);
        const double dy = py[1] - j.row(1).dot(t);
        const double slope = gradient.dot(px + t) - centring[1] * dy;
        QVERIFY(agrees(t, panel.vector("null", "t =")));
        QVERIFY(agrees(slope, panel.number("penalty", "\\text{slope}")));
        QVERIFY(agrees(0.5 * t.dot(w * t), panel.number("penalty", "\\text{curv}")));
        QVERIFY(agrees(mu / y[1] - sigma[1] * dy, panel.vector("null", "u\u0302 = \\value")[1]));
        QVERIFY(agrees(panel.iterate().x() + panel.iterate().alpha * (px + t), panel.iterate(1).x()));
    }

    void textbook() {
        const Panel panel(mixedProblem, "textbook", 0);
        const Matrix j = panel.matrix("hessian", "J =");
        const Vector r = panel.vector("barrier", "r =");
        const Vector sigma = panel.vector("hessian", "Σ");
        const Matrix h = panel.matrix("hessian", "H =") + panel.number("hessian", "δ") * Matrix::Identity(2, 2);
        const Vector z = panel.vector("hessian", "Z");
        const Vector p = -j.row(0).transpose() * r[0] / j.row(0).squaredNorm();
        const Vector centring = vectorOf({0, panel.number("barrier", "μ:") / panel.vector("barrier", "s =", 2)[1]});
        const Vector b =
            panel.vector("newton", "∇f") + h * p - j.transpose() * (centring - sigma.cwiseProduct(r + j * p));
        const Vector dx = p - z * z.dot(b) / z.dot((h + j.transpose() * sigma.asDiagonal() * j) * z);
        QVERIFY(agrees(panel.iterate().x() + panel.iterate().alpha * dx, panel.iterate(1).x()));

        // The block system gives the same step: dₓ, d_s, and those of the equality's and the inequality's multipliers.
        const Vector whole = solved(panel.matrix("hessian", "\\text{matrix}"), panel.vector("hessian", "\\text{right"));
        QVERIFY(agrees(whole.head(2), dx));
        QVERIFY(agrees(whole[2], r[1] + j.row(1).dot(dx)));
        QVERIFY(agrees(panel.iterate().multipliers + whole.tail(2), panel.vector("newton", "λ̂ = \\value")));

        // Once μ is small, the fraction in use is 1 − μ and not the parameter τ.
        const Panel late("min x s.t. x >= 0\nstart (1)", "textbook mu0=1e-3", 0);
        const double leftOver = late.number("boundary", "τ_k");
        QVERIFY(agrees(leftOver, late.number("barrier", "μ:")));
        QVERIFY(leftOver < 0.01);
    }

    void quasiNewton() {
        const Panel panel(mixedProblem, "quasi-newton", 1);
        const Matrix a = panel.matrix("newton", "A =");
        const Matrix c = panel.matrix("newton", "C =");
        const double t = panel.vector("test", "t =", 2)[1];
        const double z = panel.vector("test", "t =")[1];
        Matrix whole = Matrix::Zero(6, 6);
        whole.topLeftCorner(2, 2) = panel.matrix("newton", "G =");
        whole.block(0, 3, 3, 3) << -a.transpose(), -c.transpose();
        whole.block(3, 0, 3, 3) << a, z * c;
        whole(5, 5) = t;
        Vector right(6);
        right << -panel.vector("newton", "∇_v"), -panel.vector("newton", "g ="), panel.number("barrier", "μ =") - t * z;
        const Vector p = panel.number("primal-step", "α_x") * solved(whole, right).head(2);
        QVERIFY(agrees(panel.iterate().x() + p, panel.iterate(1).x()));
        QVERIFY(agrees(panel.matrix("secant", "G =") * panel.vector("secant", "p ="), panel.vector("secant", "q =")));
    }

    void theOneSidedMethods() {
        for (const auto& [method, matrix, direction] :
             {std::tuple("mayne-polak", "W =", "Δx = "), std::tuple("qp-free", "H =", "d = ")}) {
            const Panel panel(mixedProblem, method, 1);
            const Matrix b = panel.matrix("newton", "B =").reshaped(Eigen::AutoSize, 2);
            const Vector diagonal = panel.vector("newton", "z = ").cwiseQuotient(panel.vector("newton", "z = ", 2));
            const Vector step =
                solvedSystem(panel.matrix("newton", matrix), b, diagonal.head(b.rows()),
                             -panel.vector("newton", "∇f_ρ"), panel.vector("tilt", "q_j").head(b.rows()))
                    .head(2);
            QVERIFY2(agrees(step, panel.vector("tilt", direction)), method);
        }
    }

    void theClassicalMethods() {
        for (const char* method : {"barrier", "augmented-lagrangian"}) {
            const Panel panel("minimize (a - 2)^2 + (b - 1)^2\na^2 + b^2 = 2\nb <= 0.5\nstart (1.5, 0.25)", method, 0);
            const Iterate& iterate = panel.iterate();
            const Vector c = panel.vector("newton", "c =");
            const bool isBarrier = std::string_view(method) == "barrier";
            const double rho = isBarrier ? 1.0 : 10.0; // the first of each, with μ = 1
            const Vector estimate = vectorOf({-rho * c[0], isBarrier ? 1.0 / c[1] : 0.0});
            const Vector stiffness = vectorOf({rho, estimate[1] / c[1]});
            const Matrix j = panel.matrix("newton", "J =");
            const Matrix w = panel.matrix("newton", "H =") + j.transpose() * stiffness.asDiagonal() * j;
            QVERIFY2(agrees(w, panel.matrix("newton", "W =")), method);
            const Vector d = -solved(w, vectorOf({-1, -1.5}) - j.transpose() * estimate);
            QVERIFY2(agrees(iterate.alpha * d, panel.iterate(1).x() - iterate.x()), method);
        }
    }

    void bfgsShift() {
        const Panel panel(outsideDiscProblem, "bfgs-shift", 0);
        const double c = panel.number("direction", "c =", 2);
        const double lambda = panel.number("direction", "c =");
        const double w = c + panel.number("direction", "w =", 2);
        const Vector solution =
            solvedSystem(panel.matrix("direction", "M ="), panel.matrix("direction", "A ="), vectorOf({w / lambda}),
                         -panel.vector("direction", "∇L"),
                         vectorOf({panel.number("barrier", "μ:") / lambda - c - panel.number("direction", "w =")}));
        QVERIFY(agrees(std::abs(lambda + solution[2]) + 1.0, panel.number("penalty", "σ^*")));
        QVERIFY(agrees(panel.iterate().x() + panel.iterate().alpha * solution.head(2), panel.iterate(1).x()));
    }
};

INNERPATH_SUITE("by_hand", ByHandTest)

} // namespace innerpath::testing

#include "by_hand_test.moc"
