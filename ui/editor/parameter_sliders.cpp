#include "ui/editor/parameter_sliders.h"

#include "core/text/numbers.h"
#include "core/text/strings.h"
#include "ui/style/controls.h"

namespace innerpath {

ParameterSliders::ParameterSliders(Workbench& workbench, QString prefix)
    : m_workbench(workbench), m_prefix(std::move(prefix)), m_grid(new QGridLayout(this)) {
    m_grid->setContentsMargins({});
    m_grid->setColumnStretch(1, 1);
    m_grid->setVerticalSpacing(2);
    connect(&workbench.document(), &Document::readingChanged, this, &ParameterSliders::refresh);
    if (workbench.document().reading()) {
        refresh();
    }
}

void ParameterSliders::refresh() {
    constexpr std::size_t maxSliders = 24;
    Document& document = m_workbench.document();
    const ProblemPtr& problem = document.reading()->result.problem;
    for (int i = 0; i < m_grid->count(); ++i) {
        m_grid->itemAt(i)->widget()->setEnabled(problem != nullptr);
    }
    if (!problem && m_workbench.run() && !trimmed(document.reading()->text).empty()) {
        return;
    }
    const std::span<const Parameter> parameters =
        problem ? std::span(problem->parameters).first(std::min(problem->parameters.size(), maxSliders))
                : std::span<const Parameter>();
    if (!std::ranges::equal(parameters, m_names, {}, &Parameter::name)) {
        clearLayout(m_grid);
        m_names.clear();
        m_sliders.clear();
        for (const Parameter& parameter : parameters) {
            const int row = static_cast<int>(m_sliders.size());
            m_grid->addWidget(makeLabel(toQt(shortened(parameter.name, 10))), row, 0);
            NumberRow* const slider = new NumberRow(*m_grid, row, m_prefix + "Parameter " + toQt(parameter.name),
                                                    "A parameter of the problem");
            connect(slider, &NumberRow::heldChanged, &document, &Document::setHeld);
            connect(slider, &NumberRow::entered, this, [this, name = parameter.name](const QString& text) {
                if (const std::optional<double> value = parseNumber(text.toStdString())) {
                    m_workbench.document().dispatch(session::ParameterSet{name, *value});
                } else {
                    m_workbench.notify(
                        {toQt(name + " must be a number such as 0.5, not " + inQuotes(text.toStdString()) + "."),
                         Notice::Tone::Bad});
                    refresh();
                }
            });
            m_names.push_back(parameter.name);
            m_sliders.push_back(slider);
        }
    }
    for (std::size_t i = 0; i < parameters.size(); ++i) {
        if (!document.isHeld()) {
            m_sliders[i]->setScale({parameters[i].range});
        }
        m_sliders[i]->setValue(parameters[i].value);
    }
}

} // namespace innerpath
