#pragma once

#include "core/expression/derivative_program.h"
#include "core/expression/graph.h"
#include "core/math/types.h"

#include <optional>

namespace innerpath {

/// Some expressions of a graph as a straight list of instructions. Immutable, so threads may share it.
class ScalarTape {
public:
    using Slot = std::int32_t;
    /// Slots hold the inputs, then the constants, then one result per instruction.
    struct Instruction {
        Op op;
        Slot a;
        Slot b; ///< equals a where there is only one operand
    };

    ScalarTape() = default;
    ScalarTape(const Graph& graph, std::span<const NodeId> outputs, Index inputCount);

    [[nodiscard]] Index inputCount() const { return m_inputCount; }
    [[nodiscard]] Index outputCount() const { return std::ssize(m_outputs); }
    [[nodiscard]] const std::vector<double>& constants() const { return m_constants; }
    /// As Graph::errorOf() gives them.
    [[nodiscard]] const std::vector<double>& errorsOfConstants() const { return m_errorsOfConstants; }
    [[nodiscard]] const std::vector<Instruction>& instructions() const { return m_instructions; }
    [[nodiscard]] Slot firstResult() const { return m_firstResult; }
    [[nodiscard]] Slot slotOfOutput(Index output) const { return m_outputs[output].slot; }
    [[nodiscard]] bool isConstant(Slot slot) const { return slot >= m_inputCount && slot < m_firstResult; }

    /// For a tape whose derivatives are wanted many times. It changes their speed alone.
    void compileDerivatives() { m_program = DerivativeProgram::of(*this); }
    [[nodiscard]] bool isCompiled() const { return m_program.has_value(); }

private:
    friend class TapeMachine;
    friend class ProgramWriter;

    struct Output {
        Slot slot;
        Slot firstResult; ///< the lowest result that it depends on: its reverse sweep ends there
    };

    Index m_inputCount = 0;
    Slot m_firstResult = 0;
    std::vector<double> m_constants;
    std::vector<double> m_errorsOfConstants;
    std::vector<Instruction> m_instructions;
    std::vector<Output> m_outputs;
    std::optional<DerivativeProgram> m_program;
};

/// The first operation that turned finite operands into something that is not finite.
struct DomainFault {
    Operands term;
    int order = 0; ///< 0 for the value, 1 for the first derivative, 2 for the second
    /// Where the operand at fault is 0, or nearly, only because this operation underflowed or rounded something away.
    std::optional<Operands> loss = std::nullopt;
};

/// Runs a tape: values, gradients by reverse sweeps, Hessians by forward-over-reverse sweeps. All are exact, and
/// memory stays linear in the tape. One machine per thread; the tape must outlive it.
class TapeMachine {
public:
    explicit TapeMachine(const ScalarTape& tape);

    /// Evaluates at a point. Everything below refers to the last point.
    void moveTo(const Vector& inputs);
    [[nodiscard]] double value(Index output) const { return m_values[m_tape->m_outputs[output].slot]; }
    /// Valid until the next call.
    [[nodiscard]] Eigen::Map<const Vector> gradient(Index output);
    /// The gradient of output 0, and a row for that of each other one. Returns whether all is finite.
    bool gradients(Vector& ofFirst, Matrix& ofOthers);
    /// The Hessian of Σ weights[i]·output i. Returns whether it is finite.
    bool hessian(const Vector& weights, Matrix& result);
    [[nodiscard]] std::optional<DomainFault> fault(Index output, int order);
    /// An exp, tanh or erf of the output whose slope, which is never 0, has been lost to underflow or rounding.
    [[nodiscard]] std::optional<Operands> saturation(Index output);

private:
    using Slot = ScalarTape::Slot;

    [[nodiscard]] Operands operandsOf(Slot result) const;
    [[nodiscard]] std::optional<Operands> lossBehind(Slot operand) const;
    void followInput(Slot input);
    void preparePartials();
    /// A sweep per input, where that is far less work than one per output. False if not, or if a slope is not finite.
    bool sweepForwards(Vector& ofFirst, Matrix& ofOthers);
    void sweepHessian(const Vector& weights, Matrix& result);
    void sweepSecondOrder(Index direction);
    void run(const DerivativeProgram& program, const DerivativeProgram::Routine& routine);

    const ScalarTape* m_tape;
    Vector m_values; ///< the tape's slots, then the other registers of its program
    Slot m_followed = -1;
    std::vector<Slot> m_followers; ///< the results that depend on that input
    // For the sweeps, which serve where there is no program or its result is not finite.
    std::vector<Partials> m_partials;
    std::vector<double> m_adjoints;
    std::vector<double> m_tangents;
    std::vector<double> m_secondAdjoints;
    std::vector<std::uint8_t> m_reached;
    bool m_hasValues = false;
    bool m_hasPartials = false;
    bool m_programHasPartials = false;
};

} // namespace innerpath
