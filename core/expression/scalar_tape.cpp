#include "core/expression/scalar_tape.h"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

namespace innerpath {
namespace {

/// A product in which an exact zero wins over ∞ and NaN: a term that is absent must not spoil the others.
double times(double left, double right) {
    return left == 0.0 || right == 0.0 ? 0.0 : left * right;
}

/// Spares the commonest operations a call.
double applyQuickly(Op op, double a, double b) {
    switch (op) {
    case Op::Add: return a + b;
    case Op::Subtract: return a - b;
    case Op::Multiply: return a * b;
    case Op::Square: return a * a;
    default: return applyOperation(op, a, b);
    }
}

/// Writes one result of a routine that has run. Returns whether it is finite.
template <typename Plain>
bool copyResult(const Vector& registers, const DerivativeProgram::Entries& entries, Plain& result) {
    std::fill_n(result.data(), result.size(), 0.0);
    double zero = 0.0;
    for (const auto [place, source] : entries) {
        const double value = registers[source] + 0.0; // a sweep's sums start at +0, and so never give −0
        result.data()[place] = value;
        zero += 0.0 * value;
    }
    return zero == 0.0;
}

constexpr double minNormal = std::numeric_limits<double>::min();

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
    case Op::IntegerPower: return hasOperands && std::abs(value) < minNormal;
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
            m_errorsOfConstants.push_back(graph.errorOf(id));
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
    : m_tape(&tape),
      m_values(tape.m_program ? tape.m_program->registerCount : tape.m_firstResult + std::ssize(tape.m_instructions)) {
    std::ranges::copy(tape.m_constants, m_values.data() + tape.m_inputCount);
    if (const std::optional<DerivativeProgram>& program = tape.m_program) {
        std::ranges::copy_backward(program->constants, m_values.data() + program->firstPartial);
    }
}

void TapeMachine::moveTo(const Vector& inputs) {
    double* const values = m_values.data();
    Index changes = m_hasValues ? 0 : 2;
    Index changed = 0;
    for (Index j = 0; j < m_tape->m_inputCount; ++j) {
        if (changes < 2 && std::bit_cast<std::uint64_t>(values[j]) != std::bit_cast<std::uint64_t>(inputs[j])) {
            ++changes;
            changed = j;
        }
        values[j] = inputs[j];
    }
    if (changes == 0) {
        return;
    }
    constexpr Index minInputsToFollow = 12;
    if (changes == 1 && m_tape->m_inputCount >= minInputsToFollow) {
        followInput(static_cast<Slot>(changed));
    } else {
        double* result = values + m_tape->m_firstResult;
        for (const ScalarTape::Instruction& step : m_tape->m_instructions) {
            *result++ = applyQuickly(step.op, values[step.a], values[step.b]);
        }
    }
    m_hasValues = true;
    m_hasPartials = false;
    m_programHasPartials = false;
}

/// Probes move one variable many times, and most of a large tape does not depend on it.
void TapeMachine::followInput(Slot input) {
    const Slot first = m_tape->m_firstResult;
    if (std::exchange(m_followed, input) != input) {
        m_followers.clear();
        std::vector<std::uint8_t> depends(first + m_tape->m_instructions.size(), 0);
        depends[input] = 1;
        for (Slot slot = first; slot < std::ssize(depends); ++slot) {
            const ScalarTape::Instruction& step = m_tape->m_instructions[slot - first];
            if (depends[step.a] != 0 || depends[step.b] != 0) {
                depends[slot] = 1;
                m_followers.push_back(slot);
            }
        }
    }
    for (const Slot slot : m_followers) {
        const ScalarTape::Instruction& step = m_tape->m_instructions[slot - first];
        m_values[slot] = applyQuickly(step.op, m_values[step.a], m_values[step.b]);
    }
}

void TapeMachine::run(const DerivativeProgram& program, const DerivativeProgram::Routine& routine) {
    if (!std::exchange(m_programHasPartials, true)) {
        double* target = m_values.data() + program.firstPartial;
        for (const Slot i : program.needingPartials) {
            const Operands term = operandsOf(m_tape->m_firstResult + i);
            const Partials partials = partialsOf(term.op, term.a, term.b, m_values[m_tape->m_firstResult + i]);
            target =
                std::ranges::copy(std::array{partials.a, partials.b, partials.aa, partials.ab, partials.bb}, target)
                    .out;
        }
    }
    routine.run(m_values.data(), program.firstResult);
}

bool TapeMachine::gradients(Vector& ofFirst, Matrix& ofOthers) {
    const Index others = m_tape->outputCount() - 1;
    ofFirst.resize(m_tape->m_inputCount);
    ofOthers.resize(others, m_tape->m_inputCount);
    if (const std::optional<DerivativeProgram>& program = m_tape->m_program) {
        run(*program, program->gradients);
        if (copyResult(m_values, program->gradients.results[0], ofFirst) &&
            copyResult(m_values, program->gradients.results[1], ofOthers)) {
            return true;
        }
    }
    if (sweepForwards(ofFirst, ofOthers)) {
        return true;
    }
    ofFirst = gradient(0);
    for (Index i = 0; i < others; ++i) {
        ofOthers.row(i) = gradient(1 + i);
    }
    return ofFirst.allFinite() && ofOthers.allFinite();
}

bool TapeMachine::sweepForwards(Vector& ofFirst, Matrix& ofOthers) {
    const Slot first = m_tape->m_firstResult;
    Index backwardWork = 0;
    for (const auto [top, bottom] : m_tape->m_outputs) {
        backwardWork += std::max<Index>(0, Index{top} - bottom);
    }
    if (backwardWork <= 4 * m_tape->m_inputCount * std::ssize(m_tape->m_instructions)) {
        return false;
    }
    preparePartials();
    for (Index j = 0; j < m_tape->m_inputCount; ++j) {
        std::fill_n(m_tangents.begin(), m_tape->m_inputCount, 0.0);
        m_tangents[j] = 1.0;
        for (std::size_t i = 0; i < m_partials.size(); ++i) {
            const ScalarTape::Instruction& step = m_tape->m_instructions[i];
            m_tangents[first + i] = m_partials[i].a * m_tangents[step.a] + m_partials[i].b * m_tangents[step.b];
        }
        for (Index output = 0; output < m_tape->outputCount(); ++output) {
            (output == 0 ? ofFirst[j] : ofOthers(output - 1, j)) = m_tangents[m_tape->m_outputs[output].slot];
        }
    }
    return ofFirst.allFinite() && ofOthers.allFinite();
}

bool TapeMachine::hessian(const Vector& weights, Matrix& result) {
    result.resize(m_tape->m_inputCount, m_tape->m_inputCount);
    if (const std::optional<DerivativeProgram>& program = m_tape->m_program) {
        for (Index output = 0; output < m_tape->outputCount(); ++output) {
            m_values[program->firstWeight + output] = output < weights.size() ? weights[output] : 0.0;
        }
        run(*program, program->hessian);
        if (copyResult(m_values, program->hessian.results[0], result)) {
            return true;
        }
    }
    sweepHessian(weights, result);
    return result.allFinite();
}

void TapeMachine::preparePartials() {
    if (m_hasPartials) {
        return;
    }
    const Slot first = m_tape->m_firstResult;
    m_partials.resize(m_tape->m_instructions.size());
    m_reached.resize(first + m_partials.size());
    for (std::vector<double>* const perSlot : {&m_adjoints, &m_tangents, &m_secondAdjoints}) {
        perSlot->resize(m_reached.size());
    }
    for (std::size_t i = 0; i < m_partials.size(); ++i) {
        const ScalarTape::Instruction& step = m_tape->m_instructions[i];
        Partials partials =
            partialsOf(step.op, m_values[step.a], m_values[step.b], m_values[first + static_cast<Index>(i)]);
        if (m_tape->isConstant(step.a)) {
            partials = {.b = partials.b, .bb = partials.bb};
        } else if (m_tape->isConstant(step.b)) {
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
    // 0·∞ stays NaN here, so that the tip of sqrt(x² + y²) has no gradient. Only the branch that min, max or if did
    // not take is left out.
    for (Slot slot = top; slot >= bottom; --slot) {
        if (m_reached[slot] == 0) {
            continue;
        }
        const ScalarTape::Instruction& step = m_tape->m_instructions[slot - m_tape->m_firstResult];
        const Partials& partials = m_partials[slot - m_tape->m_firstResult];
        const bool selects = (step.op == Op::Minimum || step.op == Op::Maximum || step.op == Op::IfPositive) &&
                             !std::isnan(m_values[slot]);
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

void TapeMachine::sweepHessian(const Vector& weights, Matrix& result) {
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
        const double alongA = m_tangents[step.a];
        const double alongB = m_tangents[step.b];
        const bool isStill = alongA == 0.0 && alongB == 0.0; // as most of a large model is
        m_tangents[first + i] = isStill ? 0.0 : times(m_partials[i].a, alongA) + times(m_partials[i].b, alongB);
    }
    std::ranges::fill(m_secondAdjoints, 0.0);
    for (std::size_t i = m_partials.size(); i-- > 0;) {
        const ScalarTape::Instruction& step = m_tape->m_instructions[i];
        const Partials& partials = m_partials[i];
        const double adjoint = m_adjoints[first + i];
        const double second = m_secondAdjoints[first + i];
        const double alongA = m_tangents[step.a];
        const double alongB = m_tangents[step.b];
        if (second == 0.0 && alongA == 0.0 && alongB == 0.0) {
            continue;
        }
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
            m_partials[slot - m_tape->m_firstResult].a < minNormal) {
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
    if (!(std::abs(m_values[operand]) < minNormal) || operand < m_tape->m_firstResult) {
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
