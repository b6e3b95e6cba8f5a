#pragma once

#include "core/language/diagnostic.h"
#include "core/run/run.h"

#include <variant>

namespace innerpath {

/// A name that conditions and watches may use.
struct RunName {
    std::string name;
    std::string meaning;
    std::function<double(const Iterate&, Index iteration)> value;
};

/// The problem's variables, the measures of an iterate, its constraints, and the numbers that the phases recorded.
[[nodiscard]] std::vector<RunName> namesOf(const Run& run);

/// An expression or a condition over the iterations of a run: `log(mu)`, `alpha < 1e-3 and rho > 100`.
class RunExpression {
public:
    /// The run must outlive the expression.
    [[nodiscard]] static std::variant<RunExpression, Diagnostic> compile(std::string_view text, const Run& run);

    [[nodiscard]] bool isCondition() const { return !m_logic.empty(); }
    /// One value per iterate. A condition gives 1 or 0; a comparison with something undefined is false.
    [[nodiscard]] std::vector<double> evaluate() const;

private:
    class Compiler;

    /// In postfix order. A comparison takes the next two outputs of the tape.
    enum class Logic { Less, AtMost, Equal, Unequal, AtLeast, Greater, And, Or, Not };

    const Run* m_run = nullptr;
    std::vector<RunName> m_inputs;
    ScalarTape m_tape;
    std::vector<Logic> m_logic;
};

} // namespace innerpath
