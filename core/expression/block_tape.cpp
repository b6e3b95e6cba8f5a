#include "core/expression/block_tape.h"

#include <algorithm>

namespace innerpath {
namespace {

/// Per node. An output counts as a user that comes after all others.
struct Uses {
    std::vector<NodeId> lastUser;
    std::vector<int> userCounts;
};

Uses usesOf(const Graph& graph, std::span<const NodeId> nodes, std::span<const NodeId> outputs) {
    Uses uses{std::vector<NodeId>(graph.size(), 0), std::vector<int>(graph.size(), 0)};
    for (const NodeId id : nodes) {
        if (const Node& node = graph[id]; !isLeaf(node.op)) {
            ++uses.userCounts[node.a];
            uses.userCounts[node.b] += node.b != node.a ? 1 : 0;
            uses.lastUser[node.a] = id;
            uses.lastUser[node.b] = id;
        }
    }
    for (const NodeId id : outputs) {
        uses.lastUser[id] = graph.size();
        ++uses.userCounts[id];
    }
    return uses;
}

} // namespace

BlockTape::BlockTape(const Graph& graph, std::span<const NodeId> outputs) {
    const std::vector<NodeId> nodes = graph.reachableFrom(outputs);
    auto [lastUser, userCounts] = usesOf(graph, nodes, outputs);

    // Registers are reused as soon as their value is dead, which keeps the working set in the first-level cache.
    std::vector<Operand> places(graph.size());
    std::vector<std::size_t> freeRegisters;
    std::size_t registerCount = 0;
    for (const NodeId id : nodes) {
        const Node& node = graph[id];
        if (node.op == Op::Input && node.a == 0) {
            places[id] = {Operand::Kind::Along, 0};
        } else if (isLeaf(node.op)) {
            places[id] = {Operand::Kind::Uniform, m_uniforms.size()};
            m_uniforms.push_back(node.value);
            if (node.op == Op::Input) {
                const Operand fixedInput{Operand::Kind::Uniform, static_cast<std::size_t>(node.a - 1)};
                m_perRow.push_back({Op::Input, fixedInput, {}, places[id].index});
            }
        } else if (places[node.a].kind == Operand::Kind::Uniform && places[node.b].kind == Operand::Kind::Uniform) {
            places[id] = addUniform(node.op, places[node.a], places[node.b]);
        } else {
            const bool isUniformFirst = places[node.a].kind == Operand::Kind::Uniform;
            const NodeId varying = isUniformFirst ? node.b : node.a;
            if (userCounts[varying] == 1 &&
                finishEarlier(node.op, places[varying], places[isUniformFirst ? node.a : node.b], isUniformFirst)) {
                places[id] = places[varying];
                continue;
            }
            if (freeRegisters.empty()) {
                freeRegisters.push_back(registerCount++);
            }
            places[id] = {Operand::Kind::Register, freeRegisters.back()};
            freeRegisters.pop_back();
            m_perBlock.push_back({node.op, places[node.a], places[node.b], places[id].index});
            for (const NodeId operand : {node.a, node.b}) {
                if (lastUser[operand] == id && places[operand].kind == Operand::Kind::Register) {
                    freeRegisters.push_back(places[operand].index);
                    lastUser[operand] = 0;
                }
            }
        }
    }
    m_registers.resize(registerCount);
    for (std::size_t i = 0; i < outputs.size(); ++i) {
        if (const Operand& place = places[outputs[i]];
            place.kind == Operand::Kind::Register && userCounts[outputs[i]] == 1) {
            writerOf(place).output = i;
        } else {
            m_copiedOutputs.emplace_back(i, place);
        }
    }
}

BlockTape::Instruction& BlockTape::writerOf(const Operand& inRegister) {
    return *std::ranges::find(m_perBlock.rbegin(), m_perBlock.rend(), inRegister.index, &Instruction::result);
}

BlockTape::Operand BlockTape::addUniform(Op op, const Operand& a, const Operand& b) {
    m_perRow.push_back({op, a, b, m_uniforms.size()});
    m_uniforms.push_back(0.0);
    return {Operand::Kind::Uniform, m_uniforms.size() - 1};
}

/// Has the instruction that wrote a register do this operation on it too, if its Finish has room. Nothing is multiplied
/// out, so a difference of large numbers keeps its digits.
bool BlockTape::finishEarlier(Op op, const Operand& varying, const Operand& uniform, bool isUniformFirst) {
    if (varying.kind != Operand::Kind::Register || uniform.kind != Operand::Kind::Uniform) {
        return false;
    }
    Instruction& writer = writerOf(varying);
    const Operand factor{Operand::Kind::Uniform, writer.factor};
    if (writer.shift != zero) {
        return false;
    }
    if (op == Op::Multiply && writer.factor == one) {
        writer.factor = uniform.index;
    } else if (op == Op::Add) {
        writer.shift = uniform.index;
    } else if (op == Op::Subtract && isUniformFirst) {
        writer.factor = addUniform(Op::Negate, factor, factor).index;
        writer.shift = uniform.index;
    } else if (op == Op::Subtract) {
        writer.shift = addUniform(Op::Negate, uniform, uniform).index;
    } else {
        return false;
    }
    return true;
}

Lanes BlockTape::lanesOf(const Operand& operand, const double* along) const {
    switch (operand.kind) {
    case Operand::Kind::Along: return {.array = along};
    case Operand::Kind::Register: return {.array = m_registers[operand.index].lanes.data()};
    default: return {.uniform = m_uniforms[operand.index]};
    }
}

void BlockTape::evaluateRow(std::span<const double> along, std::span<const double> fixed,
                            std::span<double* const> results) {
    for (const Instruction& step : m_perRow) {
        m_uniforms[step.result] = step.op == Op::Input
                                      ? fixed[step.a.index]
                                      : applyOperation(step.op, m_uniforms[step.a.index], m_uniforms[step.b.index]);
    }
    for (std::size_t first = 0; first < along.size(); first += blockSize) {
        const std::size_t count = std::min(blockSize, along.size() - first);
        const double* const block = &along[first];
        for (const Instruction& step : m_perBlock) {
            applyToBlock(step.op, lanesOf(step.a, block), lanesOf(step.b, block),
                         {m_uniforms[step.factor], m_uniforms[step.shift]},
                         step.output ? results[*step.output] + first : m_registers[step.result].lanes.data(), count);
        }
        for (const auto& [i, place] : m_copiedOutputs) {
            const Lanes lanes = lanesOf(place, block);
            if (lanes.array == nullptr) {
                std::fill_n(results[i] + first, count, lanes.uniform);
            } else {
                std::copy_n(lanes.array, count, results[i] + first);
            }
        }
    }
}

double BlockTape::cost() const {
    double total = 1.0;
    for (const Instruction& step : m_perBlock) {
        const bool isTranscendental = step.op >= Op::Sqrt && step.op != Op::Abs;
        total += (isTranscendental ? 8.0 : 1.0) + (step.op == Op::Power ? 25.0 : 0.0);
    }
    return total;
}

} // namespace innerpath
