#include "core/picture/rasteriser.h"

#include "core/math/parallel.h"

#include <Eigen/Geometry>

#include <algorithm>

namespace innerpath {
namespace {

using Colour = Eigen::Vector4f;

/// A strip of sample rows, in which each sample keeps a list of what covers it.
class Strip {
public:
    static constexpr int rows = 24;

    explicit Strip(int width) : m_width(width), m_heads(static_cast<std::size_t>(width) * rows) {}

    void begin(int top) {
        m_top = top;
        m_fragments.resize(1); // 0 ends a list
        std::ranges::fill(m_heads, 0);
    }

    /// The corners are sorted from the top. Neighbours compute a shared edge alike, so no sample is covered twice.
    void fill(const ScreenTriangle& triangle) {
        const std::array<Eigen::Vector3f, 3>& corners = triangle.corners;
        const int first = firstSample(corners[0].y(), m_top, m_top + rows);
        const int end = firstSample(corners[2].y(), m_top, m_top + rows);
        for (int row = first; row < end; ++row) {
            const float y = static_cast<float>(row) + 0.5F;
            const auto along = [&](std::size_t from, std::size_t to) {
                const float share = (y - corners[from].y()) / (corners[to].y() - corners[from].y());
                return std::pair<Eigen::Vector3f, Colour>(corners[from] + share * (corners[to] - corners[from]),
                                                          triangle.colours[from] +
                                                              share * (triangle.colours[to] - triangle.colours[from]));
            };
            std::pair<Eigen::Vector3f, Colour> left = along(0, 2);
            std::pair<Eigen::Vector3f, Colour> right = y < corners[1].y() ? along(0, 1) : along(1, 2);
            if (right.first.x() < left.first.x()) {
                std::swap(left, right);
            }
            const int endColumn = firstSample(right.first.x(), 0, m_width);
            const float perSample = 1.0F / (right.first.x() - left.first.x());
            for (int column = firstSample(left.first.x(), 0, m_width); column < endColumn; ++column) {
                const float share = (static_cast<float>(column) + 0.5F - left.first.x()) * perSample;
                std::uint32_t& head = m_heads[static_cast<std::size_t>(row - m_top) * m_width + column];
                m_fragments.push_back({left.second + share * (right.second - left.second),
                                       left.first.z() + share * (right.first.z() - left.first.z()), head});
                head = static_cast<std::uint32_t>(m_fragments.size() - 1);
            }
        }
    }

    /// Premultiplied, from front to back.
    Colour resolve(int column, int row) {
        m_sorted.clear();
        for (std::uint32_t next = m_heads[static_cast<std::size_t>(row) * m_width + column]; next != 0;
             next = m_fragments[next].next) {
            m_sorted.push_back(&m_fragments[next]);
            for (std::size_t i = m_sorted.size() - 1; i > 0 && m_sorted[i]->depth < m_sorted[i - 1]->depth; --i) {
                std::swap(m_sorted[i], m_sorted[i - 1]);
            }
        }
        Colour sum = Colour::Zero();
        for (const Fragment* fragment : m_sorted) {
            const Colour& colour = fragment->colour;
            sum += (1.0F - sum.w()) * colour.w() * Colour(colour.x(), colour.y(), colour.z(), 1.0F);
        }
        return sum;
    }

    /// The first sample whose centre is not before a coordinate.
    static int firstSample(float coordinate, int least, int most) {
        return static_cast<int>(
            std::ceil(std::clamp(coordinate - 0.5F, static_cast<float>(least), static_cast<float>(most))));
    }

private:
    struct Fragment {
        Colour colour;
        float depth;
        std::uint32_t next;
    };

