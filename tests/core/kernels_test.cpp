#include "core/math/cholesky.h"
#include "core/math/least_squares.h"
#include "core/math/small_kernels.h"
#include "tests/support/suite.h"

#include <random>

namespace innerpath::testing {

/// The loops that stand in for Eigen, at each size that has a path of its own.
class KernelsTest : public QObject {
    Q_OBJECT

    std::mt19937 m_random{24};

    /// Small whole numbers, so that sums are exact in any order. A third are 0.
    Matrix wholeNumbers(Index rows, Index columns) {
        return Matrix::NullaryExpr(
            rows, columns, [this] { return m_random() % 3 == 0 ? 0.0 : static_cast<double>(m_random() % 19) - 9.0; });
    }

private slots:
    void productsAreEigens() {
        Matrix result;
        for (Index rows = 0; rows <= 18; ++rows) {
            for (Index inner = 1; inner <= 14; ++inner) {
                const Matrix a = wholeNumbers(rows, inner);
                const Matrix b = wholeNumbers(inner, 3);
                const Matrix transposed = a.transpose();
                const Vector perRow = wholeNumbers(rows, 1);
                const Vector perColumn = b.col(0);
                const Matrix product = a * b;
                multiply(a, b, result);
                QVERIFY(result == product);
                multiplyTransposed(transposed, b, result);
                QVERIFY(result == product);
                multiplyByOwnTranspose(a, result);
                QVERIFY(result == a * transposed);
                sumWeightedSquares(a, perRow, result);
                QVERIFY(result == transposed * Matrix(perRow.asDiagonal() * a));
                scaleRows(perRow, a, result, -1.0);
                QVERIFY(result == -(perRow.asDiagonal() * a));
                scaleColumns(a, perColumn, result);
                QVERIFY(result == a * perColumn.asDiagonal());
                QVERIFY(Vector(transposeTimes(a, perRow)) == transposed * perRow);
            }
        }
    }

    void productsWithManyBoundsAreEigens() {
        for (Index size = 24; size < 29; ++size) {
            Matrix jacobian(2 * size + 1, size);
            jacobian << wholeNumbers(1, size), Matrix::Identity(size, size), -2.0 * Matrix::Identity(size, size);
            const Matrix transposed = jacobian.transpose();
            Matrix result;
            multiplyByOwnTranspose(jacobian, result);
            QVERIFY(result == jacobian * transposed);
            Vector weights = wholeNumbers(jacobian.rows(), 1);
            sumWeightedSquares(jacobian, weights, result);
            QVERIFY(result == transposed * Matrix(weights.asDiagonal() * jacobian));
            jacobian.row(3).setZero();
            weights[3] = infinity;
            sumWeightedSquares(jacobian, weights, result);
            QVERIFY(result.array().isNaN().all());
        }
    }

    void choleskySolvesFromTheUpperTriangleAndRefusesWhatIsIndefinite() {
        for (Index size = 1; size <= 30; ++size) {
            const Matrix root = wholeNumbers(size, size % 2 == 0 ? 2 : size);
            const Matrix matrix = root * Matrix(root.transpose()) + Matrix::Identity(size, size);
            Matrix factors = matrix;
            factors.triangularView<Eigen::StrictlyLower>().setConstant(notANumber);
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
            QVERIFY(isAllFinite(values) && maxNorm(values) == 1e308);
            values[place] = -infinity;
            QVERIFY(!isAllFinite(values) && maxNorm(values) == infinity);
            values[place] = notANumber;
            QVERIFY(!isAllFinite(values) && std::isnan(maxNorm(values)));
        }
    }
};

INNERPATH_SUITE("kernels", KernelsTest)

} // namespace innerpath::testing

#include "kernels_test.moc"
