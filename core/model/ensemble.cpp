#include <spinsketch/model/ensemble.h>

namespace spinsketch {

std::vector<double> evenPoints(Range range, std::size_t count)
{
    if (count == 1)
        return {range.centre()};
    std::vector<double> points(count);
    for (std::size_t i = 0; i < count; ++i)
        points[i] = range.clamp(range.at(static_cast<double>(i) / static_cast<double>(count - 1)));
    return points;
}

std::vector<Axis> Ensemble::axes() const
{
    std::vector<Axis> spanned;
    for (const Axis axis : allAxes)
        if (spans(axis))
            spanned.push_back(axis);
    return spanned;
}

Spin Ensemble::centre() const
{
    Spin spin;
    for (const Axis axis : allAxes)
        spin[axis] = extent(axis).centre();
    return spin;
}

Spin Ensemble::nearest(Spin spin) const
{
    for (const Axis axis : allAxes)
        spin[axis] = extent(axis).clamp(spin[axis]);
    return spin;
}

} // namespace spinsketch
