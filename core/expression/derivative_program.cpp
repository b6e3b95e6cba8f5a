#include "core/expression/derivative_program.h"

#include "core/expression/scalar_tape.h"

#include <algorithm>

namespace innerpath {
namespace {

/// Writing a program takes about as long as a few Hessians by sweeps, and happens whenever a problem is read.
constexpr Index maxSweptSlots = 2'000'000;
constexpr NodeId maxTerms = 60'000;

} // namespace

/// Runs the sweeps of TapeMachine on the nodes of a graph, in place of numbers. Input i of the graph is slot i of the
/// tape; the partials and the weights follow.
class ProgramWriter {
public:
    explicit ProgramWriter(const ScalarTape& tape)
        : m_tape(tape), m_slotCount(tape.m_firstResult + static_cast<Slot>(tape.m_instructions.size())),
          m_inputCount(m_slotCount) {}

    std::optional<DerivativeProgram> write() {
        const Index size = m_tape.m_inputCount;
        if ((size + m_tape.outputCount()) * m_slotCount > maxSweptSlots || m_slotCount > maxTerms) {
            return std::nullopt;
        }
        for (Slot i = 0; i < std::ssize(m_tape.m_instructions); ++i) {
            m_partials.push_back(partialsOf(i));
        }
        const int firstWeight = m_inputCount;
        const Index others = m_tape.outputCount() - 1;
        std::vector<NodeId> ofFirst(size);
        std::vector<NodeId> ofOthers(others * size);
        for (Index output = 0; output < m_tape.outputCount() && fits(); ++output) {
            const std::vector<NodeId> adjoints = sweepFirstOrder(m_tape.m_outputs[output]);
            for (Index j = 0; j < size; ++j) {
                (output == 0 ? ofFirst[j] : ofOthers[j * others + output - 1]) =
                    adjoints[j] == unreached ? m_zero : adjoints[j];
            }
        }
        const std::vector<NodeId> adjoints = sweepWeighted();
        std::vector<NodeId> hessian(size * size);
        for (Index column = 0; column < size && fits(); ++column) {
            const std::vector<NodeId> second = sweepSecondOrder(adjoints, column);
            for (Index row = column; row < size; ++row) {
                hessian[column * size + row] = hessian[row * size + column] = second[row];
            }
        }
        if (!fits()) {
            return std::nullopt;
        }
        placeLeaves();
        m_program.firstWeight = m_program.firstPartial + firstWeight - m_slotCount;
        m_program.firstResult = m_program.firstPartial + m_inputCount - m_slotCount;
        m_program.gradients = routineFor({ofFirst, ofOthers});
        m_program.hessian = routineFor({hessian});
        m_program.registerCount = m_program.firstResult + static_cast<Slot>(std::max(m_program.gradients.steps.size(),
                                                                                     m_program.hessian.steps.size()));
        return std::move(m_program);
    }

private:
    using Slot = ScalarTape::Slot;
    static constexpr NodeId unreached = -1;

    struct PartialNodes {
        NodeId a, b, aa, ab, bb;
    };

    [[nodiscard]] bool fits() const { return m_graph.size() <= maxTerms; }
    NodeId plus(NodeId left, NodeId right) { return m_graph.apply(Op::Add, left, right); }
    NodeId times(NodeId left, NodeId right) {
        return left == m_zero || right == m_zero ? m_zero : m_graph.apply(Op::Multiply, left, right);
    }
    NodeId valueOf(Slot slot) {
        return m_tape.isConstant(slot) ? m_graph.constant(m_tape.m_constants[slot - m_tape.m_inputCount])
                                       : m_graph.input(slot);
    }

