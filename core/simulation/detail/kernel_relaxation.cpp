#include <spinsketch/simulation/detail/kernel.h>
#include <spinsketch/support/parallel.h>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simulation/detail/kernel_relaxation.cpp"
#include <hwy/foreach_target.h>

#include "kernel_math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace spinsketch::kernel::HWY_NAMESPACE {

/// The Bloch equation over a short time, as M' = θ × M − (t/T2·Mx, t/T2·My, t/T1·(Mz − M₀)).
struct Generator {
    Triple turn;
    V transverseDecay;
    V longitudinalDecay;
};

/// The Taylor series of the solution, which reaches rounding error if the generator's norm is at most 1.
HWY_INLINE Triple evolve(const Generator& generator, Triple sum, double equilibrium)
{
    Triple term{sum.x, sum.y, sum.z};
    V source = generator.longitudinalDecay * all(equilibrium);
    for (int order = 1; order <= 17; ++order) {
        const Triple turned = cross(generator.turn, term);
        const V factor = all(1.0 / order);
        term = {factor * hn::NegMulAdd(generator.transverseDecay, term.x, turned.x),
                factor * hn::NegMulAdd(generator.transverseDecay, term.y, turned.y),
                factor * hn::NegMulAdd(generator.longitudinalDecay, term.z, turned.z + source)};
        source = all(0);
        sum = {sum.x + term.x, sum.y + term.y, sum.z + term.z};
    }
    return sum;
}

/// M → (x y z)·M + shift
struct AffineMap {
    Triple x, y, z, shift;
};

HWY_INLINE Triple apply(const AffineMap& map, const Triple& m, const Triple& shift)
{
    return scaledSum(m.x, map.x, scaledSum(m.y, map.y, scaledSum(m.z, map.z, shift)));
}

/// evolve() 2^halvings times over, by squaring its map.
HWY_INLINE Triple evolveRepeatedly(const Generator& generator, int halvings, Triple m)
{
    if (halvings <= 2) {
        for (int pass = 0; pass < 1 << halvings; ++pass)
            m = evolve(generator, m, 1);
        return m;
    }
    const V one = all(1);
    const V zero = all(0);
    const Triple origin{zero, zero, zero};
    AffineMap map{evolve(generator, {one, zero, zero}, 0), evolve(generator, {zero, one, zero}, 0),
                  evolve(generator, {zero, zero, one}, 0), evolve(generator, origin, 1)};
    for (int pass = 0; pass < halvings; ++pass)
        map = {apply(map, map.x, origin), apply(map, map.y, origin), apply(map, map.z, origin),
               apply(map, map.shift, map.shift)};
    return apply(map, m, map.shift);
}

void relaxTile(const Tile& tile, std::span<const Step> steps, double r1, double r2,
               std::span<Vector3> magnetization, const std::stop_token& stop)
{
    alignas(64) std::array<Tile::Row, 3> m{};
    for (std::size_t i = 0; i < tile.count; ++i)
        std::tie(m[0][i], m[1][i], m[2][i]) =
            std::tie(magnetization[i].x(), magnetization[i].y(), magnetization[i].z());

    for (const Step& step : steps) {
        throwIfStopped(stop);
        const double seconds = step.perOffsetHz / pi;
        const double norm = 2 * std::sqrt(tile.squaredReach(step)) + seconds * std::max(r1, r2);
        const int halvings = static_cast<int>(std::ceil(std::log2(std::max(norm, 1.0))));
        const double share = std::ldexp(1.0, -halvings);
        for (std::size_t i = 0; i < tile.count; i += hn::Lanes(Lanes())) {
            const Triple half = halfRotationVector(tile, i, step);
            const V scale = all(2 * share);
            const Generator generator{{scale * half.x, scale * half.y, scale * half.z},
                                      all(share * seconds * r2),
                                      all(share * seconds * r1)};
            const Triple next =
                evolveRepeatedly(generator, halvings, {load(m[0], i), load(m[1], i), load(m[2], i)});
            store(next.x, m[0], i);
            store(next.y, m[1], i);
            store(next.z, m[2], i);
        }
    }
    for (std::size_t i = 0; i < tile.count; ++i)
        magnetization[i] = {m[0][i], m[1][i], m[2][i]};
}

} // namespace spinsketch::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace spinsketch::kernel {

HWY_EXPORT(relaxTile);

void relax(const Tile& tile, std::span<const Step> steps, const Relaxation& relaxation,
           std::span<Vector3> magnetization, const std::stop_token& stop)
{
    const auto perSecond = [](const std::optional<double>& timeMs) { return timeMs ? 1000 / *timeMs : 0; };
    const double r1 = perSecond(relaxation.t1Ms);
    const double r2 = perSecond(relaxation.effectiveT2Ms());
    HWY_DYNAMIC_DISPATCH(relaxTile)(tile, steps, r1, r2, magnetization, stop);
}

} // namespace spinsketch::kernel
#endif
