#include <spinsketch/synthesis/detail/variation.h>

namespace spinsketch::optimal {
namespace {

using Stretch = Eigen::VectorBlock<Eigen::VectorXcd>;

double rmsOf(const Eigen::VectorXcd& rf)
{
    return rf.norm() / std::sqrt(rf.size());
}

Eigen::Index shareOf(Eigen::Index count, double share)
{
    return static_cast<Eigen::Index>(std::clamp(share, 0.0, 1.0) * static_cast<double>(count));
}

/// The whole, half of the time.
Stretch randomStretch(Eigen::VectorXcd& rf, Dice& dice)
{
    const Eigen::Index length =
        std::max<Eigen::Index>(1, shareOf(rf.size(), dice.toss() ? 1 : dice.within({0.1, 0.4})));
    return rf.segment(shareOf(rf.size() - length, dice.within({0, 1})), length);
}

void addNoise(Eigen::VectorXcd& rf, Range strength, Dice& dice)
{
    const double size = rmsOf(rf);
    Stretch part = randomStretch(rf, dice);
    const double share = static_cast<double>(part.size()) / static_cast<double>(rf.size());
    const Eigen::VectorXcd noise = dice.waves(rf.size());
    part += size * dice.within(strength) / share * noise.head(part.size());
}

void addTone(Eigen::VectorXcd& rf, Dice& dice)
{
    const double turnPerControl = pi * dice.within({0.1, 1});
    const std::complex<double> amplitude = dice.within({0.4, 1.2}) * dice.phasor();
    const double ellipticity = dice.toss() ? 0 : dice.toss() ? 1 : -1;
    double angle = pi * dice.roll();
    for (std::complex<double>& control : randomStretch(rf, dice)) {
        control += amplitude * std::complex(std::cos(angle), ellipticity * std::sin(angle));
        angle += turnPerControl;
    }
}

void slide(Eigen::VectorXcd& rf, Dice& dice)
{
    const Eigen::Index gap = std::max<Eigen::Index>(1, shareOf(rf.size(), dice.within({0.03, 0.2})));
    const Eigen::Index kept = rf.size() - gap;
    // Often at an end, which moves the whole.
    const Eigen::Index out = shareOf(kept, dice.within({-0.3, 1.3}));
    const Eigen::Index in = shareOf(kept, dice.within({-0.3, 1.3}));
    const Eigen::VectorXcd filling = rmsOf(rf) * dice.waves(gap);
    const Eigen::VectorXcd rest = (Eigen::VectorXcd(kept) << rf.head(out), rf.tail(kept - out)).finished();
    rf << rest.head(in), filling, rest.tail(kept - in);
}

void splice(Eigen::VectorXcd& rf, Eigen::VectorXcd mate, Dice& dice)
{
    if (dice.toss())
        mate.reverseInPlace();
    if (dice.toss())
        mate = mate.conjugate();
    const Eigen::Index length = shareOf(rf.size(), dice.within({0.1, 0.9}));
    const Eigen::Index first = dice.toss() ? 0 : rf.size() - length;
    // At the phase where it is most like what it replaces.
    const std::complex<double> overlap = mate.segment(first, length).dot(rf.segment(first, length));
    rf.segment(first, length) = std::polar(1.0, std::arg(overlap)) * mate.segment(first, length);
}

} // namespace

Eigen::VectorXcd varied(Eigen::VectorXcd rf, const Eigen::VectorXcd& mate, Variation variation, Dice& dice)
{
    switch (variation) {
    case Variation::Shake:
        addNoise(rf, {0.3, 1.2}, dice);
        break;
    case Variation::Nudge:
        addNoise(rf, {0.15, 0.5}, dice);
        break;
    case Variation::Tone:
        addTone(rf, dice);
        break;
    case Variation::Twist: {
        const std::complex<double> jump = dice.phasor();
        rf.tail(shareOf(rf.size(), dice.within({0.1, 0.9}))) *= jump;
        break;
    }
    case Variation::Slide:
        slide(rf, dice);
        break;
    case Variation::Splice:
        splice(rf, mate, dice);
        break;
    }
    return rf;
}

} // namespace spinsketch::optimal