    PartialNodes partialsOf(Slot instruction) {
        const auto [op, a, b] = m_tape.m_instructions[instruction];
        const NodeId minusOne = m_graph.constant(-1.0);
        const NodeId two = m_graph.constant(2.0);
        PartialNodes partials{m_one, m_zero, m_zero, m_zero, m_zero};
        if (op == Op::Add || op == Op::Subtract) {
            partials.b = op == Op::Add ? m_one : minusOne;
        } else if (op == Op::Negate) {
            partials.a = minusOne;
        } else if (op == Op::Multiply) {
            partials = {valueOf(b), valueOf(a), m_zero, m_one, m_zero};
        } else if (op == Op::Square) {
            partials = {times(two, valueOf(a)), m_zero, two, m_zero, m_zero};
        } else if (op == Op::Divide && m_tape.isConstant(b)) {
            partials.a = m_graph.apply(Op::Divide, m_one, valueOf(b));
        } else {
            m_program.needingPartials.push_back(instruction);
            partials = {newInput(), newInput(), newInput(), newInput(), newInput()};
        }
        if (m_tape.isConstant(a)) {
            return {m_zero, partials.b, m_zero, m_zero, partials.bb};
        }
        return m_tape.isConstant(b) || op >= Op::Negate ? PartialNodes{partials.a, m_zero, partials.aa, m_zero, m_zero}
                                                        : partials;
    }

    NodeId newInput() { return m_graph.input(m_inputCount++); }

    /// Products with 0 stay here, since 0·∞ must give NaN.
    std::vector<NodeId> sweepFirstOrder(const ScalarTape::Output& output) {
        std::vector<NodeId> adjoints(m_slotCount, unreached);
        adjoints[output.slot] = m_one;
        for (Slot slot = output.slot; slot >= output.firstResult; --slot) {
            const auto pass = [&](Slot operand, NodeId partial) {
                if (adjoints[slot] != unreached && !m_tape.isConstant(operand)) {
                    const NodeId term = m_graph.apply(Op::Multiply, adjoints[slot], partial);
                    adjoints[operand] = adjoints[operand] == unreached ? term : plus(adjoints[operand], term);
                }
            };
            const ScalarTape::Instruction& step = m_tape.m_instructions[slot - m_tape.m_firstResult];
            pass(step.a, m_partials[slot - m_tape.m_firstResult].a);
            if (step.op < Op::Negate) {
                pass(step.b, m_partials[slot - m_tape.m_firstResult].b);
            }
        }
        return adjoints;
    }

    std::vector<NodeId> sweepWeighted() {
        std::vector<NodeId> adjoints(m_slotCount, m_zero);
        for (const ScalarTape::Output& output : m_tape.m_outputs) {
            adjoints[output.slot] = plus(adjoints[output.slot], newInput());
        }
        for (std::size_t i = m_partials.size(); i-- > 0;) {
            const ScalarTape::Instruction& step = m_tape.m_instructions[i];
            const NodeId adjoint = adjoints[m_tape.m_firstResult + i];
            add(adjoints[step.a], times(adjoint, m_partials[i].a));
            add(adjoints[step.b], times(adjoint, m_partials[i].b));
        }
        return adjoints;
    }

    void add(NodeId& sum, NodeId term) { sum = term == m_zero ? sum : plus(sum, term); }
    /// a·b + c·d.
    NodeId sumOfProducts(NodeId a, NodeId b, NodeId c, NodeId d) {
        NodeId sum = times(a, b);
        add(sum, times(c, d));
        return sum;
    }

