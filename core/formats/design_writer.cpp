#include <spinsketch/formats/design_file.h>

#include <spinsketch/formats/detail/json_node.h>
#include <spinsketch/formats/files.h>

namespace spinsketch {
namespace {

void putOptional(Json& object, const char* key, const std::optional<double>& value)
{
    if (value)
        object[key] = *value;
}

Json toJson(Range range)
{
    return Json::array({range.low, range.high});
}

Json toJson(const Vector3& vector)
{
    return Json::array({vector.x(), vector.y(), vector.z()});
}

Json toJson(const Pulse& pulse)
{
    Json rows = Json::array();
    for (const Segment& segment : pulse.segments)
        rows.push_back({segment.durationUs, segment.rfHz, segment.phaseDeg, segment.gradientMtPerM});
    return rows;
}

Json toJson(const Ensemble& ensemble)
{
    Json json = Json::object();
    for (const Axis axis : ensemble.axes())
        json[std::string(nameOf(axisNames, axis))] = toJson(ensemble.extent(axis));
    return json;
}

Json toJson(const Profile& profile)
{
    if (const auto* line = std::get_if<Polyline>(&profile)) {
        Json points = Json::array();
        for (const ControlPoint& point : line->points)
            points.push_back({point.x, point.angleDeg});
        return {{"over", nameOf(axisNames, line->over)}, {"points", points}};
    }
    if (const auto* grid = std::get_if<ProfileGrid>(&profile))
        return {{"grid",
                 {{"b1_scale", grid->b1Scales}, {"position", grid->positions}, {"values", grid->anglesDeg}}}};
    if (const auto* formula = std::get_if<Formula>(&profile))
        return {{"formula", formula->text}};
    return std::get<double>(profile);
}

Json axisJson(const Vector3& axis)
{
    for (int component = 0; component < 3; ++component)
        if (axis == Vector3::Unit(component))
            return std::string(1, "xyz"[component]);
    return toJson(axis);
}

Json toJson(const Band& band)
{
    Json json{{"over", nameOf(axisNames, band.over)}, {"range", toJson(band.range)}};
    if (band.goal)
        json["goal"] = nameOf(goalNames, *band.goal);
    if (band.axis)
        json["axis"] = axisJson(*band.axis);
    if (band.angleDeg)
        json["angle_deg"] = toJson(*band.angleDeg);
    if (band.initial)
        json["initial"] = toJson(*band.initial);
    putOptional(json, "tolerance_deg", band.toleranceDeg);
    return json;
}

Json toJson(const Target& target)
{
    Json json;
    if (const auto* single = std::get_if<AxisAngle>(&target.rotation)) {
        json["axis"] = axisJson(single->axis);
        if (target.judgesRest)
            json["angle_deg"] = toJson(single->angleDeg);
    } else {
        for (std::size_t turn = 0; turn < target.turnCount(); ++turn)
            json["euler_deg"].push_back(toJson(target.profile(turn)));
    }
    json["goal"] = nameOf(goalNames, target.goal);
    json["initial"] = toJson(target.initial);
    for (const IgnoredBand& band : target.ignored)
        json["ignore"].push_back({{"over", nameOf(axisNames, band.over)}, {"range", toJson(band.range)}});
    if (!target.judgesRest)
        json["bands"] = Json::array();
    for (const Band& band : target.bands)
        json["bands"].push_back(toJson(band));
    return json;
}

Json toJson(const Method& method, const Ensemble& ensemble)
{
    Json json;
    if (const auto* fourier = std::get_if<FourierMethod>(&method)) {
        json["name"] = "fourier";
        for (const Axis axis : {Axis::B1Scale, Axis::Position})
            if (ensemble.spans(axis) || fourier->terms(axis) != FourierMethod().terms(axis))
                json["terms"][std::string(nameOf(axisNames, axis))] = fourier->terms(axis);
        json["max_step_deg"] = fourier->maxStepDeg;
        json["window"] = nameOf(seriesWindowNames, fourier->window);
        putOptional(json, "tolerance_deg", fourier->toleranceDeg);
    } else if (const auto* optimal = std::get_if<OptimalMethod>(&method)) {
        json["name"] = "optimal";
        putOptional(json, "max_duration_us", optimal->maxDurationUs);
        putOptional(json, "tolerance_deg", optimal->toleranceDeg);
        putOptional(json, "max_relative_energy", optimal->maxRelativeEnergy);
        json["smooth"] = optimal->smooth;
        json["seed"] = optimal->seed;
        if (optimal->minimize)
            json["minimize"] = nameOf(aimNames, *optimal->minimize);
        if (optimal->gradient != GradientMode::Sweeps)
            json["gradient"] = nameOf(gradientModeNames, optimal->gradient);
        if (optimal->keepsNominal)
            json["keep_nominal"] = true;
    } else {
        const auto& imported = std::get<ImportedPulse>(method);
        json = {{"name", "imported"}, {"title", imported.title}, {"segments", toJson(imported.pulse)}};
    }
    return json;
}

Json toJson(const Hardware& hardware)
{
    Json json{{"nucleus", hardware.nucleus}};
    for (const HardwareSetting& setting : hardwareSettings)
        json[std::string(setting.name)] = hardware.*setting.member;
    return json;
}

void putProblem(Json& json, const Design& design)
{
    json["ensemble"] = toJson(design.ensemble);
    json["target"] = toJson(design.target);
    json["method"] = toJson(design.method, design.ensemble);
    json["hardware"] = toJson(design.hardware);
}

} // namespace

std::string formatDesignFile(const DesignFile& file)
{
    const Design& design = file.design;
    Json json{{"format", designFileFormat}};
    putProblem(json, design);
    if (design.relaxation.isActive()) {
        putOptional(json["relaxation"], "t1_ms", design.relaxation.t1Ms);
        putOptional(json["relaxation"], "t2_ms", design.relaxation.t2Ms);
    }
    if (design.inspectionToleranceDeg)
        json["inspection"]["tolerance_deg"] = *design.inspectionToleranceDeg;
    if (file.solution) {
        putProblem(json["solution"], file.solution->design);
        json["solution"]["segments"] = toJson(file.solution->pulse);
    }
    return printJson(json);
}

void saveDesignFile(const DesignFile& file, const std::filesystem::path& path)
{
    std::string text = formatDesignFile(file);
    within(displayName(path) + " was not saved, since it would not open again",
           [&] { parseDesignFile(text); });
    writeOutputs({{path, std::move(text)}});
}

} // namespace spinsketch
