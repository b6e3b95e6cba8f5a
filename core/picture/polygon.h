#pragma once

#include "core/picture/space_model.h"

#include <optional>

namespace innerpath {

/// A convex polygon cut along the zero set of a function of its vertices.
template <typename Vertex>
struct Halves {
    std::vector<Vertex> inside; ///< where the function is not negative
    std::vector<Vertex> outside;
    std::optional<std::pair<Vertex, Vertex>> cut;
};

/// `between(in, out, fraction)` makes the vertex on an edge. It always starts from the inside end, so that neighbouring
/// polygons get the very same vertex.
template <typename Vertex, typename Function, typename Between>
Halves<Vertex> splitPolygon(const std::vector<Vertex>& polygon, Function function, Between between) {
    Halves<Vertex> halves;
    std::optional<Vertex> firstCrossing;
    for (std::size_t i = 0; i < polygon.size(); ++i) {
        const Vertex& from = polygon[i];
        const Vertex& to = polygon[(i + 1) % polygon.size()];
        const double here = function(from);
        const double there = function(to);
        (here >= 0.0 ? halves.inside : halves.outside).push_back(from);
        if ((here >= 0.0) == (there >= 0.0)) {
            continue;
        }
        const double fraction = here >= 0.0 ? here / (here - there) : there / (there - here);
        const Vertex crossing =
            between(here >= 0.0 ? from : to, here >= 0.0 ? to : from, std::isfinite(fraction) ? fraction : 0.5);
        halves.inside.push_back(crossing);
        halves.outside.push_back(crossing);
        if (firstCrossing) {
            halves.cut.emplace(*firstCrossing, crossing);
        }
        firstCrossing = crossing;
    }
    return halves;
}

} // namespace innerpath
