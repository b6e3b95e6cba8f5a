#include "ui/panels/option_form.h"

#include "ui/editor/number_row.h"
#include "ui/style/controls.h"
#include "ui/style/glyphs.h"

#include <QCheckBox>
#include <QComboBox>

namespace innerpath {
namespace {

/// Three decades to each side of the default where that fits, else the range itself without its open ends.
NumberRow::Scale scaleOf(const OptionSpec& spec) {
    const Range& range = spec.range;
    const double inset = std::isfinite(range.upper) ? 0.01 * (range.upper - range.lower) : 0.0;
    const double top = range.upper - (range.includesUpper ? 0.0 : inset);
    const double distance = spec.defaultValue == range.lower ? 1e-6 : spec.defaultValue - range.lower;
    if (std::isfinite(range.upper) && distance > 2.0 * inset) {
        return {{range.lower + (range.includesLower ? 0.0 : inset), top}};
    }
    if (spec.kind == OptionSpec::Kind::Integer) {
        return {{1.0, std::min(top, 100.0 * spec.defaultValue)}, true};
    }
    const double origin = range.lower >= 1.0 ? range.lower : 0.0;
    return {{origin + 1e-3 * distance, std::min(top, origin + 1e3 * distance)}, true, origin};
}

} // namespace

OptionForm::OptionForm(Workbench& workbench, Scope scope, QString prefix)
    : m_workbench(workbench), m_scope(scope), m_prefix(std::move(prefix)), m_grid(new QGridLayout(this)) {
    m_grid->setContentsMargins({});
    m_grid->setHorizontalSpacing(4);
    m_grid->setVerticalSpacing(2);
    m_grid->setColumnStretch(1, 1);
    connect(&workbench.document(), &Document::configurationChanged, this, &OptionForm::refresh);
    connect(&workbench.appearance(), &Appearance::changed, this, [this] {
        m_shownMethod = nullptr;
        refresh();
    });
    refresh();
}

void OptionForm::refresh() {
    const Configuration& configuration = m_workbench.document().configuration();
    if (std::exchange(m_shownMethod, &configuration.method()) != &configuration.method()) {
        clearLayout(m_grid);
        m_updaters.clear();
        int row = 0;
        for (std::size_t option = 0; option < m_shownMethod->options.size(); ++option) {
            if (m_shownMethod->options[option].traits.isPrimary == (m_scope == Scope::Primary)) {
                addRow(row++, option);
            }
        }
    }
    for (const std::function<void(const Configuration&)>& update : m_updaters) {
        update(configuration);
    }
}

void OptionForm::addRow(int row, std::size_t option) {
    QGridLayout& grid = *m_grid;
    const OptionSpec& spec = m_shownMethod->options[option];
    const QString key = toQt(spec.key);
    const QString name = m_prefix + key;
    const QString help = key + ": " + toQt(spec.help) + "\nDefault " + toQt(spec.format(spec.defaultValue)) + "; " +
                         toQt(spec.describeValues()) + ".";
    QLabel* const label =
        makeLabel(fontMetrics().elidedText(spec.symbol.empty() ? key : toQt(spec.symbol), Qt::ElideRight, 96));
    if (const qsizetype script = toQt(spec.symbol).indexOf('_'); script > 0) {
        label->setTextFormat(Qt::RichText);
        label->setText(toQt(spec.symbol).replace(script, 1, "<sub>") + "</sub>");
    }
    label->setToolTip(asToolTip(help));
    label->setWordWrap(false);
    grid.addWidget(label, row, 0);
    if (spec.isSwitch()) {
        QCheckBox* const box = named(new QCheckBox, name);
        box->setToolTip(asToolTip(help));
        grid.addWidget(box, row, 1, 1, 2);
        connect(box, &QCheckBox::clicked, this, [this, &spec](bool isOn) { set(spec.key, isOn ? "on" : "off"); });
        m_updaters.emplace_back(
            [box, option](const Configuration& configuration) { box->setChecked(configuration.value(option) != 0.0); });
    } else if (spec.kind == OptionSpec::Kind::Choice) {
        QComboBox* const box = named(new QComboBox, name);
        box->addItems(toQt(spec.choices).split('|'));
        box->setToolTip(asToolTip(help));
        grid.addWidget(box, row, 1, 1, 2);
        connect(box, &QComboBox::textActivated, this, [this, &spec](const QString& text) { set(spec.key, text); });
        m_updaters.emplace_back([box, option](const Configuration& configuration) {
            box->setCurrentIndex(static_cast<int>(configuration.value(option)));
        });
    } else {
        NumberRow* const number = new NumberRow(grid, row, name, help);
        number->setScale(scaleOf(spec));
        number->setWhole(spec.kind == OptionSpec::Kind::Integer);
        connect(number, &NumberRow::entered, this, [this, &spec](const QString& text) { set(spec.key, text); });
        connect(number, &NumberRow::heldChanged, &m_workbench.document(), &Document::setHeld);
        m_updaters.emplace_back(
            [number, option](const Configuration& configuration) { number->setValue(configuration.value(option)); });
    }
    QToolButton* const reset =
        named(makeButton({}, "Back to " + toQt(spec.format(spec.defaultValue))), "Reset " + name);
    reset->setIcon(iconOf(Glyph::Reset, m_workbench.theme().accent));
    reset->setAutoRaise(true);
    grid.addWidget(reset, row, 3);
    connect(reset, &QToolButton::clicked, this, [this, &spec] { set(spec.key, toQt(spec.format(spec.defaultValue))); });
    m_updaters.emplace_back([reset, &spec, option](const Configuration& configuration) {
        reset->setEnabled(configuration.value(option) != spec.defaultValue);
    });
}

void OptionForm::set(std::string_view key, const QString& text) {
    Configuration configuration = m_workbench.document().configuration();
    const std::string error = configuration.set(key, text.toStdString())
                                  .value_or(std::string(configuration.method().conflict(configuration)));
    emit answered(error.empty() ? QString() : toQt(error) + ".");
    if (error.empty()) {
        m_workbench.document().dispatch(session::Configured{configuration});
    } else {
        refresh();
    }
}

} // namespace innerpath
