#include "core/run/phase.h"

#include <algorithm>

namespace innerpath {

IndexList Quantity::indices() const {
    IndexList list;
    for (const double index : entries.reshaped()) {
        list.push_back(static_cast<Index>(index));
    }
    return list;
}

const Quantity* Phase::find(std::string_view name) const {
    const auto quantity = std::ranges::find_if(quantities, [name](const Quantity& next) { return next.name == name; });
    return quantity == quantities.end() ? nullptr : &*quantity;
}

std::span<const Trial> Phase::trials() const {
    return search ? std::span(search->trials).subspan(firstTrial, endTrial - firstTrial) : std::span<const Trial>();
}

Phase& Phase::say(const char* text) {
    sentence = text;
    return *this;
}

Phase& Phase::explainRho(const char* reason) {
    whyRho = reason;
    return *this;
}

Phase& Phase::flag(Event event, bool happened) {
    events |= happened ? 1U << static_cast<unsigned int>(event) : 0U;
    return *this;
}

Phase& Phase::number(const char* name, const char* symbol, double value) {
    quantities.emplace_back(name, symbol, value);
    return *this;
}

Phase& Phase::vector(const char* name, const char* symbol, const Vector& value) {
    quantities.emplace_back(name, symbol, Quantity::Kind::Vector, store->keep(value));
    return *this;
}

Phase& Phase::inX(const char* name, const char* symbol, const Vector& value) {
    quantities.emplace_back(name, symbol, Quantity::Kind::Vector, store->keep(value)).isInX = true;
    return *this;
}

Phase& Phase::lengthInX(const char* name, const char* symbol, const Vector& step) {
    Quantity& length = quantities.emplace_back(name, symbol, Quantity::Kind::Number, store->keep(step));
    length.number = step.norm();
    length.isInX = true;
    return *this;
}

Phase& Phase::perConstraint(const char* name, const char* symbol, const Vector& value) {
    if (value.size() > 0) {
        quantities.emplace_back(name, symbol, Quantity::Kind::PerConstraint, store->keep(value));
    }
    return *this;
}

Phase& Phase::matrix(const char* name, const char* symbol, const Matrix& value) {
    if (value.size() > 0) {
        quantities.emplace_back(name, symbol, Quantity::Kind::Matrix, store->keep(value));
    }
    return *this;
}

Phase& Phase::smallMatrix(const char* name, const char* symbol, const Matrix& value) {
    return std::max(value.rows(), value.cols()) <= maxEntriesInFormula ? matrix(name, symbol, value) : *this;
}

Phase& Phase::constraints(const char* name, const char* symbol, const IndexList& indices) {
    const Eigen::Map<const Eigen::Matrix<Index, Eigen::Dynamic, 1>> column(indices.data(), std::ssize(indices));
    quantities.emplace_back(name, symbol, Quantity::Kind::Constraints, store->keep(Vector(column.cast<double>())));
    return *this;
}

Phase& Phase::check(const Check& test) {
    return check({&test, 1});
}

Phase& Phase::check(std::span<const Check> tests) {
    checks.reserve(3);
    checks.insert(checks.end(), tests.begin(), tests.end());
    return *this;
}

Phase& Phase::arrow(const char* label, const Vector& from, const Vector& change, Arrow::Role role) {
    if (change.allFinite() && maxNorm(change) > 0.0) {
        arrows.reserve(2);
        arrows.push_back({label, from, from + change, role});
    }
    return *this;
}

Phase& Phase::ellipse(const char* label, const Matrix& value, const Vector& centre, Ellipse::Kind kind) {
    ellipses.push_back({label, value, centre, kind});
    return *this;
}

Phase& Phase::linearised() {
    showsLinearised = true;
    return *this;
}

Phase& Phase::cutByBoundary(const Vector& from, const Vector& change, double alpha, Index limit) {
    number("alpha_max", "α", alpha);
    limitingConstraint = limit;
    if (limit == noIndex) {
        return say("No boundary is in the way, so the full step is allowed.");
    }
    return constraints("limit", "limited by", {limit})
        .flag(Event::BoundaryCut)
        .arrow("allowed", from, alpha * change, Arrow::Role::Whole)
        .arrow("cut off", from + alpha * change, (1.0 - alpha) * change, Arrow::Role::CutOff)
        .say("Only α = $alpha_max$ of the step is allowed: any more would leave too little of the slack of $limit$.");
}

} // namespace innerpath
