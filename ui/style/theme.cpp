#include "ui/style/theme.h"

#include <QApplication>

namespace innerpath {
namespace {

Rgb toRgb(const QColor& colour) {
    return {static_cast<float>(colour.red()), static_cast<float>(colour.green()), static_cast<float>(colour.blue())};
}

} // namespace

Theme Theme::light() {
    return {
        .isDark = false,
        .window = 0xF3F5F7,
        .paper = 0xFFFFFF,
        .ink = 0x1D2A38,
        .muted = 0x5A6877,
        .rule = 0xD3DAE1,
        .accent = 0x1C6FC4,
        .highlight = 0xFFD43B,
        .good = 0x23803A,
        .bad = 0xC4302B,
        .warning = 0xA86400,
        .equality = 0x0B7285,
        .annotation = 0x862E9C,
        .solution = 0xFAB005,
        .groundLow = 0xF4F9FF,
        .groundHigh = 0xA2C1E2,
        .groundBlank = 0xE9E7E2,
        .groundLine = 0x5C7A95,
        .hatch = 0x77736B,
        .runs = {0xE8590C, 0x6741D9, 0x0072B2, 0x00875F, 0xC2528F, 0x8A6D1B, 0x343A40, 0x3BA3D9, 0x7A1F2B, 0x82A50E},
        .arrows = {0x1971C2, 0x2B9348, 0xC2255C, 0x1D2A38, 0xC4302B},
        .constraints = {0x0B7285, 0x9E4757, 0x55782B, 0x3F55A0, 0x94621F, 0x2E7D62, 0x8B4A8F, 0x6B6450}};
}

Theme Theme::dark() {
    return {
        .isDark = true,
        .window = 0x20262E,
        .paper = 0x161B21,
        .ink = 0xE4EAF0,
        .muted = 0x9AA8B6,
        .rule = 0x3A4450,
        .accent = 0x5AA9F5,
        .highlight = 0xC99700,
        .good = 0x5FCB7B,
        .bad = 0xFF7B72,
        .warning = 0xF0B449,
        .equality = 0x3BC9DB,
        .annotation = 0xDA8FF0,
        .solution = 0xFFD43B,
        .groundLow = 0x5580AB,
        .groundHigh = 0x1B3350,
        .groundBlank = 0x1E1E1D,
        .groundLine = 0x9DB8D1,
        .hatch = 0xA39E94,
        .runs = {0xFF8A3D, 0xB197FC, 0x56B4E9, 0x38D9A9, 0xF08CC0, 0xE0C04C, 0xDEE2E6, 0x99E9F2, 0xE5484D, 0xA9D64B},
        .arrows = {0x74C0FC, 0x69DB7C, 0xF783AC, 0xE4EAF0, 0xFF7B72},
        .constraints = {0x5CC8D6, 0xE59AA7, 0xA9CC7E, 0x9FB0EE, 0xDDB277, 0x82CFB3, 0xD3A0D9, 0xC4BDA6}};
}

QFont Theme::figureFont(double relativeSize, bool isBold) const {
    QFont font(QApplication::font().family());
    font.setPixelSize(qRound(12.0 * relativeSize * scale)); // pixels, so that every output device gives the same layout
    font.setBold(isBold);
    font.setHintingPreference(QFont::PreferVerticalHinting);
    return font;
}

GroundStyle Theme::ground(double pixelRatio) const {
    return {toRgb(groundLow),
            toRgb(groundHigh),
            toRgb(groundBlank),
            toRgb(groundLine),
            toRgb(hatch),
            isDark ? 0.35F : 0.5F,
            0.26F,
            static_cast<float>(0.9 * scale * pixelRatio),
            qRound(10.0 * scale * pixelRatio),
            0.74F};
}

QColor Theme::runColour(std::size_t run) const {
    const QColor& base = runs[run % runs.size()];
    const int turn = 40 * static_cast<int>(run / runs.size());
    return turn == 0 ? base
                     : QColor::fromHsl((base.hslHue() + turn) % 360, base.hslSaturation(), base.lightness()).toRgb();
}

QColor Theme::statusColour(Status status) const {
    switch (status) {
    case Status::Optimal: return good;
    case Status::Stalled: return bad;
    case Status::Infeasible: return runs[2];
    case Status::Degenerate: return warning;
    case Status::Unbounded: return runs[1];
    case Status::IterationLimit: return runs[5];
    case Status::EvaluationError: return runs[4];
    case Status::NoInterior: return equality;
    case Status::NotApplicable: return muted;
    }
    return muted;
}

QColor Theme::tint(const QColor& colour, double strength) const {
    const auto mix = [strength](int ground, int top) { return qRound(std::lerp(ground, top, strength)); };
    return {mix(paper.red(), colour.red()), mix(paper.green(), colour.green()), mix(paper.blue(), colour.blue())};
}

QPalette Theme::palette() const {
    QPalette result(isDark ? window.lighter(135) : window.lighter(102), window);
    for (const QPalette::ColorRole role :
         {QPalette::WindowText, QPalette::Text, QPalette::ButtonText, QPalette::ToolTipText}) {
        result.setColor(role, ink);
        result.setColor(QPalette::Disabled, role, withOpacity(muted, 0.7));
    }
    result.setColor(QPalette::Base, paper);
    result.setColor(QPalette::ToolTipBase, paper);
    result.setColor(QPalette::AlternateBase, window);
    result.setColor(QPalette::PlaceholderText, muted);
    result.setColor(QPalette::Mid, rule);
    result.setColor(QPalette::Link, accent);
    result.setColor(QPalette::Highlight, accent);
    result.setColor(QPalette::HighlightedText, paper);
    return result;
}

QString Theme::styleSheet() const {
    return QStringLiteral(R"(
        QToolBar { border: none; border-bottom: 1px solid %1; spacing: 2px; padding: 2px 4px; }
        QMainWindow::separator { background: %1; width: 1px; height: 1px; }
        QTabBar::tab { padding: 5px 5px; border: none; border-bottom: 2px solid transparent; color: %2; background: transparent; }
        QTabBar::tab:selected { color: %3; border-bottom-color: %4; }
        QTabBar::tab:hover, QTabBar::tab:focus { color: %4; }
        QTabBar { qproperty-drawBase: 0; }
        QLabel[role="heading"] { color: %2; font-weight: bold; font-size: 11px; }
        QLabel[role="aside"] { color: %2; }
        QToolTip { color: %3; background: %5; border: 1px solid %1; padding: 3px; }
    )")
        .arg(rule.name(), muted.name(), ink.name(), accent.name(), paper.name());
}

QColor withOpacity(QColor colour, double opacity) {
    colour.setAlphaF(static_cast<float>(opacity));
    return colour;
}

Rgba toRgba(const QColor& colour, double opacity) {
    const Rgb rgb = toRgb(colour);
    return {rgb[0], rgb[1], rgb[2], static_cast<float>(opacity)};
}

QColor toColour(const Rgb& colour, float opacity) {
    const auto channel = [](float value) { return std::clamp(qRound(value), 0, 255); };
    return {channel(colour[0]), channel(colour[1]), channel(colour[2]), channel(255.0F * opacity)};
}

} // namespace innerpath