    std::vector<NodeId> sweepSecondOrder(const std::vector<NodeId>& adjoints, Index direction) {
        const Slot first = m_tape.m_firstResult;
        std::vector<NodeId> tangents(m_slotCount, m_zero);
        tangents[direction] = m_one;
        for (std::size_t i = 0; i < m_partials.size(); ++i) {
            const ScalarTape::Instruction& step = m_tape.m_instructions[i];
            tangents[first + i] = sumOfProducts(m_partials[i].a, tangents[step.a], m_partials[i].b, tangents[step.b]);
        }
        std::vector<NodeId> second(m_slotCount, m_zero);
        for (std::size_t i = m_partials.size(); i-- > 0;) {
            const ScalarTape::Instruction& step = m_tape.m_instructions[i];
            const PartialNodes& partials = m_partials[i];
            const NodeId bendA = sumOfProducts(partials.aa, tangents[step.a], partials.ab, tangents[step.b]);
            const NodeId bendB = sumOfProducts(partials.ab, tangents[step.a], partials.bb, tangents[step.b]);
            add(second[step.a], sumOfProducts(second[first + i], partials.a, adjoints[first + i], bendA));
            add(second[step.b], sumOfProducts(second[first + i], partials.b, adjoints[first + i], bendB));
        }
        return second;
    }

    void placeLeaves() {
        m_registers.resize(m_graph.size());
        for (NodeId id = 0; id < m_graph.size(); ++id) {
            if (m_graph.isConstant(id)) {
                m_registers[id] = m_slotCount + static_cast<Slot>(m_program.constants.size());
                m_program.constants.push_back(m_graph[id].value);
            }
        }
        m_program.firstPartial = m_slotCount + static_cast<Slot>(m_program.constants.size());
        for (NodeId id = 0; id < m_graph.size(); ++id) {
            if (const Node& node = m_graph[id]; node.op == Op::Input) {
                m_registers[id] = node.a < m_slotCount ? node.a : m_program.firstPartial + node.a - m_slotCount;
            }
        }
    }

    /// A product gets a step of its own only where no sum can take it in.
    DerivativeProgram::Routine routineFor(std::initializer_list<std::span<const NodeId>> results) {
        std::vector<bool> isNeeded(m_graph.size(), false);
        for (const std::span<const NodeId> result : results) {
            for (const NodeId entry : result) {
                isNeeded[entry] = true;
            }
        }
        std::vector<std::pair<NodeId, std::array<NodeId, 3>>> steps;
        for (NodeId id = m_graph.size(); id-- > 0;) {
            if (isNeeded[id] && !isLeaf(m_graph[id].op)) {
                for (const NodeId operand : steps.emplace_back(id, asMultiplyAdd(m_graph[id])).second) {
                    isNeeded[operand] = true;
                }
            }
        }
        std::ranges::reverse(steps);
        DerivativeProgram::Routine routine;
        for (const auto& [id, operands] : steps) {
            m_registers[id] = m_program.firstResult + static_cast<Slot>(routine.steps.size());
            routine.steps.push_back({m_registers[operands[0]], m_registers[operands[1]], m_registers[operands[2]]});
        }
        for (const std::span<const NodeId> result : results) {
            DerivativeProgram::Entries& entries = routine.results.emplace_back();
            for (std::int32_t place = 0; place < std::ssize(result); ++place) {
                if (result[place] != m_zero) {
                    entries.push_back({place, m_registers[result[place]]});
                }
            }
        }
        return routine;
    }

    [[nodiscard]] std::array<NodeId, 3> asMultiplyAdd(const Node& node) const {
        if (node.op == Op::Multiply) {
            return {m_zero, node.a, node.b};
        }
        for (const auto& [addend, other] : {std::pair(node.a, node.b), std::pair(node.b, node.a)}) {
            if (m_graph[other].op == Op::Multiply) {
                return {addend, m_graph[other].a, m_graph[other].b};
            }
        }
        return {node.a, node.b, m_one};
    }

    const ScalarTape& m_tape;
    Slot m_slotCount;
    int m_inputCount;
    Graph m_graph;
    NodeId m_zero = m_graph.constant(0.0);
    NodeId m_one = m_graph.constant(1.0);
    std::vector<PartialNodes> m_partials;
    std::vector<DerivativeProgram::Register> m_registers; ///< per node
    DerivativeProgram m_program;
};

std::optional<DerivativeProgram> DerivativeProgram::of(const ScalarTape& tape) {
    return ProgramWriter(tape).write();
}

} // namespace innerpath
