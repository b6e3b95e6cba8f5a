#include "ui/export/export_task.h"

#include "core/io/iteration_table.h"
#include "core/io/run_json.h"
#include "core/io/surface_text.h"
#include "ui/export/frame_sequence.h"
#include "ui/export/gif_writer.h"
#include "ui/model/playback.h"
#include "ui/style/controls.h"
#include "ui/system/files.h"

#include <QBuffer>
#include <QClipboard>
#include <QGuiApplication>

#include "core/report/worked_example.h"
#include "ui/export/handout.h"
#include <sstream>

namespace innerpath {
namespace {

constexpr double secondsPerFrame = 0.08;
constexpr double secondsAtEnd = 2.5;

/// The whole run at the pace of playback, but in no more than about 300 frames.
std::vector<Moment> momentsOf(const Solution& solution) {
    std::vector<double> ends = {0.0};
    for (Index k = 0; k < solution.lastIteration(); ++k) {
        ends.push_back(ends.back() + secondsFor(solution, {{k}, {k + 1}}));
    }
    const int count = std::min(300, static_cast<int>(ends.back() / secondsPerFrame));
    std::vector<Moment> moments;
    for (int i = 0; i < count; ++i) {
        const double time = ends.back() * i / count;
        const Index k = std::ranges::upper_bound(ends, time) - ends.begin() - 1;
        moments.push_back({{k}, {k + 1}, Interval{ends[k], ends[k + 1]}.fractionOf(time), true});
    }
    moments.push_back(Moment::at({solution.lastIteration()}));
    return moments;
}

/// Turns a FileError into one that names the file, which need not be the one that the user named.
void namingFile(const QString& path, const std::function<void()>& write) {
    try {
        write();
    } catch (const FileError& error) {
        throw std::runtime_error(error.located(path.toStdString()) +
                                 (QFileInfo(path).isFile() ? ". The old file is unchanged." : ""));
    }
}

void writeEncoded(const QString& path, const QByteArray& bytes) {
    if (bytes.isEmpty()) {
        throw FileError("the picture could not be encoded");
    }
    writeFile(path, {bytes.data(), static_cast<std::size_t>(bytes.size())});
}

void writeBytes(const QString& path, const QByteArray& bytes) {
    namingFile(path, [&] { writeEncoded(path, bytes); });
}

QByteArray pngOf(const QImage& image) {
    QBuffer buffer;
    return image.save(&buffer, "PNG") ? buffer.data() : QByteArray();
}

} // namespace

std::optional<ExportFormat> formatOf(const QString& path) {
    static const QMap<QString, ExportFormat> formats = {{"png", ExportFormat::Png},   {"svg", ExportFormat::Svg},
                                                        {"pdf", ExportFormat::Pdf},   {"gif", ExportFormat::Gif},
                                                        {"csv", ExportFormat::Csv},   {"json", ExportFormat::Json},
                                                        {"tex", ExportFormat::Latex}, {"nlp", ExportFormat::Function}};
    const QString ending = QFileInfo(path).suffix().toLower();
    return formats.contains(ending) ? std::optional(formats[ending]) : std::nullopt;
}

std::string exportedText(ExportFormat format, const Frame& frame) {
    const Run& run = frame.solution().current();
    if (format != ExportFormat::Json) {
        return format == ExportFormat::Function ? surfaceAsProblem(frame)
                                                : (format == ExportFormat::Csv ? tableAsCsv(run) : tableAsLatex(run));
    }
    std::ostringstream json;
    json.exceptions(std::ios::badbit); // a stream would swallow bad_alloc, and the text would end early
    const Answer* const known = frame.focus() == 0 ? frame.solution().answer.get() : nullptr;
    writeRunJson(json, run, known != nullptr ? *known : fullAnswerOf(run), run.verdict.warnings,
                 frame.solution().findings, Trace::With);
    return json.str();
}

ExportTask::ExportTask(const PictureSpec& spec, const Cursor& cursor, ExportFormat format, QString path,
                       QStringList inputs)
    : m_solution(spec.solution), m_view(spec.view), m_format(format), m_path(std::move(path)),
      m_inputs(std::move(inputs)), m_moments(isAnimation() ? momentsOf(*m_solution) : std::vector{Moment::at(cursor)}),
      m_composition(spec, format == ExportFormat::Svg || format == ExportFormat::Pdf) {
    connect(&m_job, &LatestJob::failed, this, &ExportTask::finished);
    if (isWorkedExample(format)) {
        m_handout = std::make_unique<Handout>(spec, clampedTo(m_solution->current(), cursor).iteration);
    }
    if (format == ExportFormat::Gif) {
        m_sampleCount = 3;
        m_moments.insert(m_moments.begin(), {m_moments.front(), m_moments[m_moments.size() / 3], m_moments.back()});
    }
}

ExportTask::~ExportTask() = default;

QStringList ExportTask::otherFilesReplaced() const {
    if (m_format == ExportFormat::PngSequence) {
        return FrameSequence::olderFrames(m_path, m_moments.size());
    }
    QStringList pictures = m_format == ExportFormat::WorkedLatex ? m_handout->picturePaths(m_path) : QStringList();
    pictures.removeIf([](const QString& picture) { return !QFileInfo::exists(picture); });
    return pictures;
}

void ExportTask::prepareOutputs() {
    const bool isSequence = m_format == ExportFormat::PngSequence;
    for (const QString& output : otherFilesReplaced() + (isSequence ? QStringList() : QStringList{m_path})) {
        namingFile(output, [&] { refuseToReplace(m_inputs, output); });
    }
    if (isSequence) {
        namingFile(FrameSequence::pathOf(m_path, 0), [this] { m_sequence = std::make_unique<FrameSequence>(m_path); });
    }
}

void ExportTask::start() {
    try {
        prepareOutputs();
    } catch (const std::runtime_error& error) {
        QTimer::singleShot(0, this, [this, reason = QString::fromUtf8(error.what())] { emit finished(reason); });
        return;
    }
    if (isTextFormat(m_format)) {
        finishWith([this, frame = Frame(m_solution, m_view, m_moments.front())] {
            namingFile(m_path, [&] { writeFile(m_path, exportedText(m_format, frame)); });
        });
    } else if (m_handout) {
        writeHandout();
    } else {
        renderNext([] {});
    }
}

void ExportTask::writeHandout() {
    const Run& run = m_solution->current();
    m_job.submit([this, obstacle = obstacleToWorking(run, clampedTo(run, m_moments.front().to).iteration),
                  work = m_handout->prepare()](const CancelToken& cancel, const Deliver& deliver) {
        if (obstacle) {
            throw std::runtime_error(*obstacle);
        }
        work(cancel, deliver);
        deliver([this] {
            finishWith([files = m_format == ExportFormat::WorkedPdf ? std::vector{std::pair(m_path, m_handout->pdf())}
                                                                    : m_handout->latexFiles(m_path)] {
                for (const auto& [path, bytes] : files) {
                    writeBytes(path, bytes);
                }
            });
        });
    });
}

/// The worker encodes the frame before, and computes the next; only the painting is done here.
void ExportTask::renderNext(std::function<void()> alsoDo) {
    emit progressed(static_cast<int>(m_next), static_cast<int>(m_moments.size()));
    m_job.submit([this, alsoDo = std::move(alsoDo),
                  work = m_composition.prepare(m_moments[m_next])](const CancelToken& cancel, const Deliver& deliver) {
        alsoDo();
        work(cancel, deliver);
        deliver([this] { takeFrame(); });
    });
}

void ExportTask::takeFrame() {
    if (m_format == ExportFormat::Svg || m_format == ExportFormat::Pdf) {
        finishWith([this, bytes = m_format == ExportFormat::Svg ? m_composition.svg() : m_composition.pdf()] {
            writeBytes(m_path, bytes);
        });
        return;
    }
    const QImage image = m_composition.image();
    const std::size_t index = m_next++;
    const bool isLast = m_next == m_moments.size();
    std::function<void()> store = [] {};
    if (m_format == ExportFormat::Clipboard) {
        QGuiApplication::clipboard()->setImage(image);
    } else if (m_format == ExportFormat::Png) {
        store = [this, image] { writeBytes(m_path, pngOf(image)); };
    } else if (m_sequence) {
        store = [this, image, index, isLast] {
            namingFile(FrameSequence::pathOf(m_path, index),
                       [&] { writeEncoded(m_sequence->stagedPathOf(index), pngOf(image)); });
            m_remark = isLast ? m_sequence->commit(index + 1) : QString();
        };
    } else if (index < m_sampleCount) {
        m_samples.push_back(image);
    } else {
        store = [this, image, isLast, samples = std::exchange(m_samples, {})] {
            m_gif = m_gif ? std::move(m_gif) : std::make_unique<GifWriter>(samples);
            m_gif->add(image, isLast ? secondsAtEnd : secondsPerFrame);
            if (isLast) {
                writeBytes(m_path, m_gif->finish());
            }
        };
    }
    if (isLast) {
        finishWith(store);
    } else {
        renderNext(store);
    }
}

void ExportTask::finishWith(std::function<void()> write) {
    m_job.submit([this, write = std::move(write)](const CancelToken& /*cancel*/, const Deliver& deliver) {
        write();
        deliver([this] { emit finished({}); });
    });
}

} // namespace innerpath
