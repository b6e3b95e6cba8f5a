#pragma once

#include "core/problem/problem.h"
#include "core/proof/interval_operations.h"

namespace innerpath {

class EnclosureMatrix {
public:
    EnclosureMatrix(Index rows, Index columns) : m_rows(rows), m_columns(columns), m_entries(rows * columns) {}

    [[nodiscard]] Index rows() const { return m_rows; }
    [[nodiscard]] Index columns() const { return m_columns; }
    [[nodiscard]] Enclosure& operator()(Index row, Index column) { return m_entries[row * m_columns + column]; }
    [[nodiscard]] const Enclosure& operator()(Index row, Index column) const {
        return m_entries[row * m_columns + column];
    }

private:
    Index m_rows;
    Index m_columns;
    Enclosures m_entries;
};

/// A typed 0.1 is no double, and the reader folds constants in floating point. So a constant stands for all numbers
/// within this relative distance of it, unless it is a small multiple of 2⁻²⁰, such as 3 or 0.25.
inline constexpr double constantError = 4.0 * machineEpsilon;

/// Encloses a problem's functions and their derivatives over a box. Function 0 is the
/// objective that is minimised, and function 1 + i is constraint i.
class IntervalEvaluator {
public:
    explicit IntervalEvaluator(const Problem& problem);

    /// The operations in one pass over the functions.
    [[nodiscard]] Index size() const { return std::ssize(m_steps); }

    void moveTo(const Enclosures& box);
    /// Where the function is defined.
    [[nodiscard]] Enclosure value(Index function) const { return m_steps[m_outputs[function]].value; }
    [[nodiscard]] Regularity regularity(Index function) const { return m_steps[m_outputs[function]].regularity; }

    // Derivatives hold only for functions that are smooth in the box. The others must have the weight 0.
    /// Of Σ weightᵢ·functionᵢ.
    [[nodiscard]] Enclosures gradient(const Enclosures& weights) const;
    struct Derivatives {
        EnclosureMatrix jacobian; ///< a row per function
        EnclosureMatrix hessian;  ///< of the weighted sum
    };
    [[nodiscard]] Derivatives derivatives(const Enclosures& weights) const;

private:
    struct Step {
        Node node; ///< its operands are steps
        Enclosure value = {};
        EnclosedPartials partials = {};
        Regularity regularity = Regularity::Smooth;
    };

    [[nodiscard]] Enclosures adjoints(const Enclosures& weights) const;

    std::vector<Step> m_steps;
    IndexList m_outputs;
    Index m_variableCount;
};

} // namespace innerpath
