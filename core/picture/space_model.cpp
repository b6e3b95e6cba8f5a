#include "core/picture/space_model.h"

namespace innerpath {

SpaceBox SpaceBox::around(const std::array<Interval, 3>& ranges, bool isThirdAHeight) {
    SpaceBox box{ranges, {ranges[0].width(), ranges[1].width(), ranges[isThirdAHeight ? 0 : 2].width()}};
    box.halfSides /= box.halfSides.maxCoeff();
    if (box.halfSides.minCoeff() < 0.25) {
        box.halfSides.setOnes();
    }
    box.halfSides.z() = isThirdAHeight ? 0.55 : box.halfSides.z();
    return box;
}

bool SpaceBox::contains(const SpacePoint& point) const {
    SpacePoint from = point;
    SpacePoint to = point;
    return clip(from, to);
}

bool SpaceBox::clip(SpacePoint& from, SpacePoint& to) const {
    const SpacePoint change = to - from;
    Interval part{0.0, 1.0};
    for (Index axis = 0; axis < 3; ++axis) {
        const Interval range{ranges[axis].at(-1e-9), ranges[axis].at(1.0 + 1e-9)};
        if (change[axis] == 0.0 && !range.contains(from[axis])) {
            return false;
        }
        if (change[axis] != 0.0) {
            const double first = (range.lower - from[axis]) / change[axis];
            const double second = (range.upper - from[axis]) / change[axis];
            part = {std::max(part.lower, std::min(first, second)), std::min(part.upper, std::max(first, second))};
        }
    }
    to = from + part.upper * change;
    from += part.lower * change;
    return part.lower <= part.upper && change.allFinite();
}

Projection::Projection(const SpaceBox& box, const Camera& camera, double width, double height, const PlanePoint& corner)
    : m_centre(box.at(SpacePoint::Constant(0.5))),
      m_offset(corner.x + 0.5 * width + camera.panX * height, corner.y + (0.5 + camera.panY) * height, 0.0) {
    const double cosYaw = std::cos(camera.yaw);
    const double sinYaw = std::sin(camera.yaw);
    const double cosPitch = std::cos(camera.pitch);
    const double sinPitch = std::sin(camera.pitch);
    Eigen::Matrix3d rotation; // its rows point right, down and away
    rotation << cosYaw, -sinYaw, 0.0, -sinPitch * sinYaw, -sinPitch * cosYaw, -cosPitch, cosPitch * sinYaw,
        cosPitch * cosYaw, -sinPitch;
    // The box fits at every yaw, so it does not breathe while it turns.
    const double radius = box.halfSides.head<2>().norm();
    const double halfHeight = std::abs(sinPitch) * radius + cosPitch * box.halfSides.z();
    const double pixels = camera.zoom * std::min(0.5 * width / radius, 0.5 * height / halfHeight);
    const SpacePoint scales =
        2.0 * pixels *
        box.halfSides.cwiseQuotient(SpacePoint(box.ranges[0].width(), box.ranges[1].width(), box.ranges[2].width()));
    m_matrix = rotation * scales.asDiagonal();
    m_inverse = scales.cwiseInverse().asDiagonal() * rotation.transpose();
}

} // namespace innerpath
