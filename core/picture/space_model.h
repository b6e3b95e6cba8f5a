#pragma once

#include "core/picture/geometry.h"

#include <array>

// The primitives of a 3-D picture, in the coordinates of the problem, and the camera that looks at them.
namespace innerpath {

using SpacePoint = Eigen::Vector3d;

/// Red, green and blue from 0 to 255, and opacity from 0 to 1.
using Rgba = std::array<float, 4>;

struct Facet {
    std::array<SpacePoint, 3> corners;
    std::array<SpacePoint, 3> gradients; ///< normal to the surface at the corners; zero for a flat facet
    Rgba colour;
    bool isLit = true;
    bool boundsSolid = false; ///< on the side to which the gradients point. From that side it is faint.
};

struct Stroke {
    SpacePoint from;
    SpacePoint to;
    Rgba colour;
    float width; ///< in logical pixels
};

struct SpaceModel {
    std::vector<Facet> facets;
    std::vector<Stroke> strokes;
};

struct Camera {
    static constexpr Interval zooms{0.3, 40.0};
    static constexpr Interval pans{-50.0, 50.0};

    double yaw = -0.62;  ///< about the vertical axis
    double pitch = 0.42; ///< above the floor
    double zoom = 1.0;
    double panX = 0.0; ///< as a fraction of the picture's height
    double panY = 0.0;

    bool operator==(const Camera&) const = default;
};

struct SpaceBox {
    std::array<Interval, 3> ranges;
    SpacePoint halfSides = SpacePoint::Ones(); ///< as drawn; the longest is 1

    /// The axes share one scale where their ranges are alike. A height has its own.
    [[nodiscard]] static SpaceBox around(const std::array<Interval, 3>& ranges, bool isThirdAHeight);
    [[nodiscard]] SpacePoint at(const SpacePoint& fractions) const {
        return {ranges[0].at(fractions.x()), ranges[1].at(fractions.y()), ranges[2].at(fractions.z())};
    }
    [[nodiscard]] bool contains(const SpacePoint& point) const;
    /// Shortens a segment to its part inside. False if there is none.
    bool clip(SpacePoint& from, SpacePoint& to) const;
};

/// An orthographic view: parallel lines stay parallel, and a view along an axis is exactly a plane picture.
class Projection {
public:
    /// Fits the box into a rectangle of this size with its top left at `corner`.
    Projection(const SpaceBox& box, const Camera& camera, double width, double height, const PlanePoint& corner = {});

    /// Pixels right and down, and depth away from the eye in the same unit.
    [[nodiscard]] SpacePoint toScreen(const SpacePoint& point) const {
        return m_matrix * (point - m_centre) + m_offset;
    }
    [[nodiscard]] SpacePoint fromScreen(const SpacePoint& screen) const {
        return m_inverse * (screen - m_offset) + m_centre;
    }
    [[nodiscard]] SpacePoint directionOnScreen(const SpacePoint& direction) const { return m_matrix * direction; }
    /// The unit normal on screen of a surface with this gradient.
    [[nodiscard]] SpacePoint normalOnScreen(const SpacePoint& gradient) const {
        return (m_inverse.transpose() * gradient).normalized();
    }

private:
    Eigen::Matrix3d m_matrix;
    Eigen::Matrix3d m_inverse;
    SpacePoint m_centre;
    SpacePoint m_offset;
};

} // namespace innerpath
