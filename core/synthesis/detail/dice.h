#pragma once

#include <spinsketch/synthesis/detail/job.h>

#include <random>

namespace spinsketch::optimal {

/// The standard fixes this engine's output but not that of its distributions, so the scaling is done here.
class Dice {
public:
    /// Every choice of the four gives other numbers.
    Dice(const Job& job, std::size_t draw, std::size_t stream, std::size_t index)
        : m_engine((std::uint64_t{job.method.seed} << 32U) + (stream << 24U) + index +
                   0x9E3779B97F4A7C15U * draw)
    {
    }

    /// Uniform in [−1, 1).
    double roll() { return std::ldexp(static_cast<double>(m_engine() >> 11U), -52) - 1; }
    double within(Range range) { return range.at((roll() + 1) / 2); }
    bool toss() { return roll() < 0; }
    std::complex<double> phasor() { return std::polar(1.0, pi * roll()); }
    std::complex<double> rollPair() { return {roll(), roll()}; }

    /// Smooth noise of about unit size, with a random length of memory.
    Eigen::VectorXcd waves(Eigen::Index count)
    {
        const double memory =
            std::exp(-std::exp(within({std::log(6.0 / static_cast<double>(count + 6)), 0})));
        Eigen::VectorXcd noise(count);
        for (std::complex<double> value = rollPair(); std::complex<double> & entry : noise)
            entry = value = memory * value + std::sqrt(1 - memory * memory) * rollPair();
        return noise;
    }

private:
    std::mt19937_64 m_engine;
};

} // namespace spinsketch::optimal
