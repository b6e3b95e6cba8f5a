#include "core/expression/scalar_tape.h"

#include <algorithm>
#include <cstring>

namespace innerpath {
namespace {

/// A product in which an exact zero wins over ∞ and NaN: a term that is absent must not spoil the others.
double times(double left, double right) {
    return left == 0.0 || right == 0.0 ? 0.0 : left * right;
}

constexpr double leastNormal = std::numeric_limits<double>::min();

/// Whether the value has underflowed, or rounding has left no trace of an operand in it.
bool losesAll(const Operands& term, double value) {
    const bool hasOperands = term.a != 0.0 && term.b != 0.0;
    switch (term.op) {
    case Op::Add:
    case Op::Subtract: return hasOperands && (value == term.a || value == (term.op == Op::Add ? term.b : -term.b));
    case Op::Tanh:
    case Op::Erf: return std::abs(value) == 1.0;
    case Op::Exp:
    case Op::Multiply:
    case Op::Divide:
    case Op::Square:
    case Op::Power:
    case Op::IntegerPower: return hasOperands && std::abs(value) < leastNormal;
    default: return false;
    }
}

} // namespace

ScalarTape::ScalarTape(const Graph& graph, std::span<const NodeId> outputs, Index inputCount)
    : m_inputCount(inputCount) {
    const std::vector<NodeId> nodes = graph.reachableFrom(outputs);
    std::vector<Slot> slots(graph.size(), 0);
    for (const NodeId id : nodes) {
        if (graph[id].op == Op::Input) {
            slots[id] = graph[id].a;
        } else if (graph.isConstant(id)) {
            slots[id] = static_cast<Slot>(inputCount + std::ssize(m_constants));
            m_constants.push_back(graph[id].value);
        }
    }
    m_firstResult = static_cast<Slot>(inputCount + std::ssize(m_constants));
    std::vector<Slot> lowest(graph.size(), std::numeric_limits<Slot>::max());
    for (const NodeId id : nodes) {
        const Node& node = graph[id];
        if (!isLeaf(node.op)) {
            slots[id] = m_firstResult + static_cast<Slot>(m_instructions.size());
            lowest[id] = std::min({slots[id], lowest[node.a], lowest[node.b]});
            m_instructions.push_back({node.op, slots[node.a], slots[node.b]});
        }
    }
    for (const NodeId id : outputs) {
        m_outputs.push_back({slots[id], lowest[id]});
    }
}

TapeMachine::TapeMachine(const ScalarTape& tape)
    : m_tape(&tape), m_values(tape.m_firstResult + tape.m_instructions.size()), m_partials(tape.m_instructions.size()),
      m_adjoints(m_values.size()), m_tangents(m_values.size()), m_secondAdjoints(m_values.size()),
      m_reached(m_values.size()) {
    std::ranges::copy(tape.m_constants, m_values.begin() + tape.m_inputCount);
}

void TapeMachine::moveTo(const Vector& inputs) {
    const std::size_t bytes = sizeof(double) * m_tape->m_inputCount;
    if (m_hasValues && (bytes == 0 || std::memcmp(inputs.data(), m_values.data(), bytes) == 0)) {
        return;
    }
    std::copy_n(inputs.data(), m_tape->m_inputCount, m_values.begin());
    Slot result = m_tape->m_firstResult;
    for (const ScalarTape::Instruction& step : m_tape->m_instructions) {
        m_values[result++] = applyOperation(step.op, m_values[step.a], m_values[step.b]);
    }
    m_hasValues = true;
    m_hasPartials = false;
}

void TapeMachine::preparePartials() {
    if (m_hasPartials) {
        return;
    }
    const Slot first = m_tape->m_firstResult;
    const auto isConstant = [&](Slot slot) { return slot >= m_tape->m_inputCount && slot < first; };
    for (std::size_t i = 0; i < m_partials.size(); ++i) {
        const ScalarTape::Instruction& step = m_tape->m_instructions[i];
        Partials partials = partialsOf(step.op, m_values[step.a], m_values[step.b], m_values[first + i]);
        if (isConstant(step.a)) {
            partials = {.b = partials.b, .bb = partials.bb};
        } else if (isConstant(step.b)) {
            partials = {.a = partials.a, .aa = partials.aa};
        }
        m_partials[i] = partials;
    }
    m_hasPartials = true;
}

Eigen::Map<const Vector> TapeMachine::gradient(Index output) {
    preparePartials();
    const auto [top, bottom] = m_tape->m_outputs[output];
    std::fill_n(m_adjoints.begin(), m_tape->m_inputCount, 0.0);
    for (Slot slot = bottom; slot <= top; ++slot) {
        m_adjoints[slot] = 0.0;
        m_reached[slot] = 0;
    }
    m_adjoints[top] = 1.0;
    m_reached[top] = 1;
    // 0·∞ stays NaN here, so that the tip of sqrt(x² + y²) has no gradient. Only the branch that min or max did
    // not take is left out.
    for (Slot slot = top; slot >= bottom; --slot) {
        if (m_reached[slot] == 0) {
            continue;
        }
        const ScalarTape::Instruction& step = m_tape->m_instructions[slot - m_tape->m_firstResult];
        const Partials& partials = m_partials[slot - m_tape->m_firstResult];
        const bool selects = step.op == Op::Minimum || step.op == Op::Maximum;
        if (!selects || partials.a != 0.0) {
            m_adjoints[step.a] += m_adjoints[slot] * partials.a;
            m_reached[step.a] = 1;
        }
        if (step.op < Op::Negate && (!selects || partials.b != 0.0)) {
            m_adjoints[step.b] += m_adjoints[slot] * partials.b;
            m_reached[step.b] = 1;
        }
    }
    return {m_adjoints.data(), m_tape->m_inputCount};
}

void TapeMachine::hessian(const Vector& weights, Matrix& result) {
    preparePartials();
    std::ranges::fill(m_adjoints, 0.0);
    for (Index output = 0; output < weights.size(); ++output) {
        m_adjoints[m_tape->m_outputs[output].slot] += weights[output];
    }
    for (std::size_t i = m_partials.size(); i-- > 0;) {
        const ScalarTape::Instruction& step = m_tape->m_instructions[i];
        const double adjoint = m_adjoints[m_tape->m_firstResult + i];
        m_adjoints[step.a] += times(adjoint, m_partials[i].a);
        m_adjoints[step.b] += times(adjoint, m_partials[i].b);
    }
    const Index size = m_tape->m_inputCount;
    result.resize(size, size);
    for (Index column = 0; column < size; ++column) {
        sweepSecondOrder(column);
        for (Index row = column; row < size; ++row) {
            result(row, column) = m_secondAdjoints[row];
            result.transpose()(row, column) = m_secondAdjoints[row];
        }
    }
}

void TapeMachine::sweepSecondOrder(Index direction) {
    const Slot first = m_tape->m_firstResult;
    std::fill_n(m_tangents.begin(), m_tape->m_inputCount, 0.0);
    m_tangents[direction] = 1.0;
    for (std::size_t i = 0; i < m_partials.size(); ++i) {
        const ScalarTape::Instruction& step = m_tape->m_instructions[i];
        m_tangents[first + i] = times(m_partials[i].a, m_tangents[step.a]) + times(m_partials[i].b, m_tangents[step.b]);
    }
    std::ranges::fill(m_secondAdjoints, 0.0);
    for (std::size_t i = m_partials.size(); i-- > 0;) {
        const ScalarTape::Instruction& step = m_tape->m_instructions[i];
        const Partials& partials = m_partials[i];
        const double adjoint = m_adjoints[first + i];
        const double second = m_secondAdjoints[first + i];
        const double alongA = m_tangents[step.a];
        const double alongB = m_tangents[step.b];
        m_secondAdjoints[step.a] +=
            times(second, partials.a) + times(adjoint, times(partials.aa, alongA) + times(partials.ab, alongB));
        m_secondAdjoints[step.b] +=
            times(second, partials.b) + times(adjoint, times(partials.ab, alongA) + times(partials.bb, alongB));
    }
}

std::optional<DomainFault> TapeMachine::fault(Index output, int order) {
    static_cast<void>(gradient(output)); // marks the instructions that the output depends on
    const auto [top, bottom] = m_tape->m_outputs[output];
    for (Slot slot = bottom; slot <= top; ++slot) {
        const ScalarTape::Instruction& step = m_tape->m_instructions[slot - m_tape->m_firstResult];
        const Partials& partials = m_partials[slot - m_tape->m_firstResult];
        const std::array<double, 3> byOrder = {m_values[slot], partials.a + partials.b,
                                               partials.aa + partials.ab + partials.bb};
        const double a = m_values[step.a];
        const double b = m_values[step.b];
        if (m_reached[slot] != 0 && !std::isfinite(byOrder[order]) && std::isfinite(a) && std::isfinite(b)) {
            return DomainFault{{step.op, a, b}, order, lossBehind(step.op == Op::Divide ? step.b : step.a)};
        }
    }
    return std::nullopt;
}

std::optional<Operands> TapeMachine::saturation(Index output) {
    static_cast<void>(gradient(output));
    const auto [top, bottom] = m_tape->m_outputs[output];
    for (Slot slot = bottom; slot <= top; ++slot) {
        const Operands term = operandsOf(slot);
        if (m_reached[slot] != 0 && (term.op == Op::Exp || term.op == Op::Tanh || term.op == Op::Erf) &&
            m_partials[slot - m_tape->m_firstResult].a < leastNormal) {
            return term;
        }
    }
    return std::nullopt;
}

Operands TapeMachine::operandsOf(Slot result) const {
    const ScalarTape::Instruction& step = m_tape->m_instructions[result - m_tape->m_firstResult];
    return {step.op, m_values[step.a], m_values[step.b]};
}

std::optional<Operands> TapeMachine::lossBehind(Slot operand) const {
    if (!(std::abs(m_values[operand]) < leastNormal) || operand < m_tape->m_firstResult) {
        return std::nullopt;
    }
    std::vector<bool> isBehind(operand + 1, false);
    isBehind[operand] = true;
    for (Slot slot = operand; slot >= m_tape->m_firstResult; --slot) {
        const ScalarTape::Instruction& step = m_tape->m_instructions[slot - m_tape->m_firstResult];
        if (isBehind[slot] && losesAll(operandsOf(slot), m_values[slot])) {
            return operandsOf(slot);
        }
        // A factor that is 0 explains a product by itself.
        const bool isProduct = step.op == Op::Multiply || step.op == Op::Divide;
        for (const Slot part : {step.a, step.b}) {
            const bool isBystander = isProduct && m_values[slot] == 0.0 && m_values[part] != 0.0;
            isBehind[part] = isBehind[part] || (isBehind[slot] && !isBystander);
        }
    }
    return std::nullopt;
}

} // namespace innerpath
