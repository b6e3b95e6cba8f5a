#pragma once

#include "core/math/decompositions.h"
#include "core/problem/evaluator.h"

#include <array>
#include <optional>

namespace innerpath::quasi_newton {

/// The paper's w = (x, s, y, z), or a change of it. Vectors have an entry per constraint, and 0 where there is none.
struct Unknowns {
    Vector x;
    Vector t; ///< on inequalities: the distance to a kept bound, else the slack s
    Vector y; ///< on the rows of g: equalities and general inequalities
    Vector z; ///< on inequalities
};

/// The problem in the paper's form, min f subject to g(v) = 0 and t ≥ 0 with v = (x, s), and its Newton system.
class NewtonSystem {
public:
    explicit NewtonSystem(const Problem& problem);

    /// r₀ = (∇ᵥL, g, t∘z) (1.5).
    [[nodiscard]] std::array<Vector, 3> residuals(const Point& point, const Unknowns& w) const;
    /// A, the Jacobian of g in v.
    [[nodiscard]] Matrix rowJacobian(const Point& point) const;
    /// C, the Jacobian of t in v.
    [[nodiscard]] Matrix boundJacobian(const Point& point) const;
    /// Solves (1.9)–(1.10). Nothing at a zero pivot.
    [[nodiscard]] std::optional<Unknowns> step(const Point& point, const Unknowns& w, const Matrix& hessian, double mu);

    /// v, and the whole of w, as single vectors.
    [[nodiscard]] Vector primal(const Unknowns& w) const;
    [[nodiscard]] Vector whole(const Unknowns& w) const;

private:
    const Problem* m_problem;
    IndexList m_rows;
    IndexList m_general;
    IndexList m_slackColumn; ///< per constraint, its column in v, or noIndex
    PivotedLu m_lu;
};

} // namespace innerpath::quasi_newton
