#pragma once

#include <QEventLoop>

#include <future>

namespace spinsketch::ui {

/// Runs `work` on another thread, and returns or throws what it does. Meanwhile the window is drawn, so that
/// a slow disk does not freeze it; the user's input waits.
template <typename Work>
auto inBackground(const Work& work)
{
    QEventLoop loop;
    std::packaged_task<decltype(work())()> task(work);
    auto result = task.get_future();
    const std::jthread thread([&] {
        task();
        QMetaObject::invokeMethod(&loop, &QEventLoop::quit, Qt::QueuedConnection);
    });
    loop.exec(QEventLoop::ExcludeUserInputEvents);
    return result.get();
}

} // namespace spinsketch::ui
