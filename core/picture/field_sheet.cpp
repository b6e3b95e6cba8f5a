#include "core/picture/field_sheet.h"

#include "core/picture/polygon.h"

#include <algorithm>
#include <utility>

namespace innerpath {
namespace {

std::vector<NodeId> nodesOf(SlicedProblem& sliced, const MeritModel& model) {
    std::vector<NodeId> nodes = {sliced.merit(model).value};
    for (const Index i : sliced.visibleConstraints()) {
        nodes.push_back(sliced.constraint(i));
    }
    return nodes;
}

SpacePoint straightBetween(const SpacePoint& from, const SpacePoint& to, double fraction) {
    return from + fraction * (to - from);
}

} // namespace

FieldSheet::FieldSheet(const Problem& problem, SlicedProblem& sliced, const MeritModel& model, const Window& window,
                       int cells)
    : m_nodes(nodesOf(sliced, model)), m_grids(sliced.sample(m_nodes, window, cells + 1, cells + 1)),
      m_tape(sliced.graph(), m_nodes, 2), m_machine(m_tape), m_input(2),
      m_levels(quantileLevels(sliced.sample(std::span(m_nodes).first(1), window, 97, 97).front().values)) {
    for (const Index i : sliced.visibleConstraints()) {
        m_isEquality.push_back(problem.constraints[i].isEquality);
    }
    double lowest = m_levels.empty() ? infinity : m_levels.front();
    for (const double value : m_grids.front().values) {
        lowest = std::isfinite(value) ? std::min(lowest, value) : lowest;
    }
    if (m_levels.size() > 1) {
        const double span = m_levels.back() - m_levels.front();
        m_heights = {std::max(lowest, m_levels.front() - 2.0 * span) - 0.04 * span, m_levels.back() + 0.35 * span};
    } else if (std::isfinite(lowest)) {
        m_heights = {lowest - std::max(1.0, std::abs(lowest)), lowest + std::max(1.0, std::abs(lowest))};
    }
}

SpacePoint FieldSheet::evaluated(const PlanePoint& point) {
    m_input << point.x, point.y;
    m_machine.moveTo(m_input);
    return {point.x, point.y, m_machine.value(0)};
}

SpacePoint FieldSheet::lifted(const PlanePoint& point) {
    const double value = evaluated(point).z();
    return {point.x, point.y,
            std::isnan(value) ? m_heights.upper : std::clamp(value, m_heights.lower, m_heights.upper)};
}

SpacePoint FieldSheet::lastDefined(const SpacePoint& inside, const SpacePoint& outside) {
    std::array<SpacePoint, 2> ends = {inside, outside};
    for (int pass = 0; pass < 7; ++pass) {
        const SpacePoint middle = evaluated({0.5 * (ends[0].x() + ends[1].x()), 0.5 * (ends[0].y() + ends[1].y())});
        ends[std::isfinite(middle.z()) ? 0 : 1] = middle;
    }
    // A fixed fraction of a cell short of the boundary, the barrier has the same height all along it, so the rim is
    // smooth.
    const SpacePoint away = 0.1 * (inside - outside);
    const SpacePoint beside = evaluated({ends[0].x() + away.x(), ends[0].y() + away.y()});
    return {ends[0].x(), ends[0].y(), std::isfinite(beside.z()) ? beside.z() : ends[0].z()};
}

SpaceModel FieldSheet::graph(const SheetStyle& style) {
    return build(style, std::nullopt);
}

SpaceModel FieldSheet::flat(double level, const SheetStyle& style) {
    return build(style, level);
}

SpaceModel FieldSheet::build(const SheetStyle& style, std::optional<double> level) {
    m_style = &style;
    m_level = level;
    SpaceModel model;
    const Grid& grid = m_grids.front();
    for (int cell = 0; cell < (grid.columns - 1) * (grid.rows - 1); ++cell) {
        const int column = cell % (grid.columns - 1);
        const int row = cell / (grid.columns - 1);
        const std::array<std::array<int, 2>, 4> corners = {
            {{column, row}, {column + 1, row}, {column + 1, row + 1}, {column, row + 1}}};
        IndexList crossing;
        for (Index i = 1; i < std::ssize(m_grids) && !level; ++i) {
            if (std::ranges::count_if(
                    corners, [&](const std::array<int, 2>& at) { return m_grids[i].at(at[0], at[1]) >= 0.0; }) %
                    4 !=
                0) {
                crossing.push_back(i);
            }
        }
        Polygon square;
        for (const std::array<int, 2>& corner : corners) {
            const PlanePoint point = grid.position(corner[0], corner[1]);
            square.emplace_back(point.x, point.y, grid.at(corner[0], corner[1]));
        }
        // The flatter diagonal follows a valley instead of bridging it.
        const std::size_t first =
            std::abs(square[0].z() - square[2].z()) <= std::abs(square[1].z() - square[3].z()) ? 0 : 1;
        addPolygon({square[first], square[first + 1], square[first + 2]}, crossing, model);
        addPolygon({square[first], square[first + 2], square[(first + 3) % 4]}, crossing, model);
    }
    return model;
}

void FieldSheet::addPolygon(const Polygon& polygon, const IndexList& crossing, SpaceModel& model) {
    const Halves<SpacePoint> defined = splitPolygon(
        polygon, [](const SpacePoint& vertex) { return std::isfinite(vertex.z()) ? 1.0 : -1.0; },
        [this](const SpacePoint& inside, const SpacePoint& outside, double /*share*/) {
            return lastDefined(inside, outside);
        });
    if (!m_level && defined.cut) {
        const auto at = [this](const SpacePoint& foot, double least) {
            return SpacePoint(foot.x(), foot.y(), std::clamp(foot.z(), least, m_heights.upper));
        };
        const SpacePoint from = at(defined.cut->first, m_heights.lower);
        const SpacePoint to = at(defined.cut->second, m_heights.lower);
        const SpacePoint none = SpacePoint::Zero();
        model.facets.push_back({{from, to, at(to, m_heights.upper)}, {none, none, none}, m_style->curtain, false});
        model.facets.push_back(
            {{from, at(to, m_heights.upper), at(from, m_heights.upper)}, {none, none, none}, m_style->curtain, false});
        addStroke(at(from, m_heights.upper), at(to, m_heights.upper), m_style->curtain, 1.2F, model);
        addStroke(from, to, m_style->inequality, 1.4F, model);
    }
    // Cutting along each constraint, with the true height on the cut, makes a penalty's crease sharp.
    std::vector<Polygon> pieces = {defined.inside};
    for (const Index constraint : crossing) {
        const auto valueAt = [&](const SpacePoint& vertex) {
            static_cast<void>(evaluated({vertex.x(), vertex.y()}));
            return m_machine.value(constraint);
        };
        const auto onSurface = [this](const SpacePoint& from, const SpacePoint& to, double fraction) {
            const SpacePoint straight = straightBetween(from, to, fraction);
            const SpacePoint exact = evaluated({straight.x(), straight.y()});
            return std::isfinite(exact.z()) ? exact : straight;
        };
        for (const Polygon& piece : std::exchange(pieces, {})) {
            Halves<SpacePoint> halves = splitPolygon(piece, valueAt, onSurface);
            if (halves.cut && std::max(halves.cut->first.z(), halves.cut->second.z()) <= m_heights.upper) {
                const bool isEquality = m_isEquality[constraint - 1];
                addStroke(halves.cut->first, halves.cut->second, isEquality ? m_style->equality : m_style->inequality,
                          isEquality ? 2.4F : 1.6F, model);
            }
            pieces.insert(pieces.end(), {std::move(halves.inside), std::move(halves.outside)});
        }
        std::erase_if(pieces, [](const Polygon& piece) { return piece.empty(); });
    }
    for (Polygon& piece : pieces) {
        addBands(std::move(piece), model);
    }
}

void FieldSheet::addBands(Polygon polygon, SpaceModel& model) const {
    const auto cutAt = [&](double level) {
        return splitPolygon(
            polygon, [level](const SpacePoint& vertex) { return vertex.z() - level; }, straightBetween);
    };
    const auto height = [](const SpacePoint& vertex) { return vertex.z(); };
    if (!m_level &&
        std::ranges::any_of(polygon, [this](const SpacePoint& vertex) { return !m_heights.contains(vertex.z()); })) {
        polygon = cutAt(m_heights.upper).outside;
        polygon = cutAt(m_heights.lower).inside;
    }
    if (polygon.empty()) {
        return;
    }
    const GroundStyle& ground = m_style->ground;
    const float opacity = m_level ? 0.12F : 1.0F; // a slice must not cloud the surfaces around it
    const double highest = std::ranges::max(polygon, {}, height).z();
    std::size_t band = std::ranges::upper_bound(m_levels, std::ranges::min(polygon, {}, height).z()) - m_levels.begin();
    for (; band < m_levels.size() && m_levels[band] < highest; ++band) {
        Halves<SpacePoint> halves = cutAt(m_levels[band]);
        addFacets(halves.outside, ground.bandColour(band), opacity, model);
        if (halves.cut) {
            addStroke(halves.cut->first, halves.cut->second,
                      {ground.line[0], ground.line[1], ground.line[2], (m_level ? 0.7F : 1.0F) * ground.lineOpacity},
                      0.9F, model);
        }
        polygon = std::move(halves.inside);
    }
    addFacets(polygon, ground.bandColour(band), opacity, model);
}

void FieldSheet::addFacets(const Polygon& polygon, const Rgb& colour, float opacity, SpaceModel& model) const {
    const auto placed = [this](const SpacePoint& vertex) {
        return SpacePoint(vertex.x(), vertex.y(), m_level.value_or(vertex.z()));
    };
    const SpacePoint none = SpacePoint::Zero();
    for (std::size_t i = 2; i < polygon.size(); ++i) {
        model.facets.push_back({{placed(polygon[0]), placed(polygon[i - 1]), placed(polygon[i])},
                                {none, none, none},
                                {colour[0], colour[1], colour[2], opacity},
                                !m_level});
    }
}

void FieldSheet::addStroke(SpacePoint from, SpacePoint to, const Rgba& colour, float width, SpaceModel& model) const {
    from.z() = m_level.value_or(from.z());
    to.z() = m_level.value_or(to.z());
    model.strokes.push_back({from, to, colour, width});
}

} // namespace innerpath
