#include "ui/panels/point_check_view.h"

#include "core/report/point_check_sheet.h"
#include "core/scene/overrides.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"
#include "ui/style/controls.h"

namespace innerpath {

PointCheckView::PointCheckView(Workbench& workbench)
    : m_workbench(workbench), m_names(makeLabel()), m_field(named(new QLineEdit, "Checked point", Qt::StrongFocus)),
      m_error(named(new Banner(workbench.appearance(), Banner::Closing::Never), "Error in the point", Qt::NoFocus)),
      m_conditions(named(new SheetView, "Conditions at the point", Qt::NoFocus)) {
    m_names->setWordWrap(false);
    m_field->setToolTip("Type a point and press Return, or drag the ring in the picture");
    QVBoxLayout* const column = makeColumn(this, 8, 5);
    column->addLayout(makeRow({m_names, m_field}));
    column->addWidget(m_error);
    column->addWidget(m_conditions);
    column->addStretch();
    connect(m_field, &QLineEdit::returnPressed, this, &PointCheckView::readField);
    connect(&workbench, &Workbench::checkedPointChanged, this, &PointCheckView::refresh);
    connect(&workbench.document(), &Document::readingChanged, this, &PointCheckView::refresh);
    connect(&workbench, &Workbench::placeChanged, this, &PointCheckView::refresh);
}

void PointCheckView::refresh() {
    if (!m_workbench.checksPoint()) {
        return;
    }
    const Frame frame = m_workbench.frame();
    std::vector<std::string> coordinates(frame.view().checkedPoint.size());
    std::ranges::transform(frame.view().checkedPoint, coordinates.begin(), formatExact);
    m_names->setText(toQt(shortened(join(frame.problem().variables, ", "), 24)) + " =");
    m_field->setText(toQt(join(coordinates, ", ")));
    m_error->post({});
    Sheet sheet = {{SheetLine::Kind::Aside, "The conditions are hidden until the page is turned."}};
    const bool isStale = m_workbench.document().isStale();
    m_field->setEnabled(!isStale);
    if (isStale) {
        sheet.front().text = "There is no problem to check the point against.";
    } else if (!m_workbench.withholdsOutcome()) {
        sheet = sheetOf(frame.problem(), frame.pointCheck());
    }
    m_conditions->setSheet(std::move(sheet), m_workbench.theme());
}

void PointCheckView::readField() {
    if (!m_workbench.checksPoint()) {
        return;
    }
    std::vector<double> x;
    if (const std::optional<std::string> error =
            readPoint(m_field->text().toStdString(), m_workbench.run()->problem(), "point", x)) {
        m_error->post({toQt(*error), Notice::Tone::Bad});
        return;
    }
    m_error->post({});
    m_workbench.document().changeView([&x](ViewState& view) {
        const std::vector<Interval> visible = view.visibleRanges();
        if (!std::ranges::equal(visible, x, &Interval::contains)) {
            view.window.reset();
        }
        view.checkedPoint = x;
    });
}

} // namespace innerpath
