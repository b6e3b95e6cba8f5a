#include "ui/export/gif_writer.h"

#include <cgif.h>

namespace innerpath {
namespace {

constexpr std::size_t binCount = std::size_t{1} << 18U; ///< six bits per channel

std::size_t binOf(QRgb colour) {
    return static_cast<std::size_t>(qRed(colour) >> 2 << 12 | qGreen(colour) >> 2 << 6 | qBlue(colour) >> 2);
}

int distanceBetween(QRgb left, QRgb right) {
    const auto square = [](int value) { return value * value; };
    return square(qRed(left) - qRed(right)) + 2 * square(qGreen(left) - qGreen(right)) +
           square(qBlue(left) - qBlue(right));
}

} // namespace

GifWriter::GifWriter(const std::vector<QImage>& samples) : m_indexOfBin(binCount, -1) {
    choosePalette(samples);
    std::vector<std::uint8_t> channels;
    for (const QRgb colour : m_palette) {
        channels.insert(channels.end(),
                        {static_cast<std::uint8_t>(qRed(colour)), static_cast<std::uint8_t>(qGreen(colour)),
                         static_cast<std::uint8_t>(qBlue(colour))});
    }
    CGIF_Config config{};
    config.pGlobalPalette = channels.data();
    config.numGlobalPaletteEntries = static_cast<std::uint16_t>(m_palette.size());
    config.attrFlags = CGIF_ATTR_IS_ANIMATED;
#ifdef CGIF_GEN_KEEP_IDENT_FRAMES // which newer versions would merge
    config.genFlags = CGIF_GEN_KEEP_IDENT_FRAMES;
#endif
    config.width = static_cast<std::uint16_t>(samples.front().width());
    config.height = static_cast<std::uint16_t>(samples.front().height());
    config.pContext = &m_bytes;
    config.pWriteFn = [](void* bytes, const std::uint8_t* data, const std::size_t count) {
        static_cast<QByteArray*>(bytes)->append(reinterpret_cast<const char*>(data), static_cast<qsizetype>(count));
        return 0;
    };
    m_gif = cgif_newgif(&config);
}

GifWriter::~GifWriter() {
    static_cast<void>(finish());
}

/// Each next colour is the one that is worst served so far, weighted by how common it is. So flat areas keep their
/// exact colour, and thin lines still get theirs.
void GifWriter::choosePalette(const std::vector<QImage>& samples) {
    struct Candidate {
        QRgb colour = 0;
        double count = 0.0;
        int distance = 1 << 20;
    };
    std::vector<Candidate> candidates(binCount);
    for (const QImage& sample : samples) {
        for (const QRgb colour : std::span(reinterpret_cast<const QRgb*>(sample.constBits()),
                                           static_cast<std::size_t>(sample.sizeInBytes() / 4))) {
            Candidate& candidate = candidates[binOf(colour)];
            candidate.colour = candidate.count == 0.0 || qGray(colour) == 255 ? colour : candidate.colour;
            ++candidate.count;
        }
    }
    std::erase_if(candidates, [](const Candidate& candidate) { return candidate.count == 0.0; });
    constexpr std::size_t maxColours = 127; // with the index for "unchanged", seven bits
    while (m_palette.size() < std::min(maxColours, candidates.size())) {
        m_palette.push_back(std::ranges::max(candidates, {}, [](const Candidate& candidate) {
                                return std::sqrt(candidate.count) * candidate.distance;
                            }).colour);
        for (Candidate& candidate : candidates) {
            candidate.distance = std::min(candidate.distance, distanceBetween(candidate.colour, m_palette.back()));
        }
    }
}

std::uint8_t GifWriter::indexOf(QRgb colour) {
    std::int16_t& index = m_indexOfBin[binOf(colour)];
    if (index < 0) {
        index = static_cast<std::int16_t>(
            std::ranges::min_element(m_palette, {}, [colour](QRgb entry) { return distanceBetween(entry, colour); }) -
            m_palette.begin());
    }
    return static_cast<std::uint8_t>(index);
}

void GifWriter::add(const QImage& frame, double seconds) {
    const std::span<const QRgb> colours(reinterpret_cast<const QRgb*>(frame.constBits()),
                                        static_cast<std::size_t>(frame.sizeInBytes() / 4));
    std::vector<std::uint8_t> indices(colours.size());
    std::ranges::transform(colours, indices.begin(), [this](QRgb colour) { return indexOf(colour); });
    CGIF_FrameConfig config{};
    config.pImageData = indices.data();
    config.genFlags = CGIF_FRAME_GEN_USE_TRANSPARENCY | CGIF_FRAME_GEN_USE_DIFF_WINDOW;
    config.delay = static_cast<std::uint16_t>(std::max(2L, std::lround(100.0 * seconds)));
    if (m_gif != nullptr) {
        cgif_addframe(m_gif, &config); // an error shows again when the file is closed
    }
}

QByteArray GifWriter::finish() {
    const bool isSound = m_gif != nullptr && cgif_close(std::exchange(m_gif, nullptr)) == CGIF_OK;
    return isSound ? m_bytes : QByteArray();
}

} // namespace innerpath
