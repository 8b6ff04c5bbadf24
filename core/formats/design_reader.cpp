#include <spinsketch/formats/design_file.h>

#include <spinsketch/formats/detail/json_node.h>
#include <spinsketch/formats/files.h>
#include <spinsketch/formats/text.h>
#include <spinsketch/model/validation.h>
#include <spinsketch/support/limits.h>

#include <fmt/format.h>

#include <climits>

namespace spinsketch {
namespace {

template <typename Entries>
std::vector<std::string_view> keysOf(const Entries& entries, std::vector<std::string_view> keys = {})
{
    for (const auto& entry : entries)
        keys.push_back(entry.name);
    return keys;
}

Range readRange(const JsonNode& node)
{
    const std::vector<double> ends = node.numbers(2);
    return {ends[0], ends[1]};
}

Vector3 readDirection(const JsonNode& node)
{
    constexpr std::array<Named<int>, 3> components{{{0, "x"}, {1, "y"}, {2, "z"}}};
    return node.json().is_string() ? Vector3::Unit(node.choice(components)) : Vector3(node.numbers(3).data());
}

Ensemble readEnsemble(const JsonNode& node)
{
    node.allowKeys(keysOf(axisNames));
    Ensemble ensemble;
    for (const auto& [axis, name] : axisNames)
        if (const auto range = node.find(name))
            ensemble.ranges[axis] = readRange(*range);
    return ensemble;
}

Profile readProfile(const JsonNode& node, const std::string& key)
{
    if (!node.json().is_object())
        return node.number();
    node.allowKeys({"over", "points", "grid", "formula"});
    const auto formula = node.find("formula");
    const auto grid = node.find("grid");
    if ((formula || grid) && node.json().size() > 1)
        node.refuse("give one of \"formula\", \"grid\", or \"over\" with \"points\"");
    if (formula)
        return Formula{formula->text()};

    Profile profile;
    if (grid) {
        grid->allowKeys({"b1_scale", "position", "values"});
        ProfileGrid values{(*grid)["b1_scale"].numbers(), (*grid)["position"].numbers(), {}};
        for (const JsonNode& row : (*grid)["values"].items())
            values.anglesDeg.push_back(row.numbers());
        profile = std::move(values);
    } else {
        Polyline line{node["over"].choice(axisNames), {}};
        for (const JsonNode& point : node["points"].items()) {
            const std::vector<double> pair = point.numbers(2);
            line.points.push_back({pair[0], pair[1]});
        }
        profile = std::move(line);
    }
    validate(profile, key); // Points out of order or a ragged grid could not even be drawn.
    return profile;
}

/// Without an axis in the target, a band needs its own wherever the axis makes a difference.
Band readBand(const JsonNode& node, const std::string& key, Goal inherited, bool targetHasAxis)
{
    node.allowKeys({"over", "range", "goal", "axis", "angle_deg", "initial", "tolerance_deg"});
    Band band{node["over"].choice(axisNames), readRange(node["range"])};
    if (const auto goal = node.find("goal"))
        band.goal = goal->choice(goalNames);
    if (const auto angle = node.find("angle_deg"))
        band.angleDeg = readProfile(*angle, key + ".angle_deg");
    band.toleranceDeg = node.optionalNumber("tolerance_deg");
    if (const auto axis = node.find("axis"))
        band.axis = readDirection(*axis);
    if (const auto initial = node.find("initial"))
        band.initial = readDirection(*initial);
    if (!band.axis && !targetHasAxis && band.angleDeg && *band.angleDeg != Profile(0.0) &&
        !ruleOf(band.goal.value_or(inherited)).freesTurnAfter)
        node.refuse("has an angle but no \"axis\", and the target has none to lend it");
    return band;
}

Target readTarget(const JsonNode& node)
{
    node.allowKeys({"axis", "angle_deg", "euler_deg", "goal", "initial", "ignore", "bands"});
    Target target;
    if (const auto euler = node.find("euler_deg")) {
        if (node.find("axis") || node.find("angle_deg"))
            euler->refuse("stands instead of \"axis\" and \"angle_deg\"; give one or the other");
        target.rotation = EulerAngles{};
        for (std::size_t turn = 0; const JsonNode& profile : euler->items(3)) {
            target.profile(turn) = readProfile(profile, target.profileKey(turn));
            ++turn;
        }
    } else if (node.find("bands") && !node.find("angle_deg")) {
        const auto axis = node.find("axis");
        target.rotation = AxisAngle{axis ? readDirection(*axis) : Vector3::UnitY(), 0.0};
        target.judgesRest = false;
    } else {
        const Vector3 axis = readDirection(node["axis"]);
        target.rotation = AxisAngle{axis, readProfile(node["angle_deg"], target.profileKey(0))};
    }
    if (const auto goal = node.find("goal"))
        target.goal = goal->choice(goalNames);
    if (const auto initial = node.find("initial"))
        target.initial = readDirection(*initial);
    if (const auto bands = node.find("ignore")) {
        for (const JsonNode& band : bands->items()) {
            band.allowKeys({"over", "range"});
            target.ignored.push_back({band["over"].choice(axisNames), readRange(band["range"])});
        }
    }
    if (const auto bands = node.find("bands"))
        for (const JsonNode& band : bands->items())
            target.bands.push_back(readBand(band, fmt::format("target.bands[{}]", target.bands.size()),
                                            target.goal, node.find("axis") || node.find("euler_deg")));
    return target;
}

FourierMethod readFourierMethod(const JsonNode& node)
{
    node.allowKeys({"name", "terms", "max_step_deg", "window", "tolerance_deg"});
    FourierMethod method;
    if (const auto terms = node.find("terms")) {
        terms->allowKeys({"b1_scale", "position"});
        for (const Axis axis : {Axis::B1Scale, Axis::Position})
            if (const auto count = terms->find(nameOf(axisNames, axis)))
                method.terms(axis) = static_cast<int>(count->integer(INT_MIN, INT_MAX));
    }
    method.maxStepDeg = node.optionalNumber("max_step_deg").value_or(method.maxStepDeg);
    if (const auto window = node.find("window"))
        method.window = window->choice(seriesWindowNames);
    method.toleranceDeg = node.optionalNumber("tolerance_deg");
    return method;
}

OptimalMethod readOptimalMethod(const JsonNode& node)
{
    node.allowKeys({"name", "max_duration_us", "tolerance_deg", "max_relative_energy", "smooth", "seed",
                    "minimize", "gradient", "keep_nominal"});
    OptimalMethod method;
    method.maxDurationUs = node.optionalNumber("max_duration_us");
    method.toleranceDeg = node.optionalNumber("tolerance_deg");
    method.maxRelativeEnergy = node.optionalNumber("max_relative_energy");
    if (const auto smooth = node.find("smooth"))
        method.smooth = smooth->boolean();
    if (const auto seed = node.find("seed"))
        method.seed = static_cast<std::uint32_t>(seed->integer(0, UINT32_MAX));
    if (const auto aim = node.find("minimize"))
        method.minimize = aim->choice(aimNames);
    if (const auto gradient = node.find("gradient"))
        method.gradient = gradient->choice(gradientModeNames);
    if (const auto keeps = node.find("keep_nominal"))
        method.keepsNominal = keeps->boolean();
    return method;
}

Pulse readSegments(const JsonNode& node)
{
    Pulse pulse;
    for (const JsonNode& row : node.items()) {
        const std::vector<double> values = row.numbers(4);
        pulse.segments.push_back({values[0], values[1], values[2], values[3]});
        if (const auto fault = faultOf(pulse.segments.back()))
            row.refuse(*fault);
    }
    if (pulse.segments.empty())
        node.refuse("is empty");
    return pulse;
}

Method readMethod(const JsonNode& node)
{
    enum class Kind { Fourier, Optimal, Imported };
    constexpr std::array<Named<Kind>, 3> kinds{
        {{Kind::Fourier, "fourier"}, {Kind::Optimal, "optimal"}, {Kind::Imported, "imported"}}};
    const Kind kind = node["name"].choice(kinds);
    if (kind == Kind::Fourier)
        return readFourierMethod(node);
    if (kind == Kind::Optimal)
        return readOptimalMethod(node);
    node.allowKeys({"name", "title", "segments"});
    const auto title = node.find("title");
    return ImportedPulse{title ? title->text() : "", readSegments(node["segments"])};
}

Hardware readHardware(const JsonNode& node)
{
    node.allowKeys(keysOf(hardwareSettings, {"nucleus"}));
    Hardware hardware;
    if (const auto nucleus = node.find("nucleus"))
        hardware.nucleus = nucleus->text();
    hardware.mhzPerTesla();
    for (const HardwareSetting& setting : hardwareSettings)
        hardware.*setting.member = node.optionalNumber(setting.name).value_or(hardware.*setting.member);
    return hardware;
}

/// The four sections that pose the problem.
Design readProblem(const JsonNode& node)
{
    Design design;
    if (const auto ensemble = node.find("ensemble"))
        design.ensemble = readEnsemble(*ensemble);
    design.target = readTarget(node["target"]);
    if (const auto method = node.find("method"))
        design.method = readMethod(*method);
    if (const auto hardware = node.find("hardware"))
        design.hardware = readHardware(*hardware);
    return design;
}

void requireNotNewer(double format)
{
    if (format > designFileFormat)
        throw InputError("format",
                         fmt::format("this is design file format {}, from a newer Spinsketch; this one "
                                     "reads format {} and will not change the file",
                                     format, designFileFormat));
}

/// 0 for anything that does not say that it is a design.
double statedFormatOf(const std::filesystem::path& path)
{
    try {
        std::error_code ignored;
        const std::string text = is_regular_file(path, ignored) ? readTextFile(path) : "";
        return looksLikeDesignFile(text) ? JsonNode(parseJson(text)).optionalNumber("format").value_or(0) : 0;
    } catch (const InputError&) {
        return 0;
    }
}

} // namespace

bool looksLikeDesignFile(std::string_view text)
{
    text = trimmed(text);
    return text.starts_with('{') || ((text.starts_with("//") || text.starts_with("/*")) &&
                                     text.find("\"format\"") != std::string_view::npos);
}

DesignFile parseDesignFile(std::string_view text)
{
    if (text.size() > limits::fileBytes)
        throw InputError(
            "", fmt::format("the design is larger than the limit of {} MiB", limits::fileBytes >> 20U));
    const Json json = parseJson(text);
    const JsonNode root(json);
    requireNotNewer(root.optionalNumber("format").value_or(0));
    root.allowKeys(
        {"format", "ensemble", "target", "method", "hardware", "relaxation", "inspection", "solution"});
    root["format"].integer(1, designFileFormat);

    DesignFile file{readProblem(root), std::nullopt};
    if (const auto relaxation = root.find("relaxation")) {
        relaxation->allowKeys({"t1_ms", "t2_ms"});
        file.design.relaxation = {relaxation->optionalNumber("t1_ms"), relaxation->optionalNumber("t2_ms")};
    }
    if (const auto inspection = root.find("inspection")) {
        inspection->allowKeys({"tolerance_deg"});
        file.design.inspectionToleranceDeg = inspection->optionalNumber("tolerance_deg");
    }
    if (const auto solution = root.find("solution")) {
        solution->allowKeys({"ensemble", "target", "method", "hardware", "segments"});
        file.solution = Solution{readProblem(*solution), readSegments((*solution)["segments"])};
    }
    return file;
}

DesignFile loadDesignFile(const std::filesystem::path& path)
{
    const std::string text = readTextFile(path);
    return within(displayName(path), [&] { return parseDesignFile(text); });
}

void writeOutputs(const std::vector<OutputFile>& files)
{
    for (const OutputFile& file : files)
        within(displayName(file.path), [&] { requireNotNewer(statedFormatOf(file.path)); });
    writeAtomically(files);
}

} // namespace spinsketch
