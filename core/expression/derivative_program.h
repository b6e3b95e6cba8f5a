#pragma once

#include "core/expression/operation.h"

#include <optional>
#include <vector>

namespace innerpath {

class ScalarTape;

/// The sweeps of a tape, written out once as straight lists of multiply-adds. Terms that are always 0 are left out and
/// constant ones are worked out, but the rest keep their order. So a finite result is the sweep's own, bit for bit.
/// That saves a fifth of a basin map, and three quarters of a solve with 100 variables.
///
/// Registers hold the tape's slots, then the constants, the partials, the weights, and the steps' results.
struct DerivativeProgram {
    using Register = std::int32_t;

    /// addend + left·right.
    struct Step {
        Register addend;
        Register left;
        Register right;
    };
    /// An entry of a result that is not always 0.
    struct Entry {
        std::int32_t place; ///< counted column by column
        Register source;
    };
    using Entries = std::vector<Entry>;
    /// Step i writes register firstResult + i.
    struct Routine {
        std::vector<Step> steps;
        std::vector<Entries> results;

        void run(double* registers, Register firstResult) const {
            double* result = registers + firstResult;
            for (const Step& step : steps) {
                *result++ = registers[step.addend] + registers[step.left] * registers[step.right];
            }
        }
    };

    /// Nothing where the lists would be too long to pay.
    [[nodiscard]] static std::optional<DerivativeProgram> of(const ScalarTape& tape);

    std::vector<double> constants;
    std::vector<Register> needingPartials; ///< the instructions whose Partials the routines read, in that order
    Register firstPartial = 0;
    Register firstWeight = 0;
    Register firstResult = 0;
    Register registerCount = 0;
    Routine gradients; ///< that of output 0, then a matrix with a row for each other one
    Routine hessian;   ///< of the outputs' weighted sum
};

} // namespace innerpath
