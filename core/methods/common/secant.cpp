#include "core/methods/common/secant.h"

namespace innerpath {

Vector lagrangianGradientChange(const Point& from, const Point& to, const Vector& multipliers) {
    return to.lagrangianGradient(multipliers) - from.lagrangianGradient(multipliers);
}

void updateBroyden(Matrix& matrix, const Vector& step, const Vector& change, double phi) {
    const Vector image = matrix * step;
    const double modelled = step.dot(image);
    const double measured = step.dot(change);
    const Vector difference = change / measured - image / modelled;
    for (Index column = 0; column < matrix.cols(); ++column) {
        matrix.col(column) += change * change[column] / measured - image * image[column] / modelled;
        if (phi != 0.0) {
            matrix.col(column) += phi * modelled * (difference * difference[column]);
        }
    }
}

void updatePsb(Matrix& matrix, const Vector& step, const Vector& change) {
    const Vector error = change - matrix * step;
    const double length = step.squaredNorm();
    const double along = step.dot(error) / (length * length);
    for (Index column = 0; column < matrix.cols(); ++column) {
        matrix.col(column) += (error * step[column] + step * error[column]) / length - along * (step * step[column]);
    }
}

SecantResult updateDampedBfgs(Matrix& matrix, const Vector& step, Vector change, double minCurvature) {
    const Vector image = matrix * step;
    const double modelled = step.dot(image);
    if (!(modelled > minCurvature)) {
        return SecantResult::Skipped;
    }
    const double measured = step.dot(change);
    const bool isDamped = measured < 0.2 * modelled;
    if (isDamped) {
        const double fraction = dampingFraction(modelled, measured);
        change = fraction * change + (1.0 - fraction) * image;
    }
    updateBroyden(matrix, step, change, 0.0);
    return isDamped ? SecantResult::Damped : SecantResult::Updated;
}

} // namespace innerpath
