#pragma once

#include "core/expression/block_kernel.h"
#include "core/expression/graph.h"

#include <array>

namespace innerpath {

/// Evaluates expressions along rows of points, for pictures. Input 0 varies along the row; the other inputs are the
/// same for the whole row, and what depends on them alone is computed once per row. One tape per thread.
class BlockTape {
public:
    BlockTape(const Graph& graph, std::span<const NodeId> outputs);

    /// Writes output i at (along[j], fixed[0], fixed[1], …) to results[i][j], which must not overlap `along`.
    void evaluateRow(std::span<const double> along, std::span<const double> fixed, std::span<double* const> results);

    /// A rough cost per point, in units of one addition.
    [[nodiscard]] double cost() const;

private:
    static constexpr std::size_t blockSize = maxLanes;
    struct alignas(64) Register {
        std::array<double, blockSize> lanes;
    };
    struct Operand {
        enum class Kind : std::uint8_t { Uniform, Along, Register };
        Kind kind = Kind::Uniform;
        std::size_t index = 0;
    };
    struct Instruction {
        Op op;
        Operand a;
        Operand b;
        std::size_t result;
        // The uniforms of its Finish.
        std::size_t factor = one;
        std::size_t shift = zero;
        std::optional<std::size_t> output =
            std::nullopt; ///< written in place of the register, if nothing else reads that
    };
    static constexpr std::size_t one = 0;
    static constexpr std::size_t zero = 1;

    Operand addUniform(Op op, const Operand& a, const Operand& b);
    [[nodiscard]] Instruction& writerOf(const Operand& inRegister);
    bool finishEarlier(Op op, const Operand& varying, const Operand& uniform, bool isUniformFirst);

    [[nodiscard]] Lanes lanesOf(const Operand& operand, const double* along) const;

    std::vector<Instruction> m_perRow;
    std::vector<Instruction> m_perBlock;
    std::vector<std::pair<std::size_t, Operand>> m_copiedOutputs;
    std::vector<double> m_uniforms = {Finish().factor, Finish().shift};
    std::vector<Register> m_registers;
};

} // namespace innerpath
