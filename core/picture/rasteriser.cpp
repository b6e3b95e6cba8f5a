#include "core/picture/rasteriser.h"

#include "core/math/parallel.h"

#include <Eigen/Geometry>

#include <algorithm>

namespace innerpath {
namespace {

using Colour = Eigen::Vector4f;

/// The first sample whose centre is not before a coordinate.
int firstSample(float coordinate, int least, int most) {
    const float within = std::min(std::max(coordinate - 0.5F, static_cast<float>(least)), static_cast<float>(most));
    const int below = static_cast<int>(within);
    return static_cast<float>(below) < within ? below + 1 : below;
}

/// A triangle's side, from the top. Neighbours compute a shared one alike, so no sample is covered twice.
class Side {
public:
    struct Crossing {
        Colour colour;
        float x;
        float depth;
    };

    Side(const ScreenTriangle& triangle, std::size_t from, std::size_t to)
        : m_colour(triangle.colours[from]), m_colourChange(triangle.colours[to] - m_colour),
          m_corner(triangle.corners[from]), m_change(triangle.corners[to] - m_corner), m_perRow(1.0F / m_change.y()) {}

    [[nodiscard]] Crossing at(float y) const {
        const float fraction = (y - m_corner.y()) * m_perRow;
        return {m_colour + fraction * m_colourChange, m_corner.x() + fraction * m_change.x(),
                m_corner.z() + fraction * m_change.z()};
    }

private:
    Colour m_colour;
    Colour m_colourChange;
    Eigen::Vector3f m_corner;
    Eigen::Vector3f m_change;
    float m_perRow;
};

/// A strip of sample rows that fits the cache. Each sample keeps a list of what covers it, nearest first.
class Strip {
public:
    static constexpr int rows = 12;

    explicit Strip(int width) : m_width(width), m_heads(static_cast<std::size_t>(width) * rows), m_fragments(1) {
        m_fragments.front().depth = std::numeric_limits<float>::infinity();
    }

    void begin(int top) {
        m_top = top;
        m_used = 1; // 0 ends a list
        std::ranges::fill(m_heads, 0);
    }

    /// The corners are sorted from the top.
    [[gnu::flatten]] void fill(const ScreenTriangle& triangle) {
        const Side whole(triangle, 0, 2);
        int row = firstSample(triangle.corners[0].y(), m_top, m_top + rows);
        for (std::size_t part = 0; part < 2; ++part) {
            const int end = firstSample(triangle.corners[part + 1].y(), m_top, m_top + rows);
            for (const Side other(triangle, part, part + 1); row < end; ++row) {
                const Side::Crossing first = whole.at(static_cast<float>(row) + 0.5F);
                const Side::Crossing second = other.at(static_cast<float>(row) + 0.5F);
                fillSpan(row, first, second);
            }
        }
    }

    [[nodiscard]] bool isCovered(int column, int row) const { return m_heads[indexOf(column, row)] != 0; }

    /// Premultiplied.
    [[nodiscard]] Colour resolve(int column, int row) const {
        Colour sum = Colour::Zero();
        float clear = 1.0F;
        for (std::uint32_t next = m_heads[indexOf(column, row)]; next != 0; next = m_fragments[next].next) {
            const Colour& colour = m_fragments[next].colour;
            const float fraction = clear * colour.w();
            sum += fraction * colour;
            clear -= fraction;
        }
        sum.w() = 1.0F - clear;
        return sum;
    }

private:
    struct Fragment {
        Colour colour;
        float depth;
        std::uint32_t next;
    };

    [[nodiscard]] std::size_t indexOf(int column, int row) const {
        return static_cast<std::size_t>(row - m_top) * m_width + column;
    }

    void fillSpan(int row, const Side::Crossing& from, const Side::Crossing& to) {
        const int first = firstSample(std::min(from.x, to.x), 0, m_width);
        const int end = firstSample(std::max(from.x, to.x), 0, m_width);
        if (first >= end) {
            return;
        }
        if (m_used + (end - first) > m_fragments.size()) {
            m_fragments.resize(m_fragments.size() + m_heads.size());
        }
        Fragment* const fragments = m_fragments.data();
        std::uint32_t* const heads = &m_heads[indexOf(0, row)];
        const float perSample = 1.0F / (to.x - from.x);
        const Colour change = to.colour - from.colour;
        std::uint32_t used = m_used;
        for (int column = first; column < end; ++column, ++used) {
            const float fraction = (static_cast<float>(column) + 0.5F - from.x) * perSample;
            const float depth = from.depth + fraction * (to.depth - from.depth);
            std::uint32_t* link = &heads[column];
            while (fragments[*link].depth < depth) {
                link = &fragments[*link].next;
            }
            fragments[used] = {from.colour + fraction * change, depth, *link};
            *link = used;
        }
        m_used = used;
    }

