#include <spinsketch/synthesis/jobs.h>

#include <spinsketch/model/notation.h>
#include <spinsketch/model/validation.h>
#include <spinsketch/support/input_error.h>
#include <spinsketch/synthesis/slr.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace spinsketch {
namespace {

/// Builds a design from the answers, and takes over the units that they are typed in.
class Interview {
public:
    Interview(const JobForm& form, Design& design) : m_form(form), m_design(design) {}

    bool has(std::string_view key) const
    {
        return answer(key).find_first_not_of(' ') != std::string_view::npos;
    }
    bool hasSpread(std::string_view key) const
    {
        return has(key) && answer(key) != "0" && answer(key) != "none";
    }
    std::string_view answer(std::string_view key) const { return answerTo(question(key), m_form); }

    [[noreturn]] void refuse(std::string_view key, const std::string& reason) const
    {
        throw InputError(labelOf(key), reason);
    }

    std::size_t choice(std::string_view key) const
    {
        const std::vector<std::string_view>& choices = question(key).choices;
        const auto found = std::find(choices.begin(), choices.end(), answer(key));
        if (found == choices.end())
            refuse(key, fmt::format("“{}” is not one of {}", answer(key), fmt::join(choices, ", ")));
        return static_cast<std::size_t>(found - choices.begin());
    }

    /// A bare number is in `bare`.
    Typed typed(std::string_view key, Dimension dimension, std::string_view bare) const
    {
        const Typed result =
            within(labelOf(key), [&] { return notation(dimension, bare).read(answer(key)); });
        m_design.units.choose(*result.unit);
        return result;
    }

    double positive(std::string_view key, Dimension dimension, std::string_view bare, double most) const
    {
        const Typed number = typed(key, dimension, bare);
        const Notation shown = notation(dimension, bare);
        if (number.number <= 0)
            refuse(key, "it must be above 0");
        if (shown.valueOf(number) > most)
            refuse(key, "it must be at most " + shown.text(most, 4));
        return shown.valueOf(number);
    }

    std::array<Typed, 2> ends(std::string_view key, std::string_view text, Dimension dimension,
                              std::string_view bare) const
    {
        const auto result = within(labelOf(key), [&] { return notation(dimension, bare).readRange(text); });
        if (Notation(m_design, dimension).rangeOf(result).width() <= 0)
            refuse(key, fmt::format("“{}” has no width", text));
        return result;
    }

    Range range(std::string_view key, Dimension dimension, std::string_view bare) const
    {
        const std::array<Typed, 2> both = ends(key, answer(key), dimension, bare);
        m_design.units.choose(*both[1].unit);
        return Notation(m_design, dimension).rangeOf(both);
    }

    /// The rf, the duration and the tolerance, which every job asks for. The target must be there.
    void askLimits(std::string_view rfUnit, std::string_view timeUnit, std::string_view errorUnit) const
    {
        if (hasSpread("rf_spread"))
            m_design.ensemble.ranges[Axis::B1Scale] = range("rf_spread", Dimension::B1Scale, "%");
        if (m_design.ensemble.extent(Axis::B1Scale).low <= 0)
            refuse("rf_spread", "it must stay under 100 %");
        m_design.hardware.peakRfHz = positive("peak_rf", Dimension::Rf, rfUnit, 1e10);

        // With time to spare, the least error would be bought with rf that excites far from the bands.
        const Aim withinDuration = m_design.target.bands.empty() ? Aim::Error : Aim::Energy;
        OptimalMethod method{.smooth = true,
                             .minimize = has("max_duration") ? withinDuration : Aim::Duration};
        m_design.units.choose(*unitNamed(Dimension::Duration, timeUnit));
        if (has("max_duration"))
            method.maxDurationUs = positive("max_duration", Dimension::Duration, timeUnit, 1e9);
        if (method.maxDurationUs && method.maxDurationUs < m_design.hardware.rfRasterUs)
            refuse("max_duration", "it is shorter than one sample");

        const double toleranceDeg = positive("tolerance", Dimension::Error, errorUnit, 90);
        std::vector<Band>& bands = m_design.target.bands;
        if (bands.empty())
            method.toleranceDeg = toleranceDeg;
        const Typed tolerance = typed("tolerance", Dimension::Error, errorUnit);
        for (std::size_t index = 0; index < bands.size(); ++index)
            bands[index].toleranceDeg = Notation(m_design, Dimension::Error, index).valueOf(tolerance);
        m_design.method = method;
    }

private:
    const JobQuestion& question(std::string_view key) const
    {
        const std::vector<JobQuestion>& all = questionsOf(m_form.kind);
        return *std::find_if(all.begin(), all.end(), [&](const JobQuestion& one) { return one.key == key; });
    }

    std::string labelOf(std::string_view key) const { return std::string(question(key).label); }

    Notation notation(Dimension dimension, std::string_view bare) const
    {
        return Notation(m_design, dimension).in(*unitNamed(dimension, bare));
    }

