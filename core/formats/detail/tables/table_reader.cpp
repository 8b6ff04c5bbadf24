// Any table of numbers as a waveform: our CSV files, SIMPSON, and the plain text of other tools.

#include <spinsketch/formats/detail/waveforms/codecs.h>

#include <spinsketch/support/input_error.h>

#include <fmt/format.h>

#include <map>

namespace spinsketch {

const std::vector<ColumnKind>& columnKinds()
{
    using enum ColumnKind::Role;
    static const std::vector<ColumnKind> kinds{
        {"skip", "Leave out", Skip, 1},
        {"rf_hz", "Amplitude, Hz", Amplitude, 1},
        {"rf_khz", "Amplitude, kHz", Amplitude, 1e3},
        {"rf_ut", "Amplitude, µT", Amplitude, 1},
        {"rf_rad_per_s", "Amplitude, rad/s", Amplitude, 1 / (2 * pi)},
        {"rf", "Amplitude, relative", Amplitude, 0},
        {"phase_deg", "Phase, degrees", Phase, 1},
        {"phase_rad", "Phase, radians", Phase, degrees(1)},
        {"x_hz", "x, Hz", X, 1},
        {"y_hz", "y, Hz", Y, 1},
        {"x", "x, relative", X, 0},
        {"y", "y, relative", Y, 0},
        {"duration_us", "Duration, µs", Duration, 1},
        {"duration_ns", "Duration, ns", Duration, 1e-3},
        {"duration_ms", "Duration, ms", Duration, 1e3},
        {"duration_s", "Duration, s", Duration, 1e6},
        {"step", "Duration, relative", Duration, 0},
        {"time_us", "Start time, µs", Time, 1},
        {"time_ns", "Start time, ns", Time, 1e-3},
        {"time_ms", "Start time, ms", Time, 1e3},
        {"time_s", "Start time, s", Time, 1e6},
        {"gradient_mt_per_m", "Gradient, mT/m", Gradient, 1},
        {"gradient_g_per_cm", "Gradient, G/cm", Gradient, 10},
        {"gradient", "Gradient, relative", Gradient, 0},
    };
    return kinds;
}

namespace codecs {
namespace {

using Role = ColumnKind::Role;
using Names = std::vector<std::string>;

const ColumnKind* kindNamed(std::string_view name)
{
    std::string plain = plainName(name);
    for (const std::string_view synonym : {"amplitude", "magnitude", "amp", "b1"})
        if (plain.starts_with(synonym))
            plain.replace(0, synonym.size(), "rf");
    if (plain.ends_with("degrees") || plain.ends_with("radians"))
        plain.resize(plain.size() - 4);
    static const auto kinds = [] {
        std::map<std::string, const ColumnKind*> byPlainName;
        for (const ColumnKind& kind : columnKinds())
            byPlainName[plainName(kind.name)] = &kind;
        return byPlainName;
    }();
    const auto found = kinds.find(plain);
    return found != kinds.end() ? found->second : nullptr;
}

Range extremesOf(const std::vector<double>& values)
{
    const auto [least, most] = std::minmax_element(values.begin(), values.end());
    return {*least, *most};
}

[[noreturn]] void askForColumns(const std::string& doubt)
{
    throw InputError("--columns", fmt::format("{}; say what each column holds, from: {}", doubt,
                                              listOfNames(columnKinds())));
}

Names kindsFromHeader(const Table& table, Waveform& waveform)
{
    Names kinds;
    for (const std::string& name : table.names()) {
        const std::string plain = plainName(name);
        const bool nearlyKnown =
            std::any_of(columnKinds().begin(), columnKinds().end(), [&](const ColumnKind& kind) {
                return kind.name.size() > 3 && plain.starts_with(plainName(kind.name.substr(0, 3)));
            });
        if (const ColumnKind* kind = kindNamed(name)) {
            kinds.emplace_back(kind->name);
        } else if (plain == "phase" && extremesOf(table.numbers(kinds.size())).largestMagnitude() > 20) {
            kinds.emplace_back("phase_deg");
            waveform.notes.emplace_back("The phase has no unit; by its size it was read as degrees.");
        } else if (nearlyKnown) {
            askForColumns(fmt::format("the unit of the column \"{}\" is not known", singleLine(name, 40)));
        } else {
            kinds.emplace_back("skip");
            waveform.notes.push_back(fmt::format("The column \"{}\" was left out.", singleLine(name, 40)));
        }
    }
    return kinds;
}

/// The layouts that other tools write without a header.
Names guessedKinds(const Table& table, Waveform& waveform)
{
    Names kinds;
    for (const std::string_view remark : table.remarks()) { // Spin-Scenario says it in comments.
        const std::vector<std::string_view> words = splitWords(remark);
        if (words.size() == 3 && words[0] == "width:" && words[2].starts_with("ms") && parseNumber(words[1]))
            waveform.stated.durationUs = 1000 * *parseNumber(words[1]);
        if (remark.starts_with("pulse format:") && table.columnCount() == 2)
            kinds = remark.find("x/y") != std::string_view::npos ? Names{"x_hz", "y_hz"}
                                                                 : Names{"rf_hz", "phase_deg"};
    }
    if (!kinds.empty())
        return kinds;

    const Range first = extremesOf(table.numbers(0));
    const bool isNormalized = Range{0.99, 1.01}.contains(first.largestMagnitude());
    const double second = table.columnCount() > 1 ? extremesOf(table.numbers(1)).largestMagnitude() : 0;
    const bool couldBeRadians = second > 0 && second < 2 * pi + 0.01;
    if (table.columnCount() == 2 && first.low >= 0 && !isNormalized && second <= 720 && !couldBeRadians) {
        waveform.format = WaveformFormat::Simpson;
        return {"rf_hz", "phase_deg"};
    }
    const bool hasSteps = table.columnCount() < 3 || extremesOf(table.numbers(2)).low >= 1;
    if (!isNormalized || couldBeRadians || !hasSteps || table.columnCount() > 4)
        askForColumns(
            fmt::format("the table has {} columns and no header that names them", table.columnCount()));
    kinds = {"rf", "phase_deg", "step", "gradient_g_per_cm"}; // FID-A
    kinds.resize(table.columnCount());
    waveform.notes.push_back(
        fmt::format("The table has no header; its columns were read as {}.", fmt::join(kinds, ", ")));
    return kinds;
}

struct Column {
    std::vector<double> values;
    bool isRelative = false;
};

std::map<Role, Column> columnsByRole(const Table& table, const Names& kinds, double mhzPerTesla)
{
    if (kinds.size() != table.columnCount())
        askForColumns(fmt::format("{} names for {} columns", kinds.size(), table.columnCount()));
    std::map<Role, Column> columns;
    for (std::size_t i = 0; i < kinds.size(); ++i) {
        const ColumnKind* kind = kindNamed(kinds[i]);
        if (kind == nullptr)
            askForColumns(fmt::format("\"{}\" is not a kind of column", singleLine(kinds[i], 40)));
        if (kind->role == Role::Skip)
            continue;
        Column column{table.numbers(i), kind->factor == 0};
        const double peak = extremesOf(column.values).largestMagnitude();
        column.isRelative &= peak > 0 || kind->role != Role::Gradient;
        const double factor = kind->name == "rf_ut"                      ? std::abs(mhzPerTesla)
                              : kind->factor != 0                        ? kind->factor
                              : kind->role == Role::Gradient && peak > 0 ? 1 / peak
                                                                         : 1;
        for (double& value : column.values)
            value *= factor;
        if (!columns.emplace(kind->role, std::move(column)).second)
            askForColumns(fmt::format("column {} holds the same thing as an earlier one", i + 1));
    }
    const bool isCartesian = columns.contains(Role::X) && columns.contains(Role::Y);
    const auto count = [&](Role a, Role b) { return columns.count(a) + columns.count(b); };
    if (isCartesian ? count(Role::Amplitude, Role::Phase) > 0 ||
                          columns[Role::X].isRelative != columns[Role::Y].isRelative
                    : count(Role::X, Role::Y) > 0 || count(Role::Amplitude, Role::Gradient) == 0)
        askForColumns("the rf needs an amplitude, with or without a phase, or else x and y in one unit");
    return columns;
}

/// A sample lasts until the next one starts, and the last as long as the one before it.
Column durationsOf(const Table& table, std::map<Role, Column>& columns)
{
    if (columns.contains(Role::Duration))
        return std::move(columns[Role::Duration]);
    Column durations{std::vector<double>(table.rowCount(), 1), true};
    if (!columns.contains(Role::Time) || table.rowCount() < 2)
        return durations;
    const std::vector<double>& times = columns[Role::Time].values;
    const double evenUs = (times.back() - times.front()) / static_cast<double>(times.size() - 1);
    for (std::size_t row = 1; row < times.size(); ++row) {
        const double stepUs = times[row] - times[row - 1];
        if (stepUs <= 0)
            table.line(row).refuse("the time does not rise");
        durations.values[row] = durations.values[row - 1] =
            std::abs(stepUs - evenUs) < 1e-8 * evenUs ? timeOfTicksUs(1, evenUs) : stepUs;
    }
    durations.isRelative = false;
    return durations;
}

} // namespace

bool isColumnName(std::string_view name)
{
    return kindNamed(name) != nullptr || plainName(name) == "phase";
}

Waveform readTable(const Table& table, const ReadOptions& options)
{
    Waveform waveform;
    const bool hasHeader = std::any_of(table.names().begin(), table.names().end(), isColumnName);
    waveform.columns = !options.columns.empty() ? options.columns
                       : hasHeader              ? kindsFromHeader(table, waveform)
                                                : guessedKinds(table, waveform);
    std::map<Role, Column> columns = columnsByRole(table, waveform.columns, options.mhzPerTesla);
    const bool isCartesian = columns.contains(Role::X);
    const auto has = [&](std::string_view kind) {
        return std::count(waveform.columns.begin(), waveform.columns.end(), kind) > 0;
    };
    if (hasHeader && has("duration_us") && has("rf_hz") && has("phase_deg"))
        waveform.format = WaveformFormat::SegmentCsv;
    else if (hasHeader && has("time_us") && has("x_hz"))
        waveform.format = WaveformFormat::SampledCsv;

    const Column durations = durationsOf(table, columns);
    const Column& first = columns[isCartesian ? Role::X : Role::Amplitude];
    const Column& second = columns[isCartesian ? Role::Y : Role::Phase];
    const Column& gradient = columns[Role::Gradient];
    for (std::size_t row = 0; row < table.rowCount(); ++row) {
        const auto value = [row](const Column& column) {
            return column.values.empty() ? 0 : column.values[row];
        };
        addPoint(waveform,
                 isCartesian
                     ? Segment::withField(value(durations), {value(first), value(second)}, value(gradient))
                     : Segment{value(durations), value(first), value(second), value(gradient)},
                 table.line(row));
    }
    waveform.lacksDuration = durations.isRelative;
    waveform.lacksPeakGradient = gradient.isRelative;
    if (first.isRelative && waveform.shape.peakRfHz() > 0)
        normalizeAmplitudes(waveform, waveform.shape.peakRfHz());
    return waveform;
}

} // namespace codecs
} // namespace spinsketch
