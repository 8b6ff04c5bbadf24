#include "sketch/shape_menu.h"

#include "base/background.h"
#include "base/conversions.h"
#include "widgets/prompts.h"

#include <spinsketch/formats/files.h>
#include <spinsketch/formats/profile_csv.h>
#include <spinsketch/formats/text.h>
#include <spinsketch/model/band_edits.h>
#include <spinsketch/model/sketching.h>
#include <spinsketch/support/input_error.h>

#include <QApplication>
#include <QClipboard>
#include <QMenu>

namespace spinsketch::ui {
namespace {

struct Preset {
    QString title;
    /// Places are shares of the range. One point is a constant.
    std::vector<ControlPoint> points;
    std::vector<std::pair<Range, double>> bands; ///< With their angles; in place of points.
};

std::vector<Preset> presets()
{
    Preset bell{QObject::tr("Bell"), {}, {}};
    for (const double x : evenPoints({0, 1}, 41))
        bell.points.push_back({x, std::round(9000 * std::exp(-std::pow((x - 0.5) / 0.17, 2))) / 100});
    return {{QObject::tr("Flat 90°"), {{0, 90}}, {}},
            {QObject::tr("Flat 180°"), {{0, 180}}, {}},
            {QObject::tr("Nothing (0°)"), {{0, 0}}, {}},
            {QObject::tr("Band"), {}, {{{0, 0.3}, 0}, {{0.4, 0.6}, 90}, {{0.7, 1}, 0}}},
            {QObject::tr("Notch"), {}, {{{0, 0.3}, 90}, {{0.4, 0.6}, 0}, {{0.7, 1}, 90}}},
            {QObject::tr("Edge"), {}, {{{0, 0.44}, 90}, {{0.56, 1}, 0}}},
            {QObject::tr("Slope"), {{0, 0}, {1, 180}}, {}},
            bell};
}

void applyPreset(const Preset& preset, const Canvas& canvas)
{
    const auto placed = [&](double share) {
        const double place = canvas.range().at(share);
        return share == 0 || share == 1 ? place : QString::number(place, 'g', 10).toDouble();
    };
    Polyline line{canvas.along, preset.points};
    for (ControlPoint& point : line.points)
        point.x = placed(point.x);
    canvas.document->edit(preset.title, [&](Design& design) {
        Target& target = design.target;
        target.bands.clear();
        target.judgesRest = true;
        std::erase_if(target.ignored, [&](const IgnoredBand& band) { return band.over == canvas.along; });
        if (preset.bands.empty()) {
            target.profile(canvas.turn) = line.points.size() == 1 ? Profile(line.points[0].angleDeg) : line;
            return;
        }
        design.ensemble.ranges[canvas.along] = canvas.range();
        target = withOnlyBandsJudged(target);
        for (const auto& [shares, angleDeg] : preset.bands)
            addBand(target, design.ensemble, canvas.along, {placed(shares.low), placed(shares.high)},
                    angleDeg, 0);
    });
}

void replaceProfile(const Canvas& canvas, const QString& label, const Profile& profile)
{
    canvas.draw(label, profile);
    canvas.document->endGesture();
}

void smooth(Canvas canvas)
{
    const Ensemble& ensemble = canvas.document->design().ensemble;
    const Profile& profile = canvas.profile();
    std::vector<Axis> varying = ensemble.axes();
    std::erase_if(varying, [&](Axis axis) { return !variesAlong(profile, axis); });
    if (varying.size() == 1) {
        canvas.along = varying.front();
        replaceProfile(canvas, QObject::tr("Smooth"),
                       smoothed(canvas.line(), canvas.range(), 0.02 * canvas.range().width()));
    } else if (varying == std::vector{Axis::B1Scale, Axis::Position}) {
        replaceProfile(canvas, QObject::tr("Smooth"), smoothed(asGrid(profile, ensemble, 0)));
    } else if (!varying.empty()) {
        throw InputError("", "a formula in the offset and another axis cannot be smoothed");
    }
}

void ignoreSteps(const Canvas& canvas)
{
    const double half = 0.04 * canvas.range().width();
    canvas.document->edit(QObject::tr("Ignore Steps"), [&](Design& design) {
        for (const double x : stepsOf(canvas.line()))
            if (!design.target.ignores(canvas.along, x))
                design.target.ignored.push_back({canvas.along, {x - half, x + half}});
    });
}

void takeTable(const Canvas& canvas, const std::string& source, std::string_view text)
{
    const Profile profile =
        within(source, [&] { return parseTargetProfile(text, canvas.along, canvas.range()); });
    canvas.document->edit(QObject::tr("Import Profile"), [&](Design& design) {
        design.target =
            withRestJudged(design.target, design.ensemble, {-INFINITY, INFINITY}, canvas.widthOf(3));
        design.target.profile(canvas.turn) = profile;
        // A profile over an axis that the ensemble lacks would show nothing.
        for (const Axis axis : allAxes)
            if (const std::vector<double> places = corners(profile, axis);
                places.size() > 1 && !design.ensemble.spans(axis))
                design.ensemble.ranges[axis] = Range{places.front(), places.back()};
    });
}

} // namespace

void addShapeActions(QMenu& menu, const std::function<Canvas()>& canvas)
{
    const auto add = [&](QMenu& parent, const QString& text, const char* id,
                         const std::function<void(const Canvas&)>& work) {
        QAction* action = parent.addAction(text);
        action->setObjectName(id);
        QObject::connect(action, &QAction::triggered, &menu,
                         [&menu, canvas, work] { attempt(menu.parentWidget(), [&] { work(canvas()); }); });
        return action;
    };
    QMenu* presetMenu = menu.addMenu(QObject::tr("&Presets"));
    for (const Preset& preset : presets())
        add(*presetMenu, preset.title, "preset", [preset](const Canvas& on) { applyPreset(preset, on); });
    menu.addSeparator();
    add(menu, QObject::tr("&Smooth"), "smooth", smooth)->setShortcut(Qt::CTRL | Qt::Key_M);
    QAction* ramps = add(menu, QObject::tr("Turn Steps into &Ramps"), "rampSteps", [](const Canvas& on) {
        replaceProfile(on, QObject::tr("Ramp Steps"), withRamps(on.line(), 0.08 * on.range().width()));
    });
    QAction* ignores = add(menu, QObject::tr("&Ignore around Steps"), "ignoreSteps", ignoreSteps);
    QAction* flatten = add(menu, QObject::tr("Keep Only This &Cross-Section"), "flatten",
                           [](const Canvas& on) { replaceProfile(on, QObject::tr("Flatten"), on.line()); });
    QObject::connect(&menu, &QMenu::aboutToShow, &menu, [=] {
        const Canvas on = canvas();
        const bool hasSteps = !stepsOf(on.line()).empty();
        ramps->setEnabled(hasSteps);
        ignores->setEnabled(hasSteps);
        flatten->setVisible(on.document->design().ensemble.axes().size() > 1);
    });

    menu.addSeparator();
    add(menu, QObject::tr("Import Profile from &Table…"), "importProfile", [&menu](const Canvas& on) {
        const QString path = askWhatToOpen(menu.parentWidget(), QObject::tr("Import Target Profile"),
                                           {"Tables (*.csv *.tsv *.txt *.dat)", "All files (*)"});
        if (!path.isEmpty())
            takeTable(on, path.toStdString(), inBackground([&] { return readTextFile(toPath(path)); }));
    });
    add(menu, QObject::tr("Paste Pro&file"), "pasteProfile", [](const Canvas& on) {
        takeTable(on, "the clipboard", decodeText(QApplication::clipboard()->text().toStdString()));
    })->setShortcut(QKeySequence::Paste);
}

} // namespace spinsketch::ui
