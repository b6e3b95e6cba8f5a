#include "core/proof/interval_evaluator.h"

namespace innerpath {
namespace {

Enclosure encloseConstant(double value) {
    if (!std::isfinite(value)) {
        return Enclosure::none();
    }
    const bool isExact = std::abs(value) <= 0x1p32 && value * 0x1p20 == std::round(value * 0x1p20);
    return isExact ? Enclosure::of(value) : value * Enclosure{1.0 - constantError, 1.0 + constantError};
}

} // namespace

IntervalEvaluator::IntervalEvaluator(const Problem& problem) : m_variableCount(problem.variableCount()) {
    const std::vector<NodeId> roots = problem.functionNodes();
    const std::vector<NodeId> nodes = problem.graph.reachableFrom(roots);
    const auto stepOf = [&nodes](NodeId id) {
        return static_cast<NodeId>(std::ranges::lower_bound(nodes, id) - nodes.begin());
    };
    for (const NodeId id : nodes) {
        const Node& node = problem.graph[id];
        Step step{isLeaf(node.op) ? node : Node{node.op, stepOf(node.a), stepOf(node.b)}};
        if (node.op == Op::Constant) {
            step.value = encloseConstant(node.value);
            step.regularity = step.value.isEmpty() ? Regularity::Unknown : Regularity::Smooth;
        }
        m_steps.push_back(step);
    }
    std::ranges::transform(roots, std::back_inserter(m_outputs), stepOf);
}

void IntervalEvaluator::moveTo(const Enclosures& box) {
    for (Step& step : m_steps) {
        const Op op = step.node.op;
        if (isLeaf(op)) {
            step.value = op == Op::Input ? box[step.node.a] : step.value;
            continue;
        }
        const Step& a = m_steps[step.node.a];
        const Step& b = m_steps[step.node.b];
        step.value = encloseOperation(op, a.value, b.value);
        step.partials = enclosePartials(op, a.value, b.value, step.value);
        // An exponent that is whole only at this point leaves a base that is not positive without a power nearby.
        const bool isIsolated = op == Op::Power && b.node.op != Op::Constant && !(a.value.lower > 0.0);
        step.regularity = isIsolated ? Regularity::Unknown
                                     : std::min({regularityOf(op, a.value, b.value), a.regularity, b.regularity});
    }
}

/// The reverse sweep: per step, the derivative of the weighted sum with respect to its value.
Enclosures IntervalEvaluator::adjoints(const Enclosures& weights) const {
    Enclosures adjoints(m_steps.size());
    for (std::size_t i = 0; i < m_outputs.size(); ++i) {
        adjoints[m_outputs[i]] += weights[i];
    }
    for (Index s = size() - 1; s >= 0; --s) {
        if (const Step& step = m_steps[s]; !isLeaf(step.node.op)) {
            adjoints[step.node.a] += step.partials.a * adjoints[s];
            adjoints[step.node.b] += step.partials.b * adjoints[s];
        }
    }
    return adjoints;
}

Enclosures IntervalEvaluator::gradient(const Enclosures& weights) const {
    const Enclosures ofSteps = adjoints(weights);
    Enclosures gradient(m_variableCount);
    for (Index s = 0; s < size(); ++s) {
        if (m_steps[s].node.op == Op::Input) {
            gradient[m_steps[s].node.a] = ofSteps[s];
        }
    }
    return gradient;
}

/// Per variable, a forward sweep gives a column of the Jacobian, and the derivative of the reverse sweep one of the
/// Hessian: Griewank and Walther, Evaluating Derivatives (2008).
IntervalEvaluator::Derivatives IntervalEvaluator::derivatives(const Enclosures& weights) const {
    Derivatives result{{std::ssize(m_outputs), m_variableCount}, {m_variableCount, m_variableCount}};
    const Enclosures first = adjoints(weights);
    Enclosures tangents(m_steps.size());
    Enclosures second;
    for (Index j = 0; j < m_variableCount; ++j) {
        for (Index s = 0; s < size(); ++s) {
            const auto& [node, value, partials, regularity] = m_steps[s];
            tangents[s] = isLeaf(node.op) ? Enclosure::of(node.op == Op::Input && node.a == j ? 1.0 : 0.0)
                                          : tangents[node.a] * partials.a + tangents[node.b] * partials.b;
        }
        for (Index i = 0; i < std::ssize(m_outputs); ++i) {
            result.jacobian(i, j) = tangents[m_outputs[i]];
        }
        second.assign(m_steps.size(), {});
        for (Index s = size() - 1; s >= 0; --s) {
            const auto& [node, value, partials, regularity] = m_steps[s];
            if (node.op == Op::Input) {
                result.hessian(node.a, j) = second[s];
            } else if (node.op != Op::Constant) {
                const Enclosure& da = tangents[node.a];
                const Enclosure& db = tangents[node.b];
                second[node.a] += second[s] * partials.a + (da * partials.aa + db * partials.ab) * first[s];
                second[node.b] += second[s] * partials.b + (da * partials.ab + db * partials.bb) * first[s];
            }
        }
    }
    return result;
}

} // namespace innerpath
