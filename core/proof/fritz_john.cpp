#include "core/proof/fritz_john.h"

#include "core/proof/interval_operations.h"

#include <span>

namespace innerpath {
namespace {

/// A set of variables, a bit each.
using VariableSet = unsigned int;

/// By Laplace's expansion along the first row. A `skipped` row does not count.
Enclosure minorOf(const EnclosureMatrix& jacobian, std::span<const Index> rows, VariableSet variables,
                  Index skipped = noIndex) {
    if (rows.empty() || rows.front() == skipped) {
        return rows.empty() ? Enclosure::of(1.0) : minorOf(jacobian, rows.subspan(1), variables);
    }
    Enclosure sum;
    double sign = 1.0;
    for (Index j = 0; j < jacobian.columns(); ++j) {
        if (const VariableSet own = 1U << j; (variables & own) != 0) {
            sum += sign * (jacobian(rows.front(), j) * minorOf(jacobian, rows.subspan(1), variables & ~own, skipped));
            sign = -sign;
        }
    }
    return sum;
}

/// Whether some determinant of these rows, in as many of the variables, passes the test.
template <typename Test>
bool hasMinor(const EnclosureMatrix& jacobian, std::span<const Index> rows, const Test& test) {
    for (VariableSet variables = 0; variables < 1U << jacobian.columns(); ++variables) {
        if (std::popcount(variables) == std::ssize(rows) && test(minorOf(jacobian, rows, variables))) {
            return true;
        }
    }
    return false;
}

/// The objective's row, then the constraints'.
IndexList rowsOf(const IndexList& constraints) {
    IndexList rows = {0};
    std::ranges::transform(constraints, std::back_inserter(rows), [](Index i) { return i + 1; });
    return rows;
}

} // namespace

/// With k active constraints, take the condition in any k variables. By Cramer's rule u is then a multiple of the
/// signed minors, unless they are all 0.
FritzJohnTest testFritzJohn(const Problem& problem, const EnclosureMatrix& jacobian, const IndexList& active) {
    const IndexList rows = rowsOf(active);
    if (hasMinor(jacobian, rows, [](const Enclosure& value) { return !value.contains(0.0); })) {
        return {true};
    }
    FritzJohnTest test;
    Enclosures multipliers;
    for (const Index i : active) {
        multipliers.push_back({problem.constraints[i].isEquality ? -infinity : 0.0, infinity});
    }
    for (VariableSet variables = 0; variables < 1U << jacobian.columns(); ++variables) {
        if (std::popcount(variables) != std::ssize(active)) {
            continue;
        }
        const Enclosure ofObjective = minorOf(jacobian, rows, variables, 0);
        bool hasPositive = ofObjective.lower > 0.0;
        bool hasNegative = ofObjective.upper < 0.0;
        for (std::size_t a = 0; a < active.size(); ++a) {
            const Enclosure own = (a % 2 == 0 ? 1.0 : -1.0) * minorOf(jacobian, rows, variables, rows[a + 1]);
            if (!problem.constraints[active[a]].isEquality) {
                hasPositive = hasPositive || own.lower > 0.0;
                hasNegative = hasNegative || own.upper < 0.0;
            }
            if (!ofObjective.contains(0.0)) {
                multipliers[a] = intersection(multipliers[a], encloseOperation(Op::Divide, own, ofObjective));
            }
        }
        if ((hasPositive && hasNegative) || std::ranges::any_of(multipliers, &Enclosure::isEmpty)) {
            return {true};
        }
        test.multipliers = ofObjective.contains(0.0) ? test.multipliers : multipliers;
    }
    return test;
}

bool areDependent(EnclosureMatrix jacobian, const IndexList& constraints) {
    constexpr double maxMinor = 1e-12; // of rows whose largest entries are 1
    IndexList rows = rowsOf(constraints);
    rows.erase(rows.begin());
    for (const Index row : rows) {
        double largest = std::numeric_limits<double>::min();
        for (Index j = 0; j < jacobian.columns(); ++j) {
            largest = std::max(largest, jacobian(row, j).maxAbs());
        }
        for (Index j = 0; j < jacobian.columns(); ++j) {
            jacobian(row, j) = encloseOperation(Op::Divide, jacobian(row, j), Enclosure::of(largest));
        }
    }
    return !hasMinor(jacobian, rows,
                     [](const Enclosure& value) { return !value.contains(0.0) || value.maxAbs() > maxMinor; });
}

} // namespace innerpath