    int m_width;
    int m_top = 0;
    std::vector<std::uint32_t> m_heads;
    std::vector<Fragment> m_fragments;
    std::uint32_t m_used = 1;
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
    const int opacity = static_cast<int>(std::clamp(255.0F * colour.w() + 0.5F, 0.0F, 255.0F));
    const Eigen::Vector4i channels = colour.cwiseMax(0.0F).cwiseMin(static_cast<float>(opacity)).cast<int>();
    return static_cast<std::uint32_t>(opacity) << 24U |
           static_cast<std::uint32_t>(channels.x() << 16 | channels.y() << 8 | channels.z());
}

/// A run of one model's facets and strokes. One thread projects it, and sorts it into the strips that it crosses.
class Batch {
public:
    static constexpr std::size_t maxShapes = 2048;

    Batch(std::span<const Facet> facets, std::span<const Stroke> strokes) : m_facets(facets), m_strokes(strokes) {}

    void project(const Projection& projection, float samplesPerPixel, int sampleRows) {
        m_triangles.reserve(m_facets.size() + 2 * m_strokes.size());
        m_byStrip.resize((sampleRows + Strip::rows - 1) / Strip::rows);
        for (const Facet& facet : m_facets) {
            add(projectFacet(facet, projection), samplesPerPixel, sampleRows);
        }
        for (const Stroke& stroke : m_strokes) {
            for (const ScreenTriangle& half : projectStroke(stroke, projection)) {
                add(half, samplesPerPixel, sampleRows);
            }
        }
    }

    /// Returns whether any of it lies there.
    bool fill(Strip& strip, int index) const {
        for (const std::uint32_t triangle : m_byStrip[index]) {
            strip.fill(m_triangles[triangle]);
        }
        return !m_byStrip[index].empty();
    }

private:
    void add(ScreenTriangle triangle, float samplesPerPixel, int sampleRows) {
        for (const auto& [upper, lower] : {std::pair(0, 1), std::pair(1, 2), std::pair(0, 1)}) {
            if (triangle.corners[lower].y() < triangle.corners[upper].y()) {
                std::swap(triangle.corners[lower], triangle.corners[upper]);
                std::swap(triangle.colours[lower], triangle.colours[upper]);
            }
        }
        for (Eigen::Vector3f& corner : triangle.corners) {
            corner *= samplesPerPixel;
        }
        if (!std::isfinite((triangle.corners[0] + triangle.corners[1] + triangle.corners[2]).sum())) {
            return;
        }
        const int first = firstSample(triangle.corners[0].y(), 0, sampleRows);
        const int end = firstSample(triangle.corners[2].y(), 0, sampleRows);
        for (int strip = first / Strip::rows; first < end && strip * Strip::rows < end; ++strip) {
            m_byStrip[strip].push_back(static_cast<std::uint32_t>(m_triangles.size()));
        }
        m_triangles.push_back(triangle);
    }

