#include "style/ink.h"

#include <array>
#include <cmath>

namespace spinsketch::ui {

Ink rivalInk(std::size_t index)
{
    constexpr std::array inks{Ink::Rival1, Ink::Rival2, Ink::Rival3, Ink::Rival4, Ink::Rival5};
    return inks[index % inks.size()];
}

QColor inkColour(Ink ink, const QPalette& palette)
{
    struct Shades {
        QRgb onLight;
        QRgb onDark;
    };
    constexpr std::array<Shades, 15> shades{{
        {0x1f2430, 0xeceef3}, // Wanted
        {0xdb9000, 0xf0b230}, // Series
        {0x5b4bd0, 0xa69bff}, // Pulse
        {0xd55e00, 0xf58238}, // Mx
        {0x009e73, 0x2fc99b}, // My
        {0x0072b2, 0x56b4e9}, // Mz
        {0xaa3377, 0xe58ac0}, // Error
        {0x838a96, 0x9299a6}, // Guide
        {0xb3261e, 0xff9a8f}, // Warning
        {0x1f7f78, 0x5cc8bd}, // Band
        {0x2aa5d8, 0x88ccee}, // Rivals
        {0x999933, 0xddcc77},
        {0x117733, 0x6fcf8a},
        {0xcc6677, 0xffaabb},
        {0x8a5a2b, 0xd2a679},
    }};
    const Shades& shade = shades[static_cast<std::size_t>(ink)];
    return QColor::fromRgb(palette.color(QPalette::Base).lightness() < 128 ? shade.onDark : shade.onLight);
}

QColor faded(const QColor& colour, double share, const QPalette& palette)
{
    const QColor base = palette.color(QPalette::Base);
    const auto mix = [share](int under, int over) { return qRound(under + share * (over - under)); };
    return {mix(base.red(), colour.red()), mix(base.green(), colour.green()),
            mix(base.blue(), colour.blue())};
}

QRgb scaleColour(ColourScale scale, double fraction)
{
    // Even stops of viridis, magma, a blue–white–red scale, and one that ends as it begins.
    constexpr std::array<std::array<QRgb, 7>, 4> scales{{
        {0x440154, 0x443983, 0x31688e, 0x21918c, 0x35b779, 0x90d743, 0xfde725},
        {0x0b0724, 0x2c115f, 0x721f81, 0xb73779, 0xf1605d, 0xfeb078, 0xfcfdbf},
        {0x2166ac, 0x67a9cf, 0xc4dcec, 0xf2f2f2, 0xf9cfb8, 0xef8a62, 0xb2182b},
        {0xe2d9e2, 0x7ba1c2, 0x5e4fa8, 0x2f1436, 0x92304f, 0xc98a6d, 0xe2d9e2},
    }};
    const auto& stops = scales[static_cast<std::size_t>(scale)];
    const double place = std::clamp(fraction, 0.0, 1 - 1e-9) * static_cast<double>(stops.size() - 1);
    const auto below = static_cast<std::size_t>(place);
    const auto mix = [&](int (*channel)(QRgb)) {
        return qRound(channel(stops[below]) + (place - static_cast<double>(below)) *
                                                  (channel(stops[below + 1]) - channel(stops[below])));
    };
    return qRgb(mix(qRed), mix(qGreen), mix(qBlue));
}

} // namespace spinsketch::ui
