#include "core/proof/interval_evaluator.h"

namespace innerpath {

IntervalEvaluator::IntervalEvaluator(const ScalarTape& tape)
    : m_tape(&tape), m_slots(tape.firstResult() + tape.instructions().size()) {
    for (std::size_t i = 0; i < tape.constants().size(); ++i) {
        Slot& slot = m_slots[tape.inputCount() + i];
        slot.value = encloseConstant(tape.constants()[i], tape.errorsOfConstants()[i]);
        slot.regularity = slot.value.isEmpty() ? Regularity::Unknown : Regularity::Smooth;
    }
}

void IntervalEvaluator::moveTo(const Enclosures& box) {
    for (Index j = 0; j < m_tape->inputCount(); ++j) {
        m_slots[j].value = box[j];
    }
    Index slot = m_tape->firstResult();
    for (const auto [op, first, second] : m_tape->instructions()) {
        const Slot& a = m_slots[first];
        const Slot& b = m_slots[second];
        Slot& result = m_slots[slot++];
        result.value = encloseOperation(op, a.value, b.value);
        if (op <= Op::Multiply || op == Op::Negate || op == Op::Square) { // the commonest, and smooth everywhere
            result.regularity = std::min(a.regularity, b.regularity);
            continue;
        }
        if (op == Op::IfPositive) { // a branch that is not taken does not count, nor does a kink of the condition
            const bool maySwitch = b.regularity == Regularity::Unknown || b.value.contains(0.0);
            const Regularity ofBranch = b.value.upper < 0.0 ? Regularity::Smooth : a.regularity;
            result.regularity = maySwitch ? Regularity::Unknown : ofBranch;
            continue;
        }
        // An exponent that is whole only at this point leaves a base that is not positive without a power nearby.
        const bool isIsolated = op == Op::Power && !m_tape->isConstant(second) && !(a.value.lower > 0.0);
        result.regularity = isIsolated ? Regularity::Unknown
                                       : std::min({regularityOf(op, a.value, b.value), a.regularity, b.regularity});
    }
    m_partials.clear();
}

bool IntervalEvaluator::narrow(Enclosures& box, const Enclosures& ranges) {
    moveTo(box);
    const auto isVariable = [this](ScalarTape::Slot slot) { return !m_tape->isConstant(slot); };
    for (Slot& slot : m_slots) {
        slot.isNeeded = false;
    }
    for (Index i = 0; i < m_tape->outputCount(); ++i) {
        m_slots[m_tape->slotOfOutput(i)].isNeeded = true;
        const Enclosure allowed = intersection(value(i), ranges[i]);
        if (allowed.isEmpty()) {
            return false;
        }
        if (isVariable(m_tape->slotOfOutput(i))) {
            m_slots[m_tape->slotOfOutput(i)].value = allowed;
        }
    }
    for (Index slot = size() - 1; slot >= m_tape->firstResult(); --slot) {
        const auto [op, first, second] = m_tape->instructions()[slot - m_tape->firstResult()];
        Enclosure a = m_slots[first].value;
        Enclosure b = m_slots[second].value;
        if (!m_slots[slot].isNeeded) {
            continue;
        }
        m_slots[second].isNeeded = true;
        if (op == Op::IfPositive && !(b.lower > 0.0)) {
            continue;
        }
        m_slots[first].isNeeded = true;
        narrowOperands(op, m_slots[slot].value, a, first == second ? a : b);
        if (a.isEmpty() || b.isEmpty()) {
            return false;
        }
        if (isVariable(second)) {
            m_slots[second].value = b;
        }
        if (isVariable(first)) {
            m_slots[first].value = a;
        }
    }
    for (Index j = 0; j < m_tape->inputCount(); ++j) {
        box[j] = m_slots[j].value;
    }
    return true;
}

double IntervalEvaluator::largestMagnitude() const {
    double largest = 0.0;
    Index slot = m_tape->firstResult();
    for (const auto [op, a, b] : m_tape->instructions()) {
        const Enclosure& value = m_slots[slot++].value;
        if (op != Op::Add && op != Op::Subtract && op != Op::Negate) {
            largest = std::max({largest, value.maxAbs(), m_slots[a].value.maxAbs(), m_slots[b].value.maxAbs()});
        }
    }
    return largest;
}

void IntervalEvaluator::preparePartials() {
    if (!m_partials.empty()) {
        return;
    }
    m_partials.reserve(m_tape->instructions().size());
    Index slot = m_tape->firstResult();
    for (const auto [op, a, b] : m_tape->instructions()) {
        m_partials.push_back(enclosePartials(op, m_slots[a].value, m_slots[b].value, m_slots[slot++].value));
    }
}

void IntervalEvaluator::sweepForwards(Index variable) {
    preparePartials();
    for (Index j = 0; j < m_tape->inputCount(); ++j) {
        m_slots[j].tangent = Enclosure::of(j == variable ? 1.0 : 0.0);
    }
    Index slot = m_tape->firstResult();
    for (const auto [op, a, b] : m_tape->instructions()) {
        const EnclosedPartials& partials = m_partials[slot - m_tape->firstResult()];
        m_slots[slot++].tangent = m_slots[a].tangent * partials.a + m_slots[b].tangent * partials.b;
    }
}

void IntervalEvaluator::sweepBackwards(const Enclosures& weights) {
    for (Slot& slot : m_slots) {
        slot.adjoint = {};
    }
    for (Index i = 0; i < m_tape->outputCount(); ++i) {
        m_slots[m_tape->slotOfOutput(i)].adjoint += weights[i];
    }
    for (Index slot = size() - 1; slot >= m_tape->firstResult(); --slot) {
        const auto [op, a, b] = m_tape->instructions()[slot - m_tape->firstResult()];
        const Enclosure adjoint = m_slots[slot].adjoint;
        if (adjoint.isZero()) { // as in a branch that is not taken, whose values may be undefined
            continue;
        }
        Slot& first = m_slots[a];
        Slot& second = m_slots[b];
        if (op == Op::Add || op == Op::Subtract) { // the commonest need no table of partials
            first.adjoint += adjoint;
            second.adjoint += op == Op::Add ? adjoint : -adjoint;
        } else if (op == Op::Multiply || op == Op::Square) {
            first.adjoint += m_tape->isConstant(a) ? Enclosure() : second.value * adjoint;
            second.adjoint += m_tape->isConstant(b) ? Enclosure() : first.value * adjoint;
        } else {
            const EnclosedPartials partials = enclosePartials(op, first.value, second.value, m_slots[slot].value);
            first.adjoint += partials.a * adjoint;
            second.adjoint += partials.b * adjoint;
        }
    }
}

Enclosures IntervalEvaluator::gradient(const Enclosures& weights) {
    sweepBackwards(weights);
    Enclosures gradient(m_tape->inputCount());
    for (Index j = 0; j < m_tape->inputCount(); ++j) {
        gradient[j] = m_slots[j].adjoint;
    }
    return gradient;
}

Enclosures IntervalEvaluator::slopesAlong(Index variable) {
    sweepForwards(variable);
    Enclosures slopes(m_tape->outputCount());
    for (Index i = 0; i < m_tape->outputCount(); ++i) {
        slopes[i] = m_slots[m_tape->slotOfOutput(i)].tangent;
    }
    return slopes;
}

EnclosureMatrix IntervalEvaluator::jacobian() {
    EnclosureMatrix jacobian(m_tape->outputCount(), m_tape->inputCount());
    for (Index j = 0; j < jacobian.columns(); ++j) {
        sweepForwards(j);
        for (Index i = 0; i < jacobian.rows(); ++i) {
            jacobian(i, j) = m_slots[m_tape->slotOfOutput(i)].tangent;
        }
    }
    return jacobian;
}

/// Each column is the derivative of the backward sweep with respect to one variable.
EnclosureMatrix IntervalEvaluator::hessian(const Enclosures& weights) {
    EnclosureMatrix hessian(m_tape->inputCount(), m_tape->inputCount());
    sweepBackwards(weights);
    Enclosures second;
    for (Index j = 0; j < hessian.columns(); ++j) {
        sweepForwards(j);
        second.assign(m_slots.size(), {});
        for (Index slot = size() - 1; slot >= m_tape->firstResult(); --slot) {
            const auto [op, a, b] = m_tape->instructions()[slot - m_tape->firstResult()];
            const EnclosedPartials& partials = m_partials[slot - m_tape->firstResult()];
            const Enclosure& da = m_slots[a].tangent;
            const Enclosure& db = m_slots[b].tangent;
            second[a] += second[slot] * partials.a + (da * partials.aa + db * partials.ab) * m_slots[slot].adjoint;
            second[b] += second[slot] * partials.b + (da * partials.ab + db * partials.bb) * m_slots[slot].adjoint;
        }
        for (Index i = 0; i < hessian.rows(); ++i) {
            hessian(i, j) = second[i];
        }
    }
    return hessian;
}

} // namespace innerpath