    std::span<const Facet> m_facets;
    std::span<const Stroke> m_strokes;
    std::vector<ScreenTriangle> m_triangles;
    std::vector<std::vector<std::uint32_t>> m_byStrip;
};

std::vector<Batch> batchesOf(std::span<const SpaceModel* const> models) {
    std::vector<Batch> batches;
    const auto part = [](const auto& shapes, std::size_t first) {
        return std::span(shapes).subspan(first, std::min(Batch::maxShapes, shapes.size() - first));
    };
    for (const SpaceModel* model : models) {
        for (std::size_t first = 0; first < model->facets.size(); first += Batch::maxShapes) {
            batches.emplace_back(part(model->facets, first), std::span<const Stroke>());
        }
        for (std::size_t first = 0; first < model->strokes.size(); first += Batch::maxShapes) {
            batches.emplace_back(std::span<const Facet>(), part(model->strokes, first));
        }
    }
    return batches;
}

[[gnu::flatten]] void resolveRow(const Strip& strip, int row, int samples, Bitmap& bitmap) {
    std::uint32_t* const pixels = &bitmap.pixels[Index{row} * bitmap.width];
    const int width = bitmap.width;
    if (samples == 1) {
        for (int column = 0; column < width; ++column) {
            if (strip.isCovered(column, row)) {
                pixels[column] = packed(strip.resolve(column, row));
            }
        }
        return;
    }
    for (int column = 0; column < width; ++column) {
        Colour sum = Colour::Zero();
        for (int down = 0; down < samples; ++down) {
            for (int across = 0; across < samples; ++across) {
                sum += strip.resolve(column * samples + across, row * samples + down);
            }
        }
        pixels[column] = packed(sum / static_cast<float>(samples * samples));
    }
}

} // namespace

[[gnu::flatten]] ScreenTriangle projectFacet(const Facet& facet, const Projection& projection) {
    ScreenTriangle triangle;
    for (std::size_t i = 0; i < 3; ++i) {
        triangle.corners[i] = projection.toScreen(facet.corners[i]).cast<float>();
    }
    triangle.colours.fill(Colour(facet.colour.data()));
    if (!facet.isLit) {
        return triangle;
    }
    const Eigen::Vector3f flat =
        (triangle.corners[1] - triangle.corners[0]).cross(triangle.corners[2] - triangle.corners[0]).normalized();
    const Eigen::Vector3f light = Eigen::Vector3f(0.35F, 0.6F, 0.72F).normalized();
    const bool isFromInside =
        facet.boundsSolid && flat.z() * flat.dot(projection.normalOnScreen(facet.gradients[0]).cast<float>()) < 0.0F;
    for (std::size_t i = 0; i < 3; ++i) {
        const double steepness = facet.gradients[i].cwiseAbs().sum();
        const bool isSmooth = steepness > 0.0 && std::isfinite(steepness);
        const Eigen::Vector3f normal = isSmooth ? projection.normalOnScreen(facet.gradients[i]).cast<float>() : flat;
        Colour& colour = triangle.colours[i];
        const float facing = std::abs(normal.dot(light));
        if (facet.boundsSolid) {
            const float gloss = std::pow(facing, 8.0F);
            colour.head<3>() = colour.head<3>() * (0.55F + 0.45F * facing) * (1.0F - 0.45F * gloss) +
                               Eigen::Vector3f::Constant(255.0F * 0.45F * gloss);
            colour.w() *= isFromInside ? 0.22F : 1.0F;
            continue;
        }
        colour.head<3>() *= 0.72F + 0.28F * facing;
        if (colour.w() < 1.0F) { // a glance passes through more of a film, which outlines curved surfaces
            colour.w() = 1.0F - std::pow(1.0F - colour.w(), 1.0F / std::max(0.4F, std::sqrt(std::abs(normal.z()))));
        }
    }
    return triangle;
}

Bitmap rasterise(std::span<const SpaceModel* const> models, const Projection& projection, int width, int height,
                 double pixelRatio, int samples, const CancelToken& cancel) {
    const int stripCount = (height * samples + Strip::rows - 1) / Strip::rows;
    std::vector<Batch> batches = batchesOf(models);
    forEachInParallel(batches.size(), [&](std::size_t i) {
        batches[i].project(projection, static_cast<float>(pixelRatio * samples), height * samples);
    });

    Bitmap bitmap{width, height, Eigen::ArrayX<std::uint32_t>::Zero(Index{width} * height)};
    std::atomic<int> next = 0;
    runOnThreads(coreCount(), [&] {
        Strip strip(width * samples);
        for (int index = next++; index < stripCount && !cancel.isCancelled(); index = next++) {
            strip.begin(index * Strip::rows);
            bool isEmpty = true;
            for (const Batch& batch : batches) {
                isEmpty = !batch.fill(strip, index) && isEmpty;
            }
            const int top = index * Strip::rows / samples;
            for (int row = top; row < std::min(height, top + Strip::rows / samples) && !isEmpty; ++row) {
                resolveRow(strip, row, samples, bitmap);
            }
        }
    });
    return bitmap;
}

} // namespace innerpath
