#include <spinsketch/formats/profile_csv.h>

#include <spinsketch/formats/table.h>
#include <spinsketch/model/validation.h>
#include <spinsketch/support/limits.h>
#include <spinsketch/support/parallel.h>

#include <fmt/compile.h>

#include <numeric>

namespace spinsketch {
namespace {

std::optional<Axis> axisNamed(std::string_view name)
{
    constexpr std::array<Named<Axis>, 11> names{{{Axis::B1Scale, "b1scale"},
                                                 {Axis::B1Scale, "b1"},
                                                 {Axis::B1Scale, "e"},
                                                 {Axis::B1Scale, "eps"},
                                                 {Axis::B1Scale, "epsilon"},
                                                 {Axis::Position, "position"},
                                                 {Axis::Position, "s"},
                                                 {Axis::Offset, "offsethz"},
                                                 {Axis::Offset, "offset"},
                                                 {Axis::Offset, "f"},
                                                 {Axis::Offset, "fhz"}}};
    return valueNamed(names, plainName(name));
}

bool namesAngle(std::string_view name)
{
    const std::string plain = plainName(name);
    return plain.starts_with("angle") || plain.starts_with("flip");
}

/// "Grad" is degrees in several languages.
bool namesRadians(std::string_view name)
{
    const std::string plain = plainName(name);
    return (plain.ends_with("rad") && !plain.ends_with("grad")) || plain.find("radian") != std::string::npos;
}

std::vector<double> distinct(std::vector<double> values)
{
    std::sort(values.begin(), values.end());
    values.erase(std::unique(values.begin(), values.end()), values.end());
    return values;
}

Polyline polylineOf(Axis over, const std::vector<double>& places, const std::vector<double>& anglesDeg)
{
    Polyline line{over, {}};
    for (std::size_t i = 0; i < places.size(); ++i)
        line.points.push_back({places[i], anglesDeg[i]});
    if (places.front() > places.back()) // Reversed first, so that the two sides of a step keep their order.
        std::reverse(line.points.begin(), line.points.end());
    std::stable_sort(line.points.begin(), line.points.end(),
                     [](const auto& a, const auto& b) { return a.x < b.x; });
    return line;
}

ProfileGrid gridOf(const Table& table, const std::vector<double>& b1Scales,
                   const std::vector<double>& positions, const std::vector<double>& anglesDeg)
{
    ProfileGrid grid{distinct(b1Scales), distinct(positions), {}};
    if (grid.b1Scales.size() * grid.positions.size() != anglesDeg.size())
        throw InputError(
            "", fmt::format("{} values of ε and {} of s need a row for every pair, but there are {} rows",
                            grid.b1Scales.size(), grid.positions.size(), anglesDeg.size()));
    grid.anglesDeg.assign(grid.b1Scales.size(), std::vector<double>(grid.positions.size(), NAN));
    const auto placeIn = [](const std::vector<double>& nodes, double value) {
        return static_cast<std::size_t>(std::lower_bound(nodes.begin(), nodes.end(), value) - nodes.begin());
    };
    for (std::size_t row = 0; row < anglesDeg.size(); ++row) {
        double& angleDeg =
            grid.anglesDeg[placeIn(grid.b1Scales, b1Scales[row])][placeIn(grid.positions, positions[row])];
        if (!std::isnan(angleDeg))
            table.line(row).refuse("this pair of ε and s stands twice");
        angleDeg = anglesDeg[row];
    }
    return grid;
}

/// Which columns hold the axes and the angle: by name where the header says, else in the usual order.
struct ProfileColumns {
    PerAxis<std::optional<std::size_t>> axes;
    std::size_t angle = 0;
};

ProfileColumns columnsOf(const Table& table, Axis over)
{
    ProfileColumns columns{{}, table.columnCount() - 1};
    bool namesAnAxis = false;
    for (std::size_t column = 0; column < table.names().size(); ++column) {
        if (const auto axis = axisNamed(table.names()[column])) {
            columns.axes[*axis] = column;
            namesAnAxis = true;
        } else if (namesAngle(table.names()[column])) {
            columns.angle = column;
        }
    }
    if (namesAnAxis) {
        if (axisNamed(table.names()[columns.angle]))
            throw InputError("", "no column holds the angle; name one angle_deg");
    } else if (table.columnCount() == 2) {
        columns.axes[over] = 1 - columns.angle;
    } else if (table.columnCount() == 3 && columns.angle == 2) {
        columns.axes = {{0, 1, std::nullopt}};
    } else if (table.columnCount() > 1) {
        throw InputError("", "name the columns in a header: b1_scale, position or offset_hz, and angle_deg");
    }
    return columns;
}

} // namespace

std::string formatProfileCsv(const Response& response)
{
    // Each coordinate is printed once, and not once a row.
    PerAxis<std::vector<std::string>> labels;
    for (const Axis axis : allAxes)
        for (const double value : response.grid.lines[axis])
            labels[axis].push_back(fmt::format("{:.12g},", value));

    constexpr std::size_t rowsPerPiece = 8192;
    const auto tidy = [](double value) { return std::round(value * 1e12) / 1e12 + 0.0; };
    std::vector<fmt::memory_buffer> pieces(response.grid.size() / rowsPerPiece + 1);
    parallelChunks(response.grid.size(), rowsPerPiece, [&](std::size_t begin, std::size_t end) {
        fmt::memory_buffer& piece = pieces[begin / rowsPerPiece];
        for (std::size_t i = begin; i < end; ++i) {
            for (const Axis axis : allAxes)
                piece.append(labels[axis][response.grid.place(i, axis)]);
            const Vector3& m = response.magnetization[i];
            fmt::format_to(fmt::appender(piece), FMT_COMPILE("{},{},{},{}\n"), tidy(m.x()), tidy(m.y()),
                           tidy(m.z()), tidy(response.errorsDeg[i]));
        }
    });
    std::string text = "b1_scale,position,offset_hz,mx,my,mz,error_deg\n";
    text.reserve(std::accumulate(pieces.begin(), pieces.end(), text.size(),
                                 [](std::size_t size, const auto& piece) { return size + piece.size(); }));
    for (const fmt::memory_buffer& piece : pieces)
        text.append(piece.data(), piece.size());
    return text;
}

PerAxis<std::size_t> defaultProfilePoints(const Ensemble& ensemble)
{
    constexpr std::array<std::size_t, 4> byAxisCount{1, 501, 101, 31};
    const std::size_t count = byAxisCount[ensemble.axes().size()];
    return {{count, count, count}};
}

Profile parseTargetProfile(std::string_view text, Axis over, Range range)
{
    const Table table(text, [](std::string_view name) { return axisNamed(name) || namesAngle(name); });
    const ProfileColumns columns = columnsOf(table, over);
    const auto& axes = columns.axes;
    std::vector<double> anglesDeg = table.numbers(columns.angle);
    if (!table.names().empty() && namesRadians(table.names()[columns.angle]))
        std::transform(anglesDeg.begin(), anglesDeg.end(), anglesDeg.begin(), degrees);

    std::vector<Axis> given;
    std::copy_if(allAxes.begin(), allAxes.end(), std::back_inserter(given),
                 [&](Axis axis) { return axes[axis].has_value(); });
    Profile profile;
    if (given.empty())
        profile = polylineOf(over, evenPoints(range, anglesDeg.size()), anglesDeg);
    else if (given.size() == 1)
        profile = polylineOf(given[0], table.numbers(*axes[given[0]]), anglesDeg);
    else if (!axes[Axis::Offset])
        profile = gridOf(table, table.numbers(*axes[Axis::B1Scale]), table.numbers(*axes[Axis::Position]),
                         anglesDeg);
    else
        throw InputError("", "a profile runs over one axis, or over b1_scale and position together");
    validate(profile, "profile");
    return profile;
}

} // namespace spinsketch
