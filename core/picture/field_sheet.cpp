#include "core/picture/field_sheet.h"

#include "core/picture/polygon.h"

#include <algorithm>
#include <utility>

namespace innerpath {
namespace {

/// Per cell that a zero of the argument crosses, its change over the cell. None if the function lives on past a zero.
std::vector<double> slopesAtWall(const Grid& argument, const Grid& function) {
    std::vector<double> slopes;
    for (int row = 0; row + 1 < argument.rows; ++row) {
        for (int column = 0; column + 1 < argument.columns; ++column) {
            const double here = argument.at(column, row);
            const double right = argument.at(column + 1, row);
            const double above = argument.at(column, row + 1);
            if (here < 0.0 && std::isfinite(function.at(column, row))) {
                return {};
            }
            if (std::isfinite(here + right + above) && (here * right <= 0.0 || here * above <= 0.0)) {
                slopes.push_back(std::hypot(right - here, above - here));
            }
        }
    }
    return slopes;
}

/// A logarithm has no last value, so a mesh that ran up to its wall would end at heights that depend on the lattice.
/// This function ends a little sooner, where the argument has one fixed value. Its rim is then a smooth curve.
NodeId endingBeforeWalls(SlicedProblem& sliced, NodeId function, const Window& window, int cells) {
    constexpr double insetInCells = 0.2;
    Graph& graph = sliced.graph();
    std::vector<NodeId> nodes = {function};
    for (const NodeId node : graph.reachableFrom({&function, 1})) {
        if ((graph[node].op == Op::Log || graph[node].op == Op::Log10) && nodes.size() <= SlicedProblem::maxVisible) {
            nodes.push_back(graph[node].a);
        }
    }
    const std::vector<Grid> grids =
        nodes.size() > 1 ? sliced.sample(nodes, window, cells + 1, cells + 1) : std::vector<Grid>();
    for (std::size_t i = 1; i < grids.size(); ++i) {
        if (std::vector<double> slopes = slopesAtWall(grids[i], grids.front()); !slopes.empty()) {
            const auto quartile = slopes.begin() + std::ssize(slopes) / 4;
            std::ranges::nth_element(slopes, quartile);
            function = graph.apply(Op::WherePositive, function, graph.affine(nodes[i], 1.0, -insetInCells * *quartile));
        }
    }
    return function;
}

std::vector<NodeId> nodesOf(SlicedProblem& sliced, const MeritModel& model, const Window& window, int cells) {
    const NodeId function = sliced.merit(model).value;
    std::vector<NodeId> nodes = {endingBeforeWalls(sliced, function, window, cells)};
    for (const Index i : sliced.visibleConstraints()) {
        nodes.push_back(sliced.constraint(i));
    }
    nodes.push_back(function);
    return nodes;
}

} // namespace

FieldSheet::FieldSheet(const Problem& problem, SlicedProblem& sliced, const MeritModel& model, const Window& window,
                       int cells)
    : m_problem(problem), m_visible(sliced.visibleConstraints()), m_nodes(nodesOf(sliced, model, window, cells)),
      m_grids(sliced.sample(m_nodes, window, cells + 1, cells + 1)), m_tape(sliced.graph(), m_nodes, 2),
      m_machine(m_tape), m_input(2),
      m_levels(quantileLevels(sliced.sample(std::span(m_nodes).last(1), window, 97, 97).front().values)) {
    double lowest = m_levels.empty() ? infinity : m_levels.front();
    for (const double value : m_grids.front().values) {
        lowest = std::isfinite(value) ? std::min(lowest, value) : lowest;
    }
    if (m_levels.size() > 1) {
        const double span = m_levels.back() - m_levels.front();
        m_heights = {std::max(lowest, m_levels.front() - 2.0 * span) - 0.12 * span, m_levels.back() + 0.35 * span};
    } else if (std::isfinite(lowest)) {
        m_heights = {lowest - std::max(1.0, std::abs(lowest)), lowest + std::max(1.0, std::abs(lowest))};
    }
}

void FieldSheet::moveTo(const SpacePoint& point) {
    m_input = point.head<2>();
    m_machine.moveTo(m_input);
}

FieldSheet::Vertex FieldSheet::vertexAt(const SpacePoint& point) {
    moveTo(point);
    Vertex vertex{{point.x(), point.y(), m_machine.value(0)}, SpacePoint::Zero()};
    if (!m_level && std::isfinite(vertex.point.z())) {
        vertex.normal << m_machine.gradient(0), -1.0;
    }
    return vertex;
}

SpacePoint FieldSheet::lifted(const PlanePoint& point) {
    moveTo({point.x, point.y, 0.0});
    const double value = m_machine.value(std::ssize(m_nodes) - 1);
    return {point.x, point.y,
            std::isnan(value) ? m_heights.upper : std::clamp(value, m_heights.lower, m_heights.upper)};
}

FieldSheet::Vertex FieldSheet::lastDefined(const Vertex& inside, const Vertex& outside) {
    std::array<SpacePoint, 2> ends = {inside.point, outside.point};
    for (int pass = 0; pass < 11; ++pass) {
        const SpacePoint middle = 0.5 * (ends[0] + ends[1]);
        moveTo(middle);
        ends[std::isfinite(m_machine.value(0)) ? 0 : 1] = middle;
    }
    const Vertex last = vertexAt(ends[0]);
    return std::isfinite(last.point.z()) ? last : inside;
}

FieldSheet::Vertex FieldSheet::crossingOf(double level, const Vertex& above, const Vertex& below) {
    std::array<SpacePoint, 2> ends = {above.point, below.point};
    const double tolerance = 0.02 * (above.point.z() - below.point.z());
    Vertex crossing = above;
    for (int pass = 0; pass < 6 && (pass == 0 || std::abs(crossing.point.z() - level) > tolerance); ++pass) {
        const double fraction = pass % 3 == 2 ? 0.5 : (ends[0].z() - level) / (ends[0].z() - ends[1].z());
        crossing = vertexAt(ends[0] + fraction * (ends[1] - ends[0]));
        ends[crossing.point.z() >= level ? 0 : 1] = crossing.point;
    }
    crossing.point.z() = level;
    return crossing;
}

SpaceModel FieldSheet::graph(const SheetStyle& style) {
    SpaceModel model = build(style, std::nullopt);
    for (std::size_t i = 0; i < m_visible.size(); ++i) { // the constraints, as a plan on the floor
        for (const Polyline& line : traceLevel(m_grids[1 + i], 0.0)) {
            for (std::size_t end = 1; end < line.size(); ++end) {
                addStroke({line[end - 1].x, line[end - 1].y, m_heights.lower},
                          {line[end].x, line[end].y, m_heights.lower},
                          style.constraints[m_visible[i] % style.constraints.size()], 1.1F, model);
            }
        }
    }
    return model;
}

SpaceModel FieldSheet::flat(double level, const SheetStyle& style) {
    return build(style, level);
}

SpaceModel FieldSheet::build(const SheetStyle& style, std::optional<double> level) {
    m_style = &style;
    m_level = level;
    const Grid& grid = m_grids.front();
    std::vector<Vertex> lattice;
    lattice.reserve(grid.values.size());
    for (int row = 0; row < grid.rows; ++row) {
        for (int column = 0; column < grid.columns; ++column) {
            const PlanePoint place = grid.position(column, row);
            const SpacePoint point(place.x, place.y, grid.at(column, row));
            lattice.push_back(level || !std::isfinite(point.z()) ? Vertex{point, SpacePoint::Zero()} : vertexAt(point));
        }
    }
    SpaceModel model;
    for (int cell = 0; cell < (grid.columns - 1) * (grid.rows - 1); ++cell) {
        const int origin = cell + cell / (grid.columns - 1);
        const std::array corners = {origin, origin + 1, origin + grid.columns + 1, origin + grid.columns};
        IndexList crossing;
        bool isFeasible = true;
        for (Index i = 0; i < std::ssize(m_visible) && !level; ++i) {
            const std::ptrdiff_t within =
                std::ranges::count_if(corners, [&](int corner) { return m_grids[1 + i].values[corner] >= 0.0; });
            crossing.insert(crossing.end(), within % 4 != 0 ? 1 : 0, i);
            isFeasible = isFeasible && (within > 0 || m_problem.constraints[m_visible[i]].isEquality);
        }
        // The flatter diagonal follows a valley instead of bridging it.
        const auto at = [&](std::size_t corner) { return lattice[corners[corner % 4]]; };
        const std::size_t first =
            std::abs(at(0).point.z() - at(2).point.z()) <= std::abs(at(1).point.z() - at(3).point.z()) ? 0 : 1;
        addTriangle({{at(first), at(first + 1), at(first + 2)}, isFeasible}, crossing, model);
        addTriangle({{at(first), at(first + 2), at(first + 3)}, isFeasible}, crossing, model);
    }
    return model;
}

void FieldSheet::addCurtain(SpacePoint from, SpacePoint to, SpaceModel& model) const {
    if (from.z() > to.z()) {
        std::swap(from, to);
    }
    if (from.z() >= m_heights.upper) {
        return;
    }
    if (to.z() > m_heights.upper) {
        to = from + (m_heights.upper - from.z()) / (to.z() - from.z()) * (to - from);
    }
    from.z() = std::max(from.z(), m_heights.lower);
    to.z() = std::max(to.z(), m_heights.lower);
    const SpacePoint overFrom(from.x(), from.y(), m_heights.upper);
    const SpacePoint overTo(to.x(), to.y(), m_heights.upper);
    const SpacePoint none = SpacePoint::Zero();
    model.facets.push_back({{from, to, overTo}, {none, none, none}, m_style->curtain, false});
    model.facets.push_back({{from, overTo, overFrom}, {none, none, none}, m_style->curtain, false});
    addStroke(overFrom, overTo, m_style->rim, 1.0F, model);
    addStroke(from, to, m_style->rim, 1.0F, model);
}

void FieldSheet::addTriangle(Piece triangle, const IndexList& crossing, SpaceModel& model) {
    Halves<Vertex> defined = splitPolygon(
        triangle.polygon, [](const Vertex& vertex) { return std::isfinite(vertex.point.z()) ? 1.0 : -1.0; },
        [this](const Vertex& inside, const Vertex& outside, double /*fraction*/) {
            return lastDefined(inside, outside);
        });
    if (!m_level && defined.cut) {
        addCurtain(defined.cut->first.point, defined.cut->second.point, model);
    }
    // Cutting along each constraint, with the true height on the cut, makes a penalty's crease sharp.
    triangle.polygon = std::move(defined.inside);
    std::vector<Piece> pieces = {std::move(triangle)};
    for (const Index visible : crossing) {
        const auto valueAt = [&](const Vertex& vertex) {
            moveTo(vertex.point);
            return m_machine.value(1 + visible);
        };
        const auto onSurface = [this](const Vertex& from, const Vertex& to, double fraction) {
            const Vertex straight{from.point + fraction * (to.point - from.point), from.normal};
            const Vertex exact = vertexAt(straight.point);
            return std::isfinite(exact.point.z()) ? exact : straight;
        };
        const Index constraint = m_visible[visible];
        const bool isEquality = m_problem.constraints[constraint].isEquality;
        for (const Piece& piece : std::exchange(pieces, {})) {
            Halves<Vertex> halves = splitPolygon(piece.polygon, valueAt, onSurface);
            if (halves.cut && m_heights.contains(halves.cut->first.point.z()) &&
                m_heights.contains(halves.cut->second.point.z())) {
                addStroke(halves.cut->first.point, halves.cut->second.point,
                          m_style->constraints[constraint % m_style->constraints.size()],
                          piece.isFeasible ? 2.4F : 1.0F, model);
            }
            pieces.push_back({std::move(halves.inside), piece.isFeasible});
            pieces.push_back({std::move(halves.outside), piece.isFeasible && isEquality});
        }
        std::erase_if(pieces, [](const Piece& piece) { return piece.polygon.empty(); });
    }
    for (Piece& piece : pieces) {
        addBands(std::move(piece), model);
    }
}

void FieldSheet::addBands(Piece piece, SpaceModel& model) {
    std::vector<Vertex>& polygon = piece.polygon;
    const auto height = [](const Vertex& vertex) { return vertex.point.z(); };
    const auto cutAt = [&](double level, const Rgba& colour) {
        Halves<Vertex> halves = splitPolygon(
            polygon, [&](const Vertex& vertex) { return height(vertex) - level; },
            [&](const Vertex& above, const Vertex& below, double /*fraction*/) {
                return crossingOf(level, above, below);
            });
        if (halves.cut) {
            addStroke(halves.cut->first.point, halves.cut->second.point, colour, 0.9F, model);
        }
        return halves;
    };
    if (!m_level &&
        std::ranges::any_of(polygon, [&](const Vertex& vertex) { return !m_heights.contains(height(vertex)); })) {
        polygon = cutAt(m_heights.upper, m_style->rim).outside;
        polygon = cutAt(m_heights.lower, m_style->rim).inside;
    }
    if (polygon.empty()) {
        return;
    }
    const GroundStyle& ground = m_style->ground;
    const Rgba line{ground.line[0], ground.line[1], ground.line[2], (m_level ? 0.7F : 1.0F) * ground.lineOpacity};
    const double highest = height(std::ranges::max(polygon, {}, height));
    std::size_t band =
        std::ranges::upper_bound(m_levels, height(std::ranges::min(polygon, {}, height))) - m_levels.begin();
    for (; band < m_levels.size() && m_levels[band] < highest; ++band) {
        Halves<Vertex> halves = cutAt(m_levels[band], line);
        addFacets(halves.outside, band, piece.isFeasible, model);
        polygon = std::move(halves.inside);
    }
    addFacets(polygon, band, piece.isFeasible, model);
}

void FieldSheet::addFacets(const std::vector<Vertex>& polygon, std::size_t band, bool isFeasible,
                           SpaceModel& model) const {
    const GroundStyle& ground = m_style->ground;
    const Rgb banded = ground.bandColour(band);
    Rgba colour{0.0F, 0.0F, 0.0F, m_level ? 0.12F : 1.0F}; // a slice must not cloud the surfaces around it
    for (std::size_t channel = 0; channel < 3; ++channel) {
        colour[channel] = std::lerp(banded[channel], ground.undefined[channel], isFeasible ? 0.0F : ground.veilOpacity);
    }
    const auto placed = [this](const Vertex& vertex) {
        return SpacePoint(vertex.point.x(), vertex.point.y(), m_level.value_or(vertex.point.z()));
    };
    for (std::size_t i = 2; i < polygon.size(); ++i) {
        model.facets.push_back({{placed(polygon[0]), placed(polygon[i - 1]), placed(polygon[i])},
                                {polygon[0].normal, polygon[i - 1].normal, polygon[i].normal},
                                colour,
                                !m_level});
    }
}

void FieldSheet::addStroke(SpacePoint from, SpacePoint to, const Rgba& colour, float width, SpaceModel& model) const {
    from.z() = m_level.value_or(from.z());
    to.z() = m_level.value_or(to.z());
    model.strokes.push_back({from, to, colour, width});
}

} // namespace innerpath
