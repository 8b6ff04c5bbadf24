#include <spinsketch/simulation/detail/kernel.h>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simulation/detail/kernel_jacobian.cpp"
#include <hwy/foreach_target.h>

#include "kernel_math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace spinsketch::kernel::HWY_NAMESPACE {

/// q⁻¹·v·q for a unit quaternion.
HWY_INLINE Triple turnedBack(const Quad& q, const Triple& v)
{
    const Triple axis{q.x, q.y, q.z};
    const Triple once = cross(v, axis);
    const Triple twice{once.x + once.x, once.y + once.y, once.z + once.z};
    const Triple sum = cross(twice, axis);
    return scaledSum(q.w, twice, {v.x + sum.x, v.y + sum.y, v.z + sum.z});
}

HWY_INLINE void accumulate(float* place, V value)
{
    const hn::Rebind<float, Lanes> narrow;
    hn::StoreU(hn::DemoteTo(narrow, value) + hn::LoadU(narrow, place), narrow, place);
}

// With c = cos|h| and S = sin|h| / |h|, a step q = exp(h) changes as q⁻¹·dq = cS·dh − S²·h × dh + k·(h·dh)·h,
// where k = (1 − cS) / |h|². The rotation so far then carries that vector back to the start of the pulse.
template <std::size_t Degree>
HWY_INLINE void differentiateStep(Tile& tile, const Step step, std::span<const Tap> taps,
                                  const JacobianBlock& block)
{
    static_assert(hn::MaxLanes(Lanes()) <= mostLanes);
    const bool movesGradient =
        std::any_of(taps.begin(), taps.end(), [](const Tap& tap) { return tap.perPosition != 0; });
    for (std::size_t i = 0; i < tile.count; i += hn::Lanes(Lanes())) {
        const Triple h = halfRotationVector(tile, i, step);
        const V squared = squaredNorm(h);
        const CosSinc f = cosSinc<Degree>(squared);
        const V unit = all(1) / hn::Sqrt(hn::MulAdd(f.sinc * f.sinc, squared, f.cos * f.cos));
        const V cos = f.cos * unit;
        const V sinc = f.sinc * unit;
        const Quad before = loadRotation(tile, i);
        storeRotation(multiply({cos, sinc * h.x, sinc * h.y, sinc * h.z}, before), tile, i);

        const V along = cos * sinc;
        const V around = sinc * sinc;
        const V k = (all(1) - along) / hn::Max(squared, all(1e-30));
        const auto scaled = [&](V factor, const Triple& change) {
            const Triple back = turnedBack(before, change);
            return Triple{factor * load(block.scales[0], i) * back.x,
                          factor * load(block.scales[1], i) * back.y,
                          factor * load(block.scales[2], i) * back.z};
        };
        const V b1Scale = load(tile.b1Scale, i);
        const Triple byX =
            scaled(b1Scale, scaledSum(k * h.x, h, {along, hn::Neg(around * h.z), around * h.y}));
        const Triple byY =
            scaled(b1Scale, scaledSum(k * h.y, h, {around * h.z, along, hn::Neg(around * h.x)}));
        Triple byZ{all(0), all(0), all(0)};
        if (movesGradient)
            byZ = scaled(load(tile.position, i),
                         scaledSum(k * h.z, h, {hn::Neg(around * h.y), around * h.x, along}));
        for (const Tap& tap : taps) {
            const V z = all(tap.perPosition);
            const Triple sum =
                scaledSum(all(tap.x), byX, scaledSum(all(tap.y), byY, {z * byZ.x, z * byZ.y, z * byZ.z}));
            float* column = block.values + tap.column * block.columnStride + i;
            accumulate(column, sum.x);
            accumulate(column + block.componentStride, sum.y);
            if (block.takesZ)
                accumulate(column + 2 * block.componentStride, sum.z);
        }
    }
}

void differentiateTile(Tile& tile, std::span<const Step> steps, std::span<const Tap> taps,
                       const JacobianBlock& block)
{
    for (std::size_t index = 0; index < steps.size(); ++index) {
        std::size_t count = 0;
        while (count < taps.size() && taps[count].step == index)
            ++count;
        if (tile.squaredReach(steps[index]) <= padeSquaredReach[5])
            differentiateStep<5>(tile, steps[index], taps.first(count), block);
        else
            differentiateStep<anyAngle>(tile, steps[index], taps.first(count), block);
        taps = taps.subspan(count);
    }
}

} // namespace spinsketch::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace spinsketch::kernel {

HWY_EXPORT(differentiateTile);

void differentiate(Tile& tile, std::span<const Step> steps, std::span<const Tap> taps,
                   const JacobianBlock& block)
{
    HWY_DYNAMIC_DISPATCH(differentiateTile)(tile, steps, taps, block);
}

} // namespace spinsketch::kernel
#endif
