#include "benchmarks/benchmarks.h"
#include "support/window_driver.h"

#include "document/examples.h"

#include <QAbstractEventDispatcher>
#include <QProcess>

namespace spinsketch::test {
namespace {

/// Tells when a scene that passes a test has been painted and handed to the screen.
class PaintWatch : public QObject {
public:
    explicit PaintWatch(ui::MainWindow& window) : m_window(window)
    {
        window.findChild<ui::SheetView*>("response")->lane(0).viewport()->installEventFilter(this);
    }

    void waitFor(const std::function<bool(const ui::Scene&)>& test)
    {
        // All widgets are painted and flushed within one event, so its end is the end of the frame.
        while (!m_painted || !test(*m_painted))
            QApplication::processEvents(QEventLoop::WaitForMoreEvents);
    }

protected:
    bool eventFilter(QObject* /*watched*/, QEvent* event) override
    {
        if (event->type() == QEvent::Paint)
            m_painted = m_window.workbench().scene();
        return false;
    }

private:
    ui::MainWindow& m_window;
    ui::ScenePtr m_painted;
};

/// Draws a wave across the sketch, and times each move until `isShown` holds for what is on the screen.
std::vector<double> strokeMilliseconds(WindowDriver& user, int moves,
                                       const std::function<bool(const ui::Scene&)>& isShown)
{
    ui::Plot& sketch = user.lane("sketch");
    const auto place = [&](int move) {
        const double share = static_cast<double>(move) / moves;
        return QPointF(sketch.frame().x.at(0.05 + 0.9 * share), 90 + 50 * std::sin(12 * share));
    };
    PaintWatch watch(user.window());
    std::vector<double> times;
    user.press(sketch, place(0));
    for (int move = 1; move <= moves; ++move) {
        times.push_back(1000 * secondsOf([&] {
                            user.moveTo(sketch, place(move));
                            watch.waitFor([&](const ui::Scene& scene) {
                                return scene.design == user.design() && isShown(scene);
                            });
                        }));
        QTest::qWait(4);
    }
    user.release();
    return times;
}

void printLatencies()
{
    beginTable("Mouse move to repainted plots, in ms",
               "Example | Window | Until | Median | 95th percentile | Whole window painted");
    for (const QSize size : {QSize(1366, 740), QSize(1920, 1050)}) {
        WindowDriver user(size);
        const auto row = [&](const QString& name, const char* until, int moves,
                             const std::function<bool(const ui::Scene&)>& isShown) {
            user.openExample(name);
            const std::vector<double> times = strokeMilliseconds(user, moves, isShown);
            const double repaint = 1000 * secondsOf([&] { user.window().grab(); }, 5);
            fmt::print("| {} | {} × {} | {} | {:.1f} | {:.1f} | {:.1f} |\n", name.toStdString(), size.width(),
                       size.height(), until, quantile(times, 0.5), quantile(times, 0.95), repaint);
        };
        const auto always = [](const ui::Scene&) { return true; };
        for (const char* name : {"fourier-90", "fourier-180", "fourier-slice"})
            row(name, "all plots", 200, always);
        row("fourier-joint", "coarse maps", 100, always);
        if (size.width() > 1366)
            continue;
        row("fourier-joint", "refined maps", 10, [](const ui::Scene& scene) { return scene.isRefined; });

        std::vector<Solution> found;
        ui::Engine& engine = user.workbench().engine();
        QObject::connect(&engine, &ui::Engine::searchChanged, &user.window(), [&] {
            if (engine.solution())
                found.push_back(*engine.solution());
        });
        for (const char* name : {"optimal-90", "optimal-slice", "optimal-joint", "optimal-pattern"})
            row(name, "a pulse optimised for the edit", 40, [&](const ui::Scene& scene) {
                return std::find(found.rbegin(), found.rend(), Solution{scene.design, scene.pulse()}) !=
                       found.rend();
            });
        engine.disconnect(&user.window());
    }
}

} // namespace

int showWindowOnce(const QString& path)
{
    ui::MainWindow window;
    PaintWatch watch(window);
    window.show();
    if (!path.isEmpty())
        window.open(path);
    watch.waitFor([](const ui::Scene&) { return true; });
    fmt::print("plotted\n");
    static_cast<void>(std::fflush(stdout));
    WindowDriver::waitUntil([&] { return window.isSettled(); });
    QTest::qWait(path.contains("optimal") ? 1500 : 0); // Into the trade-off curve.
    return 0;
}

void benchmarkWindow()
{
    printLatencies();

    std::vector<double> starts;
    for (int i = 0; i < 7; ++i) {
        QProcess process;
        starts.push_back(secondsOf([&] {
            process.start(QApplication::applicationFilePath(), {"--show"});
            process.waitForReadyRead();
        }));
        process.waitForFinished();
    }
    double megabytes = 0;
    for (const ui::Example& entry : ui::examples())
        if (QFile::exists(examplePath(entry.name))) // The everyday jobs are forms, and have no file.
            megabytes = std::max(
                megabytes, costOf(QApplication::applicationFilePath(), {"--show", examplePath(entry.name)})
                               .peakMegabytes);

    std::optional<WindowDriver> user(std::in_place);
    user->openExample("optimal-pattern", false);
    QTest::qWait(1500);
    const double closing = secondsOf([&] { user.reset(); });
    beginTable("The window as a whole", "Start to first plot, median | Slowest of seven | Peak memory over "
                                        "all examples | Closing while optimising");
    fmt::print("| {:.2f} s | {:.2f} s | {:.0f} MB | {:.2f} s |\n", quantile(starts, 0.5), quantile(starts, 1),
               megabytes, closing);
}

} // namespace spinsketch::test
