#pragma once

#include "core/report/sheet.h"
#include "ui/style/theme.h"

#include <QWidget>

namespace innerpath {

/// So that no line ends within "μ = 10".
[[nodiscard]] QString withUnbrokenRelations(QString words);

/// The words and formulas of a sheet, broken into rows of a given width. Pictures are left to the caller.
class SheetLayout {
public:
    struct Row {
        double height = 0.0;
        std::function<void(QPainter&)> draw; ///< with the origin at the row's top left
        std::vector<std::pair<QRectF, QString>> terms =
            {}; ///< of the glossary, in prose; the boxes end at the baseline
    };

    SheetLayout() = default;
    /// `pixelSize` is that of plain words.
    SheetLayout(std::span<const SheetLine> sheet, const Theme& theme, double width, int pixelSize);
    /// In the largest type from `pixelSize` down to `minPixelSize` that is no higher than the room.
    [[nodiscard]] static SheetLayout fitted(std::span<const SheetLine> sheet, const Theme& theme, const QSizeF& room,
                                            int pixelSize, int minPixelSize);

    [[nodiscard]] const std::vector<Row>& rows() const { return m_rows; }
    [[nodiscard]] int pixelSize() const { return m_pixelSize; }
    [[nodiscard]] double height() const;
    /// Leaves out the rows that would end below the area.
    void draw(QPainter& painter, const QRectF& area) const;

private:
    void addWords(const SheetLine& line, const Theme& theme, double width);
    void addFormula(const SheetLine& line, const Theme& theme, double width);
    void addMark(bool holds, const Theme& theme, double left);

    std::vector<Row> m_rows;
    int m_pixelSize = 0;
};

/// A sheet, as tall as it needs to be.
class SheetView : public QWidget {
    Q_OBJECT

public:
    SheetView();

    void setSheet(Sheet sheet, const Theme& theme);
    [[nodiscard]] const Sheet& sheet() const { return m_sheet; }

    [[nodiscard]] int heightForWidth(int width) const override;
    [[nodiscard]] QSize sizeHint() const override { return {120, heightForWidth(width())}; }

    /// Each term of the glossary that explains itself, with its box.
    [[nodiscard]] std::vector<std::pair<QRectF, QString>> terms() const;

protected:
    bool event(QEvent* event) override;
    void paintEvent(QPaintEvent* event) override;

private:
    [[nodiscard]] const SheetLayout& layoutFor(int width) const;

    Sheet m_sheet;
    Theme m_theme = Theme::light();
    mutable SheetLayout m_layout;
    mutable int m_laidOutWidth = -1;
};

} // namespace innerpath
