#pragma once

#include "ui/export/composition.h"

namespace innerpath {

class FrameSequence;
class GifWriter;
class Handout;

enum class ExportFormat {
    Png,
    Svg,
    Pdf,
    Gif,
    PngSequence,
    Csv,
    Json,
    Latex,
    Function,
    WorkedPdf,
    WorkedLatex,
    Clipboard
};

/// By the file's ending, in any letter case.
[[nodiscard]] std::optional<ExportFormat> formatOf(const QString& path);

[[nodiscard]] constexpr bool isTextFormat(ExportFormat format) {
    return format >= ExportFormat::Csv && format <= ExportFormat::Function;
}
[[nodiscard]] constexpr bool isWorkedExample(ExportFormat format) {
    return format == ExportFormat::WorkedPdf || format == ExportFormat::WorkedLatex;
}
/// The whole of a file in a text format.
[[nodiscard]] std::string exportedText(ExportFormat format, const Frame& frame);

/// Writes one file, or numbered ones, without blocking the event loop. Destroying the task cancels it, and no
/// half-written file is left.
class ExportTask : public QObject {
    Q_OBJECT

public:
    /// It fails rather than replace one of the inputs.
    ExportTask(const PictureSpec& spec, const Cursor& cursor, ExportFormat format, QString path, QStringList inputs);
    ~ExportTask() override;

    /// The files that exist and would be replaced or removed, apart from the one that the user has named.
    [[nodiscard]] QStringList otherFilesReplaced() const;
    void start();
    /// Once it has finished: what else the user should know, if anything.
    [[nodiscard]] const QString& remark() const { return m_remark; }

signals:
    void progressed(int done, int total);
    /// With what went wrong, or an empty text.
    void finished(const QString& error);

private:
    void prepareOutputs();
    void renderNext(std::function<void()> alsoDo);
    void takeFrame();
    void finishWith(std::function<void()> write);
    void writeHandout();
    [[nodiscard]] bool isAnimation() const {
        return m_format == ExportFormat::Gif || m_format == ExportFormat::PngSequence;
    }

    SolutionPtr m_solution;
    ViewState m_view;
    ExportFormat m_format;
    QString m_path;
    QStringList m_inputs;
    QString m_remark;
    std::vector<Moment> m_moments;
    std::size_t m_next = 0;
    std::size_t m_sampleCount = 0; ///< the first moments serve only to choose a GIF's palette
    std::vector<QImage> m_samples;
    std::unique_ptr<GifWriter> m_gif; ///< for the worker thread
    std::unique_ptr<FrameSequence> m_sequence;
    Composition m_composition;
    std::unique_ptr<Handout> m_handout;
    LatestJob m_job{this};
};

} // namespace innerpath
