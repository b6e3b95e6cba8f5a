#include "core/picture/sliced_problem.h"

#include "core/expression/block_tape.h"

#include <algorithm>

namespace innerpath {

std::vector<double> evenlySpaced(const Interval& interval, int count) {
    std::vector<double> values(count);
    for (int i = 0; i < count; ++i) {
        values[i] = interval.at(count == 1 ? 0.5 : static_cast<double>(i) / (count - 1));
    }
    return values;
}

SlicedProblem::SlicedProblem(const Problem& problem, IndexList axes, Vector through, Vector start)
    : m_problem(&problem), m_axes(std::move(axes)), m_through(std::move(through)), m_start(std::move(start)),
      m_functions(
          m_graph.import(problem.graph, problem.functionNodes(), [this](int input) { return inputFor(input); })) {}

SlicedProblem::SlicedProblem(const Problem& problem, const Slice& slice, Vector start)
    : SlicedProblem(problem, {slice.horizontal, slice.vertical}, slice.through, std::move(start)) {}

NodeId SlicedProblem::inputFor(int original) {
    if (original >= m_through.size()) {
        return m_graph.constant(m_start[original - m_through.size()]);
    }
    const auto axis = std::ranges::find(m_axes, original);
    return axis == m_axes.end() ? m_graph.constant(m_through[original])
                                : m_graph.input(static_cast<int>(axis - m_axes.begin()));
}

IndexList SlicedProblem::visibleConstraints() const {
    IndexList visible;
    for (Index i = 0; i < m_problem->constraintCount() && visible.size() < maxVisible; ++i) {
        if (!m_graph.isConstant(constraint(i))) {
            visible.push_back(i);
        }
    }
    return visible;
}

NodeId SlicedProblem::minInequality() {
    std::optional<NodeId> least;
    for (const Index i : m_problem->inequalities) {
        if (!m_graph.isConstant(constraint(i))) {
            least = least ? m_graph.apply(Op::Minimum, *least, constraint(i)) : constraint(i);
        }
    }
    return least.value_or(m_graph.constant(1.0));
}

MeritNodes SlicedProblem::merit(const MeritModel& model) {
    std::vector<NodeId> variables;
    variables.reserve(m_problem->variables.size());
    for (int j = 0; j < m_through.size(); ++j) {
        variables.push_back(inputFor(j));
    }
    return model.build(m_graph, *m_problem, variables, m_functions);
}

NodeId SlicedProblem::annotation(NodeId original) {
    return m_graph.import(m_problem->graph, {&original, 1}, [this](int input) { return inputFor(input); }).front();
}

std::vector<Grid> SlicedProblem::sample(std::span<const NodeId> nodes, const Window& window, int columns, int rows,
                                        const CancelToken& cancel) const {
    std::vector<Grid> grids(nodes.size(), {window, columns, rows, {}});
    for (Grid& grid : grids) {
        grid.values.resize(static_cast<std::size_t>(columns) * rows);
    }
    BlockTape tape(m_graph, nodes);
    const std::vector<double> along = evenlySpaced(window.x, columns);
    const std::vector<double> heights = evenlySpaced(window.y, rows);
    std::vector<double*> results(nodes.size());
    for (std::size_t row = 0; row < heights.size() && !cancel.isCancelled(); ++row) {
        std::ranges::transform(grids, results.begin(), [&](Grid& grid) { return &grid.values[row * columns]; });
        tape.evaluateRow(along, {&heights[row], 1}, results);
    }
    return grids;
}

} // namespace innerpath
