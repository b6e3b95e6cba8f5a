#include "core/math/cholesky.h"
#include "core/math/damped_least_norm.h"
#include "core/math/least_squares.h"
#include "core/math/signed_least_squares.h"
#include "core/math/workspace.h"
#include "tests/support/suite.h"

#include <random>

namespace innerpath::testing {

class KernelsTest : public QObject {
    Q_OBJECT

    std::mt19937 m_random{24};

    /// Small whole numbers, so that sums are exact in any order. A third are 0.
    Matrix wholeNumbers(Index rows, Index columns) {
        return Matrix::NullaryExpr(
            rows, columns, [this] { return m_random() % 3 == 0 ? 0.0 : static_cast<double>(m_random() % 19) - 9.0; });
    }

private slots:
    void theDampedStepSolvesItsEquationsWithAndWithoutBounds() {
        DampedLeastNorm leastNorm;
        for (Index trial = 0; trial < 300; ++trial) {
            const Index size = 1 + trial % 5;
            const Index others = trial % 17;
            Matrix jacobian(others + 2 * size, size);
            jacobian << wholeNumbers(others, size), Matrix(wholeNumbers(size, 1).asDiagonal()),
                -2.0 * Matrix::Identity(size, size);
            const Vector diagonal = 0.1 * wholeNumbers(jacobian.rows(), 1).cwiseAbs();
            const Vector b = wholeNumbers(jacobian.rows(), 1);
            const double damping = trial % 2 == 0 ? 1.0 : 1e-4;
            const Vector scales = wholeNumbers(size, 1).cwiseAbs().cwiseMax(1.0);
            leastNorm.factor(jacobian, scales, diagonal, damping);
            Vector x;
            Vector y;
            leastNorm.solve(b, x, y);
            const Vector residual = b + jacobian * x + y;
            const Vector slopes = jacobian.transpose() * residual;
            QCOMPARE_LT(maxNorm(damping * x.cwiseQuotient(scales) + scales.cwiseProduct(slopes)), 1e-6);
            QCOMPARE_LT(maxNorm(damping * y + diagonal.cwiseAbs2().cwiseProduct(residual)), 1e-6);
        }
    }

    void signedLeastSquaresMeetsItsKktConditions() {
        for (Index trial = 0; trial < 2000; ++trial) {
            const Matrix columns = wholeNumbers(1 + trial % 5, 1 + trial % 7);
            const Vector target = wholeNumbers(columns.rows(), 1);
            std::vector<bool> isSigned(columns.cols());
            std::generate(isSigned.begin(), isSigned.end(), [this] { return m_random() % 4 != 0; });
            const Vector v = signedLeastSquares(columns, target, isSigned);
            const Vector slopes = columns.transpose() * Vector(columns * v - target);
            for (Index i = 0; i < v.size(); ++i) {
                QCOMPARE_LT(std::abs(isSigned[i] ? std::min(v[i], slopes[i]) : slopes[i]), 1e-7);
            }
        }
    }

    void aWorkspaceIsLentToOneUserAtATimeAndOnlySmallOnesAreKept() {
        struct Memory {
            int uses = 0;
        };
        ++Workspace<Memory>(3)->uses;
        const Workspace<Memory> first(3);
        QCOMPARE(first->uses, 1);
        QCOMPARE(Workspace<Memory>(3)->uses, 0);
        ++Workspace<Memory>(1000)->uses;
        QCOMPARE(Workspace<Memory>(1000)->uses, 0);
    }

    void choleskySolvesFromTheLowerTriangleAndRefusesWhatIsIndefinite() {
        for (Index size = 1; size <= 30; ++size) {
            const Matrix root = wholeNumbers(size, size % 2 == 0 ? 2 : size);
            const Matrix matrix = root * Matrix(root.transpose()) + Matrix::Identity(size, size);
            Matrix factors = matrix;
            factors.triangularView<Eigen::StrictlyUpper>().setConstant(notANumber);
            QVERIFY(factorByCholesky(factors, 0.0));
            const Vector target = wholeNumbers(size, 1);
            Vector solution = target;
            solveByCholesky(factors, solution);
            QVERIFY(maxNorm(Vector(matrix * solution - target)) < 1e-10);
            for (const double spoilt : {-1.0, notANumber}) {
                factors = matrix;
                factors(size - 1, size - 1) = spoilt;
                QVERIFY(!factorByCholesky(factors, 0.0));
            }
        }
    }

    void aRowSpaceCanBeReusedAtAnotherShape() {
        RowSpace space;
        for (Index size = 1; size <= 7; ++size) {
            for (const Index count : {Index{0}, size, Index{0}, size / 2, size + 1}) {
                const Matrix rows = wholeNumbers(count, size);
                space.factor(rows);
                const Matrix& basis = space.nullBasis();
                QVERIFY(maxNorm(Matrix(rows * basis)) < 1e-9);
                const Matrix projection = space.pseudoInverse() * rows;
                QVERIFY((projection + basis * Matrix(basis.transpose())).isIdentity(1e-9));
            }
        }
    }

    void normsNoticeWhatIsNotFinite() {
        for (Index place = 0; place < 5; ++place) {
            Vector values = Vector::Constant(5, -1e308);
            QVERIFY(maxNorm(values) == 1e308);
            values[place] = -infinity;
            QVERIFY(maxNorm(values) == infinity);
            values[place] = notANumber;
            QVERIFY(std::isnan(maxNorm(values)));
        }
    }
};

INNERPATH_SUITE("kernels", KernelsTest)

} // namespace innerpath::testing

#include "kernels_test.moc"
