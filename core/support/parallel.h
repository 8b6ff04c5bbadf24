#pragma once

#include <cstddef>
#include <exception>
#include <functional>
#include <stop_token>

namespace spinsketch {

/// Thrown by long work that was asked to stop and has no partial result to give.
class Cancelled : public std::exception {
public:
    const char* what() const noexcept override { return "stopped"; }
};

inline void throwIfStopped(const std::stop_token& stop)
{
    if (stop.stop_requested())
        throw Cancelled();
}

/// Calls work(0) … work(count − 1) on all threads. An exception from any call reaches the caller.
void parallelFor(std::size_t count, const std::function<void(std::size_t)>& work);

/// Calls work(begin, end) on pieces of [0, count). The pieces do not depend on the number of threads.
void parallelChunks(std::size_t count, std::size_t chunk,
                    const std::function<void(std::size_t, std::size_t)>& work);

/// Caps the threads of the whole process; 0 lifts the cap. Results never depend on it.
void setThreadLimit(int threads);

} // namespace spinsketch
