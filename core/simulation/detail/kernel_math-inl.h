// Quaternion arithmetic on vectors of spins. Highway includes this once for each instruction set, so the
// guard below toggles instead of locking.
#if defined(SPINSKETCH_KERNEL_MATH_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SPINSKETCH_KERNEL_MATH_INL_H
#undef SPINSKETCH_KERNEL_MATH_INL_H
#else
#define SPINSKETCH_KERNEL_MATH_INL_H
#endif

#include <spinsketch/simulation/detail/kernel.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace spinsketch::kernel::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Lanes = hn::ScalableTag<double>;
using V = hn::Vec<Lanes>;

struct Triple {
    V x, y, z;
};

struct Quad {
    V w, x, y, z;
};

HWY_INLINE V all(double value)
{
    return hn::Set(Lanes(), value);
}

HWY_INLINE V load(const Tile::Row& row, std::size_t i)
{
    return hn::Load(Lanes(), row.data() + i);
}

HWY_INLINE void store(V value, Tile::Row& row, std::size_t i)
{
    hn::Store(value, Lanes(), row.data() + i);
}

HWY_INLINE Quad loadRotation(const Tile& tile, std::size_t i)
{
    return {load(tile.w, i), load(tile.x, i), load(tile.y, i), load(tile.z, i)};
}

HWY_INLINE void storeRotation(const Quad& q, Tile& tile, std::size_t i)
{
    store(q.w, tile.w, i);
    store(q.x, tile.x, i);
    store(q.y, tile.y, i);
    store(q.z, tile.z, i);
}

/// The z component of the step's half rotation vector.
HWY_INLINE V halfPrecession(const Tile& tile, std::size_t i, const Step& step)
{
    return hn::MulAdd(load(tile.position, i), all(step.perPosition),
                      load(tile.offsetHz, i) * all(step.perOffsetHz));
}

HWY_INLINE Triple halfRotationVector(const Tile& tile, std::size_t i, const Step& step)
{
    const V b1Scale = load(tile.b1Scale, i);
    return {b1Scale * all(step.x), b1Scale * all(step.y), halfPrecession(tile, i, step)};
}

HWY_INLINE V squaredNorm(const Triple& a)
{
    return hn::MulAdd(a.x, a.x, hn::MulAdd(a.y, a.y, a.z * a.z));
}

HWY_INLINE Triple cross(const Triple& a, const Triple& b)
{
    return {hn::MulSub(a.y, b.z, a.z * b.y), hn::MulSub(a.z, b.x, a.x * b.z),
            hn::MulSub(a.x, b.y, a.y * b.x)};
}

/// factor·a + b
HWY_INLINE Triple scaledSum(V factor, const Triple& a, const Triple& b)
{
    return {hn::MulAdd(factor, a.x, b.x), hn::MulAdd(factor, a.y, b.y), hn::MulAdd(factor, a.z, b.z)};
}

/// The Hamilton product: b acts first.
HWY_INLINE Quad multiply(const Quad& a, const Quad& b)
{
    return {hn::NegMulAdd(a.z, b.z, hn::NegMulAdd(a.y, b.y, hn::NegMulAdd(a.x, b.x, a.w * b.w))),
            hn::NegMulAdd(a.z, b.y, hn::MulAdd(a.y, b.z, hn::MulAdd(a.x, b.w, a.w * b.x))),
            hn::MulAdd(a.z, b.x, hn::MulAdd(a.y, b.w, hn::NegMulAdd(a.x, b.z, a.w * b.y))),
            hn::MulAdd(a.z, b.w, hn::NegMulAdd(a.y, b.x, hn::MulAdd(a.x, b.y, a.w * b.z)))};
}

/// cos h and sin(h)/h, both times one common positive factor near 1.
struct CosSinc {
    V cos, sinc;
};

/// The coefficients of N in the Padé approximant exp(2z) ≈ N(z)/N(−z), with signs for z = ih.
template <std::size_t Order>
constexpr std::array<double, Order + 1> padeCoefficients()
{
    std::array<double, Order + 1> c{1};
    for (std::size_t k = 0; k < Order; ++k)
        c[k + 1] = c[k] * (k % 2 == 0 ? 2.0 : -2.0) * static_cast<double>(Order - k) /
                   static_cast<double>((2 * Order - k) * (k + 1));
    return c;
}

/// N(ih) has the argument h to within h^(2n+1) / ((2n−1)!!² (2n+1)), n = 2·Degree + 1. Only its length is
/// off, and a quaternion's length does not change its rotation. So two short polynomials in h² do the work of
/// sine and cosine at twice the order of their Taylor series, with no root and no division.
template <std::size_t Degree>
HWY_INLINE CosSinc padeCosSinc(V squared)
{
    constexpr auto c = padeCoefficients<2 * Degree + 1>();
    CosSinc sum{all(c[2 * Degree]), all(c[2 * Degree + 1])};
    HWY_UNROLL(8)
    for (std::size_t k = Degree; k > 0; --k)
        sum = {hn::MulAdd(sum.cos, squared, all(c[2 * k - 2])),
               hn::MulAdd(sum.sinc, squared, all(c[2 * k - 1]))};
    return sum;
}

/// The largest h² at which each degree keeps the angle right to 1e-15.
constexpr std::array<double, 8> padeSquaredReach{0,           0,         0.18 * 0.18, 0.57 * 0.57,
                                                 1.15 * 1.15, 1.9 * 1.9, 0,           3.8 * 3.8};

/// Stands for the degree where angles are too large for any polynomial.
constexpr std::size_t anyAngle = 0;

/// The same angle in [−π, π].
HWY_INLINE V reduced(V angle)
{
    return hn::NegMulAdd(hn::Round(angle * all(1 / (2 * pi))), all(2 * pi), angle);
}

template <std::size_t Degree>
HWY_INLINE CosSinc cosSinc(V squared)
{
    if constexpr (Degree == anyAngle) {
        const V angle = hn::Sqrt(hn::Max(squared, all(1e-300)));
        const V rest = reduced(angle);
        const CosSinc small = padeCosSinc<7>(rest * rest);
        return {small.cos, small.sinc * (rest / angle)};
    } else {
        return padeCosSinc<Degree>(squared);
    }
}

} // namespace spinsketch::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
