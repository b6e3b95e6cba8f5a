#pragma once

#include "core/picture/shading.h"
#include "core/picture/sliced_problem.h"
#include "core/picture/space_model.h"
#include "core/run/merit_model.h"

namespace innerpath {

struct SheetStyle {
    GroundStyle ground;
    Rgba equality{};
    Rgba inequality{};
    Rgba curtain{};
};

/// A function of two variables as a banded sheet in space: lifted to its own graph, or flat at a given level.
class FieldSheet {
public:
    FieldSheet(const Problem& problem, SlicedProblem& sliced, const MeritModel& model, const Window& window, int cells);

    /// The heights worth showing: from the minimum to a high quantile, since barriers have no top.
    [[nodiscard]] const Interval& heights() const { return m_heights; }
    /// The point of the graph above a point of the plane, within those heights.
    [[nodiscard]] SpacePoint lifted(const PlanePoint& point);

    /// The graph, cut at its creases, with a curtain wherever the function ends at a boundary.
    [[nodiscard]] SpaceModel graph(const SheetStyle& style);
    [[nodiscard]] SpaceModel flat(double level, const SheetStyle& style);

private:
    /// x, y and the function's value.
    using Polygon = std::vector<SpacePoint>;

    [[nodiscard]] SpacePoint evaluated(const PlanePoint& point);
    [[nodiscard]] SpacePoint lastDefined(const SpacePoint& inside, const SpacePoint& outside);
    [[nodiscard]] SpaceModel build(const SheetStyle& style, std::optional<double> level);
    void addPolygon(const Polygon& polygon, const IndexList& crossing, SpaceModel& model);
    void addBands(Polygon polygon, SpaceModel& model) const;
    void addFacets(const Polygon& polygon, const Rgb& colour, float opacity, SpaceModel& model) const;
    void addStroke(SpacePoint from, SpacePoint to, const Rgba& colour, float width, SpaceModel& model) const;

    std::vector<bool> m_isEquality;
    std::vector<NodeId> m_nodes; ///< the function, then the visible constraints
    std::vector<Grid> m_grids;
    ScalarTape m_tape;
    TapeMachine m_machine;
    Vector m_input;
    std::vector<double> m_levels;
    Interval m_heights{0.0, 1.0};
    const SheetStyle* m_style = nullptr;
    std::optional<double> m_level;
};

} // namespace innerpath
