#pragma once

#include "core/picture/shading.h"
#include "core/picture/sliced_problem.h"
#include "core/picture/space_model.h"
#include "core/run/merit_model.h"

namespace innerpath {

struct SheetStyle {
    GroundStyle ground;
    std::vector<Rgba> constraints; ///< the colours of their lines, taken in turn
    Rgba rim{};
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

    /// The graph, cut at its creases, with a curtain wherever the function ends at a boundary. The floor shows
    /// the constraints.
    [[nodiscard]] SpaceModel graph(const SheetStyle& style);
    [[nodiscard]] SpaceModel flat(double level, const SheetStyle& style);

private:
    struct Vertex {
        SpacePoint point;  ///< x, y and the function's value
        SpacePoint normal; ///< of the graph
    };
    struct Piece {
        std::vector<Vertex> polygon;
        bool isFeasible = true;
    };

    void moveTo(const SpacePoint& point);
    /// On the graph, above or below a point.
    [[nodiscard]] Vertex vertexAt(const SpacePoint& point);
    [[nodiscard]] Vertex lastDefined(const Vertex& inside, const Vertex& outside);
    /// Where the function has a level, between a vertex above it and one below.
    [[nodiscard]] Vertex crossingOf(double level, const Vertex& above, const Vertex& below);
    [[nodiscard]] SpaceModel build(const SheetStyle& style, std::optional<double> level);
    void addTriangle(Piece triangle, const IndexList& crossing, SpaceModel& model);
    void addCurtain(SpacePoint from, SpacePoint to, SpaceModel& model) const;
    void addBands(Piece piece, SpaceModel& model);
    void addFacets(const std::vector<Vertex>& polygon, std::size_t band, bool isFeasible, SpaceModel& model) const;
    void addStroke(SpacePoint from, SpacePoint to, const Rgba& colour, float width, SpaceModel& model) const;

    const Problem& m_problem;
    IndexList m_visible;
    std::vector<NodeId> m_nodes; ///< the function as it is meshed, the visible constraints, and the function itself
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
