#pragma once

#include <QImage>

struct st_gif;

namespace innerpath {

/// Builds an animated GIF in memory. All frames share one palette, so that what stands still costs nothing.
class GifWriter {
public:
    /// The palette is chosen from these frames, which also give the size.
    explicit GifWriter(const std::vector<QImage>& samples);
    ~GifWriter();
    GifWriter(const GifWriter&) = delete;
    GifWriter& operator=(const GifWriter&) = delete;

    void add(const QImage& frame, double seconds);
    [[nodiscard]] QByteArray finish();

private:
    void choosePalette(const std::vector<QImage>& samples);
    std::uint8_t indexOf(QRgb colour);

    std::vector<QRgb> m_palette;
    std::vector<std::int16_t> m_indexOfBin;
    QByteArray m_bytes;
    st_gif* m_gif = nullptr;
};

} // namespace innerpath
