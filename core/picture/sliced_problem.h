#pragma once

#include "core/math/cancellation.h"
#include "core/picture/geometry.h"
#include "core/run/merit_model.h"

namespace innerpath {

/// A problem's functions of a few chosen variables, which become inputs 0, 1, …. The others are held at a point and
/// folded away, so a slice of a large problem costs only what varies in it.
class SlicedProblem {
public:
    static constexpr std::size_t maxVisible = 48; ///< of the constraints

    SlicedProblem(const Problem& problem, IndexList axes, Vector through, Vector start);
    SlicedProblem(const Problem& problem, const Slice& slice, Vector start);

    [[nodiscard]] Graph& graph() { return m_graph; }
    /// The objective, then the constraints.
    [[nodiscard]] const std::vector<NodeId>& functions() const { return m_functions; }
    [[nodiscard]] NodeId constraint(Index i) const { return m_functions[1 + i]; }
    /// The constraints that vary in the slice, up to a number that can still be told apart.
    [[nodiscard]] IndexList visibleConstraints() const;
    /// The least of the inequalities that vary in the slice: negative where one is violated.
    [[nodiscard]] NodeId minInequality();
    [[nodiscard]] MeritNodes merit(const MeritModel& model);
    /// An expression of an annotation.
    [[nodiscard]] NodeId annotation(NodeId original);

    /// Samples expressions of two inputs. Incomplete if cancelled.
    [[nodiscard]] std::vector<Grid> sample(std::span<const NodeId> nodes, const Window& window, int columns, int rows,
                                           const CancelToken& cancel = {}) const;

private:
    NodeId inputFor(int original);

    const Problem* m_problem;
    IndexList m_axes;
    Vector m_through;
    Vector m_start;
    Graph m_graph;
    std::vector<NodeId> m_functions;
};

/// `count` values from one end of an interval to the other.
[[nodiscard]] std::vector<double> evenlySpaced(const Interval& interval, int count);

} // namespace innerpath