    int m_width;
    int m_top = 0;
    std::vector<std::uint32_t> m_heads;
    std::vector<Fragment> m_fragments;
    std::vector<const Fragment*> m_sorted;
};

/// A ribbon that faces the eye, drawn a little nearer so that it wins against the surface it lies on.
std::array<ScreenTriangle, 2> projectStroke(const Stroke& stroke, const Projection& projection) {
    const Eigen::Vector3f lift(0.0F, 0.0F, -1.5F - 1.5F * stroke.width);
    Eigen::Vector3f from = projection.toScreen(stroke.from).cast<float>() + lift;
    Eigen::Vector3f to = projection.toScreen(stroke.to).cast<float>() + lift;
    const Eigen::Vector3f along =
        0.5F * stroke.width * Eigen::Vector3f(to.x() - from.x(), to.y() - from.y(), 0.0F).normalized();
    const Eigen::Vector3f across(-along.y(), along.x(), 0.0F);
    if (stroke.colour[3] == 1.0F) { // overlapping ends close the joints, but would show as beads if translucent
        from -= 0.5F * along;
        to += 0.5F * along;
    }
    const Colour colour(stroke.colour.data());
    return {{{{from - across, from + across, to + across}, {colour, colour, colour}},
             {{from - across, to - across, to + across}, {colour, colour, colour}}}};
}

std::uint32_t packed(const Colour& colour) {
    const auto channel = [](float value) { return static_cast<std::uint32_t>(std::clamp(value, 0.0F, 255.0F)); };
    const std::uint32_t opacity = channel(255.0F * colour.w() + 0.5F);
    return opacity << 24U | std::min(opacity, channel(colour.x())) << 16U |
           std::min(opacity, channel(colour.y())) << 8U | std::min(opacity, channel(colour.z()));
}

} // namespace

ScreenTriangle projectFacet(const Facet& facet, const Projection& projection) {
    ScreenTriangle triangle;
    for (std::size_t i = 0; i < 3; ++i) {
        triangle.corners[i] = projection.toScreen(facet.corners[i]).cast<float>();
    }
    const Eigen::Vector3f flat =
        (triangle.corners[1] - triangle.corners[0]).cross(triangle.corners[2] - triangle.corners[0]).normalized();
    const Eigen::Vector3f light = Eigen::Vector3f(0.35F, 0.6F, 0.72F).normalized();
    for (std::size_t i = 0; i < 3; ++i) {
        Colour colour(facet.colour.data());
        if (facet.isLit) {
            const bool isSmooth = facet.gradients[i].allFinite() && !facet.gradients[i].isZero(0.0);
            const Eigen::Vector3f normal =
                isSmooth ? projection.normalOnScreen(facet.gradients[i]).cast<float>() : flat;
            colour.head<3>() *= 0.68F + 0.32F * std::abs(normal.dot(light));
            // A glance passes through more of a film, which outlines curved surfaces.
            colour.w() = 1.0F - std::pow(1.0F - colour.w(), 1.0F / std::max(0.4F, std::sqrt(std::abs(normal.z()))));
        }
        triangle.colours[i] = colour;
    }
    return triangle;
}

Bitmap rasterise(std::span<const SpaceModel* const> models, const Projection& projection, int width, int height,
                 double pixelRatio, int samples, const CancelToken& cancel) {
    const int stripCount = (height * samples + Strip::rows - 1) / Strip::rows;
    std::vector<ScreenTriangle> triangles;
    std::vector<std::vector<std::uint32_t>> strips(stripCount);
    const auto add = [&](ScreenTriangle triangle) {
        for (const auto& [upper, lower] : {std::pair(0, 1), std::pair(1, 2), std::pair(0, 1)}) {
            if (triangle.corners[lower].y() < triangle.corners[upper].y()) {
                std::swap(triangle.corners[lower], triangle.corners[upper]);
                std::swap(triangle.colours[lower], triangle.colours[upper]);
            }
        }
        for (Eigen::Vector3f& corner : triangle.corners) {
            corner *= static_cast<float>(pixelRatio * samples);
        }
        if (!(triangle.corners[0] + triangle.corners[1] + triangle.corners[2]).allFinite()) {
            return;
        }
        const int end = Strip::firstSample(triangle.corners[2].y(), 0, height * samples);
        for (int strip = Strip::firstSample(triangle.corners[0].y(), 0, height * samples) / Strip::rows;
             strip * Strip::rows < end; ++strip) {
            strips[strip].push_back(static_cast<std::uint32_t>(triangles.size()));
        }
        triangles.push_back(triangle);
    };
    for (const SpaceModel* model : models) {
        for (const Facet& facet : model->facets) {
            add(projectFacet(facet, projection));
        }
        for (const Stroke& stroke : model->strokes) {
            std::ranges::for_each(projectStroke(stroke, projection), add);
        }
    }

    Bitmap bitmap{width, height, std::vector<std::uint32_t>(static_cast<std::size_t>(width) * height)};
    std::atomic<int> next = 0;
    runOnThreads(coreCount(), [&] {
        Strip strip(width * samples);
        for (int index = next++; index < stripCount && !cancel.isCancelled(); index = next++) {
            strip.begin(index * Strip::rows);
            for (const std::uint32_t triangle : strips[index]) {
                strip.fill(triangles[triangle]);
            }
            const int top = index * Strip::rows / samples;
            for (int row = top; row < std::min(height, top + Strip::rows / samples) && !strips[index].empty(); ++row) {
                for (int column = 0; column < width; ++column) {
                    Colour sum = Colour::Zero();
                    for (int sample = 0; sample < samples * samples; ++sample) {
                        sum += strip.resolve(column * samples + sample % samples,
                                             (row - top) * samples + sample / samples);
                    }
                    bitmap.pixels[static_cast<std::size_t>(row) * width + column] =
                        sum.w() == 0.0F ? 0 : packed(sum / static_cast<float>(samples * samples));
                }
            }
        }
    });
    return bitmap;
}

} // namespace innerpath
