#include "core/run/merit_model.h"

#include <algorithm>
#include <optional>

namespace innerpath {
namespace {

/// Geometric between positive weights, since μ and ρ change by factors.
double blendWeight(double from, double to, double share) {
    const bool isGeometric = from > 0.0 && to > 0.0 && share > 0.0 && share < 1.0;
    return isGeometric ? from * std::pow(to / from, share) : std::lerp(from, to, share);
}

} // namespace

double MeritModel::valueAt(double objective, const Vector& constraints) const {
    double value = constant + (objectiveWeight == 0.0 ? 0.0 : objectiveWeight * objective);
    double squares = fixedSquares;
    for (const MeritTerm& term : terms) {
        const double t = term.base + term.scale * (constraints[term.constraint] - term.anchor);
        if (term.isWall && !(t > 0.0)) {
            return notANumber;
        }
        value += term.linear * t - (term.barrier == 0.0 ? 0.0 : term.barrier * std::log(t));
        if (term.inNorm == MeritTerm::InNorm::Whole ||
            (term.inNorm == MeritTerm::InNorm::NegativePart && !(t >= 0.0))) {
            squares += t * t;
        }
    }
    return value + normWeight * std::sqrt(squares);
}

NodeId MeritModel::build(Graph& graph, std::span<const NodeId> functions) const {
    NodeId value =
        objectiveWeight == 0.0 ? graph.constant(constant) : graph.affine(functions[0], objectiveWeight, constant);
    NodeId squares = graph.constant(fixedSquares);
    for (const MeritTerm& term : terms) {
        const NodeId change = graph.apply(Op::Subtract, functions[1 + term.constraint], graph.constant(term.anchor));
        const NodeId t = graph.affine(change, term.scale, term.base);
        if (term.linear != 0.0) {
            value = graph.apply(Op::Add, value, graph.affine(t, term.linear, 0.0));
        }
        if (term.barrier != 0.0) {
            value = graph.apply(Op::Add, value, graph.affine(graph.apply(Op::Log, t), -term.barrier, 0.0));
        } else if (term.isWall) {
            value = graph.apply(Op::WherePositive, value, t);
        }
        if (term.inNorm != MeritTerm::InNorm::No) {
            const NodeId part =
                term.inNorm == MeritTerm::InNorm::Whole ? t : graph.apply(Op::Minimum, t, graph.constant(0.0));
            squares = graph.apply(Op::Add, squares, graph.apply(Op::Square, part));
        }
    }
    return graph.apply(Op::Add, value, graph.affine(graph.apply(Op::Sqrt, squares), normWeight, 0.0));
}

MeritModel MeritModel::blendedTowards(const MeritModel& other, double wallShare, double weightShare) const {
    const bool isAlike = name == other.name &&
                         std::ranges::equal(terms, other.terms, {}, &MeritTerm::constraint, &MeritTerm::constraint);
    if (!isAlike) {
        return weightShare < 0.5 ? *this : other;
    }
    MeritModel blend = *this;
    blend.objectiveWeight = blendWeight(objectiveWeight, other.objectiveWeight, weightShare);
    blend.constant = std::lerp(constant, other.constant, weightShare);
    blend.normWeight = blendWeight(normWeight, other.normWeight, weightShare);
    blend.fixedSquares = std::lerp(fixedSquares, other.fixedSquares, wallShare);
    for (std::size_t i = 0; i < terms.size(); ++i) {
        MeritTerm& term = blend.terms[i];
        const MeritTerm& target = other.terms[i];
        term.scale = std::lerp(term.scale, target.scale, wallShare);
        term.anchor = std::lerp(term.anchor, target.anchor, wallShare);
        term.base = std::lerp(term.base, target.base, wallShare);
        term.linear = blendWeight(term.linear, target.linear, weightShare);
        term.barrier = blendWeight(term.barrier, target.barrier, weightShare);
    }
    return blend;
}

} // namespace innerpath
