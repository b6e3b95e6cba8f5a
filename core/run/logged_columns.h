#pragma once

#include "core/math/types.h"

#include <map>
#include <optional>
#include <string>

namespace innerpath {

/// A quantity that another solver has logged, per iterate.
struct LoggedColumn {
    std::string heading;
    std::vector<std::optional<double>> values;
    // The most digits that any entry was printed with.
    int decimals = 330;
    int significant = 17;

    /// NaN where nothing was logged.
    [[nodiscard]] double at(Index iterate) const {
        return iterate >= 0 && iterate < std::ssize(values) ? values[iterate].value_or(notANumber) : notANumber;
    }
    /// How far printing can have moved a value, in fixed or in scientific notation.
    [[nodiscard]] double roundingOf(double value) const {
        return 0.5 * std::max(std::pow(10.0, -decimals),
                              std::pow(10.0, std::floor(std::log10(std::abs(value))) + 1.0 - significant));
    }
    [[nodiscard]] Vector roundingOfEach(const Vector& printed) const {
        return printed.unaryExpr([this](double value) { return roundingOf(value); });
    }
    bool operator==(const LoggedColumn&) const = default;
};

/// By their keys: mu, rho and alpha, of the step from the iterate; f; lambda1, … and gradient1, …; and x, which has
/// only the digits of the coordinates; restoration, which is 1 where a step of such a phase has led to the iterate.
struct LoggedColumns : std::map<std::string, LoggedColumn> {
    /// The key of an empty column that is there if the log goes on with a point that is not finite.
    static constexpr const char* endsNotFinite = "ends_not_finite";

    /// An empty column if there is none.
    [[nodiscard]] const LoggedColumn& operator()(const std::string& key) const {
        static const LoggedColumn none;
        const auto column = find(key);
        return column == end() ? none : column->second;
    }
    /// The index counts from 0.
    [[nodiscard]] const LoggedColumn& operator()(const std::string& stem, Index index) const {
        return (*this)(stem + std::to_string(index + 1));
    }
};

} // namespace innerpath
