#include "ui/window/export_dialog.h"

#include "ui/style/controls.h"

#include <QDialogButtonBox>
#include <QFileDialog>
#include <QFormLayout>
#include <QPushButton>

namespace innerpath {
namespace {

struct Choice {
    const char* words;
    const char* ending;
};

/// In the order of ExportFormat.
constexpr std::array<Choice, 9> choices = {{{"Picture: PNG", "png"},
                                            {"Picture: SVG", "svg"},
                                            {"Picture: PDF", "pdf"},
                                            {"Animation: GIF", "gif"},
                                            {"Animation: numbered PNGs", "png"},
                                            {"Iteration table: CSV", "csv"},
                                            {"Iteration table: JSON", "json"},
                                            {"Iteration table: LaTeX", "tex"},
                                            {"The drawn function, as a problem", "nlp"}}};

} // namespace

PictureSpec pictureOf(Workbench& workbench, const QSize& size) {
    return {workbench.document().solution(), workbench.document().view(),
            workbench.theme().isDark ? Theme::dark() : Theme::light(), size};
}

ExportDialog::ExportDialog(QWidget* parent, Workbench& workbench)
    : QDialog(parent), m_workbench(workbench), m_format(named(new QComboBox, "What to export", Qt::StrongFocus)),
      m_size{named(new QSpinBox, "Width", Qt::StrongFocus), named(new QSpinBox, "Height", Qt::StrongFocus)},
      m_theme(named(new QComboBox, "Colours", Qt::StrongFocus)),
      m_progress(named(new QProgressBar, "Export progress", Qt::NoFocus)),
      m_error(new Banner(workbench.appearance(), Banner::Closing::Never)) {
    setWindowTitle("Export");
    for (const Choice& choice : choices) {
        m_format->addItem(choice.words);
    }
    for (QSpinBox* const side : m_size) {
        side->setRange(leastPictureSide, mostPictureSide);
        side->setSuffix(" px");
    }
    m_size[0]->setValue(1200);
    m_size[1]->setValue(800);
    m_theme->addItems({"Light", "Dark"});
    m_theme->setCurrentIndex(workbench.theme().isDark ? 1 : 0);
    m_progress->hide();
    QDialogButtonBox* const buttons = new QDialogButtonBox(QDialogButtonBox::Cancel);
    m_export = buttons->addButton("Export…", QDialogButtonBox::AcceptRole);
    QFormLayout* const form = new QFormLayout(this);
    form->addRow("Write", m_format);
    form->addRow("Width", m_size[0]);
    form->addRow("Height", m_size[1]);
    form->addRow("Colours", m_theme);
    form->addRow(m_progress);
    form->addRow(m_error);
    form->addRow(buttons);
    connect(buttons, &QDialogButtonBox::accepted, this, &ExportDialog::chooseFile);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    connect(m_format, &QComboBox::currentIndexChanged, this, [this](int row) {
        for (QWidget* const control : std::initializer_list<QWidget*>{m_size[0], m_size[1], m_theme}) {
            control->setEnabled(row < static_cast<int>(ExportFormat::Csv));
        }
    });
}

void ExportDialog::chooseFile() {
    const QString ending = choices[m_format->currentIndex()].ending;
    QFileDialog dialog(this, "Export", "innerpath." + ending, "*." + ending);
    dialog.setAcceptMode(QFileDialog::AcceptSave);
    dialog.setDefaultSuffix(ending);
    if (dialog.exec() == QDialog::Accepted) {
        const QString path = dialog.selectedFiles().value(0);
        exportTo(path.endsWith("." + ending, Qt::CaseInsensitive) ? path : path + "." + ending);
    }
}

void ExportDialog::exportTo(const QString& path) {
    PictureSpec spec = pictureOf(m_workbench, {m_size[0]->value(), m_size[1]->value()});
    if (!spec.solution) {
        m_error->post({"There is no run to export.", Notice::Tone::Bad});
        return;
    }
    spec.theme = m_theme->currentIndex() == 1 ? Theme::dark() : Theme::light();
    const ExportFormat format = static_cast<ExportFormat>(m_format->currentIndex());
    m_task = std::make_unique<ExportTask>(spec, m_workbench.cursor(), format, path);
    connect(m_task.get(), &ExportTask::progressed, this, [this](int done, int total) {
        m_progress->setRange(0, total > 1 ? total : 0);
        m_progress->setValue(done);
    });
    connect(m_task.get(), &ExportTask::finished, this, [this, path, format](const QString& error) {
        m_progress->hide();
        m_export->setEnabled(true);
        m_error->post({error, Notice::Tone::Bad});
        if (error.isEmpty()) {
            m_workbench.notify(
                {"Exported " +
                     (format == ExportFormat::PngSequence ? path.chopped(4) + "-0000.png and those after it" : path) +
                     ".",
                 Notice::Tone::Good});
            accept();
        }
    });
    m_export->setEnabled(false);
    m_progress->show();
    m_task->start();
}

} // namespace innerpath
