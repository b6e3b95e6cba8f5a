#pragma once

#include "ui/model/workbench.h"

#include <QGridLayout>

namespace innerpath {

/// A row for each of the current method's primary options, or for each of its others, made from its declaration.
class OptionForm : public QWidget {
    Q_OBJECT

public:
    enum class Scope { Primary, Others };

    /// The prefix stands before each control's name.
    OptionForm(Workbench& workbench, Scope scope, QString prefix = {});

signals:
    /// After each entry: why it was refused, or nothing.
    void answered(const QString& error);

private:
    void refresh();
    void addRow(int row, std::size_t option);
    void set(std::string_view key, const QString& text);

    Workbench& m_workbench;
    Scope m_scope;
    QString m_prefix;
    QGridLayout* m_grid;
    const Method* m_shownMethod = nullptr;
    std::vector<std::function<void(const Configuration&)>> m_updaters;
};

} // namespace innerpath