    const JobForm& m_form;
    Design& m_design;
};

struct Wish {
    Goal goal;
    double angleDeg;
};

void askSpectrometer(const Interview& interview, Design& design, std::string_view bare)
{
    design.spectrometer.protonMhz = interview.positive("spectrometer", Dimension::Larmor, bare, 1e6);
    design.hardware.nucleus = nuclei.at(interview.choice("nucleus")).name;
}

/// What the two kinds of spectroscopy share. Puts the carrier in the middle of the range with this key.
Wish askSpectroscopy(const Interview& interview, Design& design, std::string_view key)
{
    design.hardware = builtInHardwarePresets().front().hardware;
    design.hardware.negatesPhase = interview.choice("console") == 0;
    askSpectrometer(interview, design, "MHz");
    const auto [low, high] = interview.ends(key, interview.answer(key), Dimension::Offset, "ppm");
    if (high.unit->law == Unit::Law::FromCarrier)
        design.spectrometer.carrierPpm = std::round(5e8 * (low.number + high.number)) / 1e9 + 0.0;
    constexpr std::array<Wish, 6> wishes{{{Goal::FinalState, 90},
                                          {Goal::Flip, 90},
                                          {Goal::LinearPhase, 90},
                                          {Goal::FinalState, 180},
                                          {Goal::WholeRotation, 180},
                                          {Goal::WholeRotation, 90}}};
    return wishes.at(interview.choice("action"));
}

void askBroadband(const Interview& interview, Design& design)
{
    const Wish wish = askSpectroscopy(interview, design, "range");
    design.ensemble.ranges[Axis::Offset] = interview.range("range", Dimension::Offset, "ppm");
    design.target = {AxisAngle{Vector3::UnitX(), wish.angleDeg}, wish.goal};
    interview.askLimits("kHz", "µs", "°");
}

/// Bands of 0° beyond the outermost ones, so far out that a smooth pulse has nothing to gain past them.
/// Beside a passband they keep the narrowest transition.
void addGuards(std::vector<Band>& bands, const std::function<double(double)>& tidied)
{
    double transition = INFINITY;
    for (std::size_t i = 1; i < bands.size(); ++i)
        if (bands[i - 1].angleDeg != bands[i].angleDeg)
            transition = std::min(transition, bands[i].range.low - bands[i - 1].range.high);
    const Range named{bands.front().range.low, bands.back().range.high};
    const double reach = 3 * named.width();
    const auto gapBeside = [&](const Band& band) { return band.angleDeg == Profile(0.0) ? 0 : transition; };
    const Range clear{named.low - gapBeside(bands.front()), named.high + gapBeside(bands.back())};
    const auto edge = [&](double place) {
        return place == named.low || place == named.high ? place : tidied(place);
    };
    bands.insert(bands.begin(),
                 {Axis::Offset, {edge(clear.low - reach), edge(clear.low)}, Goal::FinalState, 0.0});
    bands.push_back({Axis::Offset, {edge(clear.high), edge(clear.high + reach)}, Goal::FinalState, 0.0});
}

void askBandSelective(const Interview& interview, Design& design)
{
    const Wish wish = askSpectroscopy(interview, design, "band");
    if (interview.has("carrier"))
        design.spectrometer.carrierPpm = interview.typed("carrier", Dimension::Shift, "ppm").number;
    const Range pass = interview.range("band", Dimension::Offset, "ppm");
    const Notation offsets(design, Dimension::Offset);
    const auto tidied = [&](double offsetHz) {
        return offsets.valueOf(offsets.read(offsets.text(offsetHz, 9)));
    };

    std::vector<Band>& bands = design.target.bands;
    const auto leave = [&](Range range) { bands.push_back({Axis::Offset, range, Goal::FinalState, 0.0}); };
    for (std::string_view list = interview.answer("leave");
         list.find_first_not_of("; ") != std::string_view::npos;) {
        list.remove_prefix(list.find_first_not_of("; "));
        const std::string_view item = list.substr(0, list.find(';'));
        list.remove_prefix(item.size());
        const Range range =
            offsets.rangeOf(interview.ends("leave", item, Dimension::Offset, offsets.unit().symbol));
        if (range.low <= pass.high && pass.low <= range.high)
            interview.refuse("leave",
                             fmt::format("“{}” meets the band; a pulse needs a gap between them", item));
        leave(range);
    }
    const bool namesNone = bands.empty();
    if (namesNone) {
        leave({tidied(pass.at(-6)), tidied(pass.at(-0.5))});
        leave({tidied(pass.at(1.5)), tidied(pass.at(7))});
    }
    bands.push_back({Axis::Offset, pass, wish.goal, wish.angleDeg});
    std::sort(bands.begin(), bands.end(),
              [](const Band& a, const Band& b) { return a.range.low < b.range.low; });
    if (interview.choice("beyond") == 0 && !namesNone)
        addGuards(bands, tidied);
    design.target.judgesRest = false;
    design.ensemble.ranges[Axis::Offset] = Range{bands.front().range.low, bands.back().range.high};
    interview.askLimits("kHz", "µs", "°");
}

/// The distances from a slice's centre at which its passband ends and its stopband begins, in thicknesses.
Range sliceEdges(const Interview& interview, SlrUse use)
{
    const double sharpness = interview.positive("sharpness", Dimension::Plain, "", 100);
    const double width =
        slrFilter(use, SlrPhase::Linear, sharpness, 0.01, 0.01).transitionCycles() / sharpness;
    if (width > 0.9)
        interview.refuse("sharpness",
                         fmt::format("this leaves the slice no flat top; it takes {:.1f} or more",
                                     width * sharpness / 0.85));
    return {(1 - width) / 2, (1 + width) / 2};
}

void askSlice(const Interview& interview, Design& design)
{
    design.hardware = builtInHardwarePresets().at(1).hardware;
    askSpectrometer(interview, design, "T");
    design.hardware.maxGradientMtPerM = interview.positive("max_gradient", Dimension::Gradient, "mT/m", 1e7);
    design.hardware.maxSlewTPerMS = interview.positive("max_slew", Dimension::Slew, "T/m/s", 1e10);

    // In the order of SlrUse.
    constexpr std::array<Wish, 4> wishes{
        {{Goal::LinearPhase, 90}, {Goal::WholeRotation, 180}, {Goal::FinalState, 180}, {Goal::Flip, 90}}};
    const std::size_t action = interview.choice("action");
    Wish wish = wishes.at(action);
    if (interview.has("flip"))
        wish.angleDeg = interview.positive("flip", Dimension::Angle, "°", 180);
    const double thicknessMm = interview.positive("thickness", Dimension::Length, "mm", 1000);
    const double count = interview.positive("slices", Dimension::Plain, "", 32);
    if (count != std::floor(count))
        interview.refuse("slices", "it must be a whole number");
    const double spacingMm = interview.has("spacing")
                                 ? interview.positive("spacing", Dimension::Length, "mm", 1000)
                                 : 4 * thicknessMm;
    const Range edges = sliceEdges(interview, static_cast<SlrUse>(action));
    if (count > 1 && spacingMm <= 2 * edges.high * thicknessMm)
        interview.refuse("spacing", fmt::format("the slices' edges meet; it takes more than {:.3g} mm",
                                                2 * edges.high * thicknessMm));

    // Far enough that a smooth pulse does nothing beyond.
    design.hardware.lengthMm =
        (count - 1) / 2 * spacingMm + std::max(12 * thicknessMm, count > 1 ? 2 * spacingMm : 0);
    design.units.choose(*unitNamed(Dimension::Position, "mm"));
    design.ensemble.ranges[Axis::Position] = Range{-1, 1};
    design.target.judgesRest = false;
    const double perMm = std::pow(10, 2 - std::floor(std::log10(thicknessMm)));
    double stopFrom = -1;
    for (int slice = 0; slice < count; ++slice) {
        const auto placeAt = [&](double thicknesses) {
            const double placeMm = (slice - (count - 1) / 2) * spacingMm + thicknesses * thicknessMm;
            return std::round(placeMm * perMm) / perMm / design.hardware.lengthMm;
        };
        design.target.bands.push_back(
            {Axis::Position, {stopFrom, placeAt(-edges.high)}, Goal::FinalState, 0.0});
        design.target.bands.push_back(
            {Axis::Position, {placeAt(-edges.low), placeAt(edges.low)}, wish.goal, wish.angleDeg});
        stopFrom = placeAt(edges.high);
    }
    design.target.bands.push_back({Axis::Position, {stopFrom, 1}, Goal::FinalState, 0.0});
    interview.askLimits("µT", "ms", "%");
    std::get<OptimalMethod>(design.method).gradient =
        interview.choice("gradient") == 0 ? GradientMode::Constant : GradientMode::Free;
}

void askQubit(const Interview& interview, Design& design)
{
    const std::array<AxisAngle, 5> gates{{{Vector3::UnitX(), 180.0},
                                          {Vector3::UnitY(), 180.0},
                                          {Vector3::UnitX(), 90.0},
                                          {Vector3::UnitY(), 90.0},
                                          {Vector3(1, 0, 1), 180.0}}};
    design.target = {gates.at(interview.choice("gate"))};
    design.hardware.rfRasterUs = interview.positive("sample", Dimension::Raster, "ns", 1e5);
    design.units.choose(*unitNamed(Dimension::Offset, "MHz"));
    if (interview.hasSpread("detuning"))
        design.ensemble.ranges[Axis::Offset] = interview.range("detuning", Dimension::Offset, "MHz");
    interview.askLimits("MHz", "ns", "infidelity");
}

} // namespace

Design designOf(const JobForm& form)
{
    Design design{.target = {AxisAngle{Vector3::UnitX(), 0.0}}, .job = form};
    constexpr std::array askers{askBroadband, askBandSelective, askSlice, askQubit};
    askers.at(static_cast<std::size_t>(form.kind))(Interview(form, design), design);
    validate(design);
    return design;
}

} // namespace spinsketch
