#include "ui/window/gallery.h"

#include "core/picture/framing.h"
#include "core/scene/frame.h"
#include "ui/figures/path_painter.h"
#include "ui/style/controls.h"
#include "ui/style/glyphs.h"
#include "ui/system/files.h"

#include <QDialogButtonBox>
#include <QLineEdit>
#include <QScreen>

namespace innerpath {
namespace {

constexpr QSize thumbnailSize(168, 112);

/// The problem solved by the default method, over the contours of its objective. It has no text, so any thread may draw
/// it.
QImage thumbnailOf(const BuiltInProblem& builtIn, Theme theme, double pixelRatio, const CancelToken& cancel) {
    const SolutionPtr solution = solveScene({builtIn.text}, readProblem(builtIn.text).problem, {}, {}, cancel);
    if (!solution) {
        return {};
    }
    theme.scale = 0.62;
    const Frame frame(solution, {}, Moment::at({solution->current().lastIteration()}));
    const Slice slice = frame.slice();
    const Window window = frame.window(1.5);
    const QSize pixels = thumbnailSize * pixelRatio;
    const Landscape landscape = computeLandscape({frame.run().request.problem,
                                                  slice,
                                                  frame.run().request.start,
                                                  window,
                                                  pixels.width(),
                                                  pixels.height(),
                                                  {},
                                                  {},
                                                  theme.ground(pixelRatio)},
                                                 Quality::Full, cancel);
    QImage image = QImage(reinterpret_cast<const uchar*>(landscape.ground.pixels.data()), landscape.ground.width,
                          landscape.ground.height, QImage::Format_RGB32)
                       .copy();
    image.setDevicePixelRatio(pixelRatio);
    QPainter painter(&image);
    painter.setRenderHint(QPainter::Antialiasing);
    const auto pixelOf = [&](const PlanePoint& point) {
        return QPointF(thumbnailSize.width() * window.x.fractionOf(point.x),
                       thumbnailSize.height() * (1.0 - window.y.fractionOf(point.y)));
    };
    Canvas canvas(painter, QRectF({}, thumbnailSize), theme, [&](const Vector& x) {
        return pixelOf({slice.project(x).x, slice.vertical == noIndex ? 0.5 : slice.project(x).y});
    });
    for (const Curve& curve : landscape.curves) {
        for (const Polyline& line : curve.constraint == noIndex ? std::vector<Polyline>() : curve.lines) {
            QPolygonF points;
            std::ranges::transform(line, std::back_inserter(points), pixelOf);
            canvas.polyline(points, roundPen(curve.kind == Curve::Kind::Inequality ? theme.ink : theme.equality, 1.2));
        }
    }
    drawPathLines(canvas, frame);
    drawPathMarkers(canvas, frame);
    return image;
}

} // namespace

Gallery::Gallery(QWidget* parent, const Theme& theme)
    : QDialog(parent), m_search(named(new QLineEdit, "Search the examples", Qt::StrongFocus)),
      m_groups(named(new QListWidget, "Topics", Qt::StrongFocus)),
      m_problems(named(new QListWidget, "Examples", Qt::StrongFocus)),
      m_about(named(makeLabel(), "About the example", Qt::NoFocus)) {
    setWindowTitle("Gallery");
    resize(QSize(1010, 620).boundedTo(screen()->availableSize() - QSize(40, 80)));
    m_search->setPlaceholderText("Search titles, notes and sources");
    m_search->setClearButtonEnabled(true);
    m_groups->addItem("All");
    m_groups->setSpacing(2);
    m_problems->setViewMode(QListView::IconMode);
    m_problems->setMovement(QListView::Static);
    m_problems->setResizeMode(QListView::Adjust);
    m_problems->setIconSize(thumbnailSize);
    m_problems->setGridSize(thumbnailSize + QSize(16, 3 * fontMetrics().lineSpacing() + 10));
    m_problems->setWordWrap(true);
    QPixmap blank(thumbnailSize);
    blank.fill(theme.window);
    for (const BuiltInProblem& problem : builtInProblems()) {
        if (m_groups->findItems(problem.group, Qt::MatchExactly).isEmpty()) {
            m_groups->addItem(problem.group);
        }
        (new QListWidgetItem(blank, problem.title, m_problems))->setSizeHint(m_problems->gridSize() - QSize(4, 4));
    }
    m_groups->setFixedWidth(m_groups->sizeHintForColumn(0) + 16);
    m_about->setAlignment(Qt::AlignTop);
    QWidget* const about = scrolling(m_about);
    about->setFixedHeight(6 * fontMetrics().lineSpacing());
    QDialogButtonBox* const buttons = new QDialogButtonBox(QDialogButtonBox::Open | QDialogButtonBox::Cancel);
    QVBoxLayout* const column = makeColumn(this, 10, 8);
    column->addWidget(m_search);
    column->addLayout(makeRow({m_groups, m_problems}, 8), 1);
    column->addWidget(about);
    column->addWidget(buttons);

    const auto choose = [this] {
        if (const int row = m_problems->currentRow(); row >= 0 && isVisible()) {
            accept();
            emit chosen(builtInProblems()[row].name);
        }
    };
    connect(buttons, &QDialogButtonBox::accepted, this, choose);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    connect(m_problems, &QListWidget::itemDoubleClicked, this, choose);
    connect(m_problems, &QListWidget::currentItemChanged, this, &Gallery::describe);
    connect(m_search, &QLineEdit::textChanged, this, &Gallery::filter);
    connect(m_groups, &QListWidget::currentRowChanged, this, &Gallery::filter);
    m_groups->setCurrentRow(0);
    drawThumbnails(theme);
}

void Gallery::filter() {
    const QStringList words = m_search->text().split(' ', Qt::SkipEmptyParts);
    const auto withoutAccents = [](const QString& text) {
        return text.normalized(QString::NormalizationForm_D).remove(QRegularExpression("\\p{M}"));
    };
    int first = -1;
    for (int row = m_problems->count() - 1; row >= 0; --row) {
        const BuiltInProblem& problem = builtInProblems()[row];
        const QString text = withoutAccents(problem.name + " " + problem.group + " " + toQt(problem.text));
        const bool isShown = (m_groups->currentRow() <= 0 || m_groups->currentItem()->text() == problem.group) &&
                             std::ranges::all_of(words, [&](const QString& word) {
                                 return text.contains(withoutAccents(word), Qt::CaseInsensitive);
                             });
        m_problems->item(row)->setHidden(!isShown);
        first = isShown ? row : first;
    }
    m_problems->setCurrentRow(first);
}

void Gallery::describe(const QListWidgetItem* item) {
    if (item == nullptr) {
        m_about->setText("No example matches.");
        return;
    }
    const BuiltInProblem& problem = builtInProblems()[m_problems->row(item)];
    QStringList lines = toQt(problem.text).split('\n').filter(QRegularExpression("^(note|source):"));
    m_about->setText(problem.title + " (" + problem.name + ")\n" +
                     lines.replaceInStrings("note: ", "").replaceInStrings("source:", "Source:").join('\n'));
}

void Gallery::drawThumbnails(const Theme& theme) {
    m_job.submit([this, theme, ratio = devicePixelRatioF()](const CancelToken& cancel, const Deliver& deliver) {
        for (int row = 0; row < std::ssize(builtInProblems()) && !cancel.isCancelled(); ++row) {
            deliver([this, row, image = thumbnailOf(builtInProblems()[row], theme, ratio, cancel)] {
                QIcon icon(QPixmap::fromImage(image));
                icon.addPixmap(QPixmap::fromImage(image), QIcon::Selected); // untinted
                m_problems->item(row)->setIcon(icon);
            });
        }
    });
}

} // namespace innerpath
