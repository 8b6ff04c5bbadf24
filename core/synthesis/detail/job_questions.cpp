#include <spinsketch/synthesis/jobs.h>

namespace spinsketch {

namespace {

JobQuestion nucleusQuestion(std::string_view usual)
{
    JobQuestion question{"nucleus", "Nucleus", usual};
    for (const Nucleus& known : nuclei)
        question.choices.push_back(known.name);
    return question;
}

/// Those that several jobs ask.
struct Shared {
    JobQuestion spectrometer{"spectrometer", "Spectrometer", "600 MHz", "",
                             "Its ¹H frequency, or its field in T"};
    JobQuestion spread{"rf_spread", "rf spread", "±5 %", "none", "How far the rf strays over the sample"};
    JobQuestion peak{"peak_rf", "Peak rf", "15 kHz", "",
                     "In kHz or µT, or as the length of a hard 90°, such as 12 µs"};
    JobQuestion duration{
        "max_duration", "At most", "", "as short as it can be",
        "Within a duration, a selective pulse gets the least energy and any other the least error"};
    JobQuestion tolerance{"tolerance", "Tolerance", "2°", "", "In degrees, % ripple or infidelity"};
    JobQuestion console{"console",
                        "Console",
                        "Bruker",
                        "",
                        "A Bruker console gets its phases negated",
                        {"Bruker", "Varian", "Other"}};
    JobQuestion action{"action",
                       "Action",
                       "Excite",
                       "",
                       "Rotate and Refocus serve any starting vector",
                       {"Excite", "Excite at any phase", "Excite with a linear phase", "Invert", "Refocus",
                        "Rotate by 90°"}};
};

} // namespace

const std::vector<JobQuestion>& questionsOf(JobKind kind)
{
    static const Shared shared;
    const auto& [spectrometer, spread, peak, duration, tolerance, console, action] = shared;
    static const std::array<std::vector<JobQuestion>, jobKindNames.size()> questions{{
        {spectrometer,
         nucleusQuestion("13C"),
         action,
         {"range", "Shifts", "0 to 200 ppm", "",
          "Or offsets, such as ±15 kHz. The carrier lies in the middle."},
         spread,
         peak,
         duration,
         tolerance,
         console},
        {spectrometer,
         nucleusQuestion("1H"),
         action,
         {"band", "The band", "6.5 to 9.5 ppm", "", "Or offsets, such as ±1 kHz"},
         {"leave", "and leave", "0 to 5 ppm", "both sides",
          "Where z must stay. Part several ranges by semicolons."},
         {"beyond",
          "Further out",
          "Leave alone too",
          "",
          "What is not judged may be excited, for a shorter pulse",
          {"Leave alone too", "Not judged"}},
         {"carrier", "Carrier", "", "the band's middle", "The shift that is on resonance during the pulse"},
         spread,
         peak,
         duration,
         tolerance,
         console},
        {{"spectrometer", "Field", "3 T", "", "Or the ¹H frequency"},
         nucleusQuestion("1H"),
         {"action",
          "Action",
          "Excite",
          "",
          "Refocusing is for use between crushers",
          {"Excite", "Refocus", "Invert", "Saturate"}},
         {"flip", "Flip angle", "", "90° or 180°, as usual"},
         {"thickness", "Thickness", "5 mm", "", "From the middle of one edge to that of the other"},
         {"slices", "Slices", "1"},
         {"spacing", "Spacing", "", "4 thicknesses", "From centre to centre"},
         {"sharpness", "Sharpness", "4", "",
          "Edges as steep as those of an SLR pulse with this time × bandwidth"},
         {"tolerance", "Ripple", "1 %", "",
          "Of the profile that the pulse is for, inside and outside; or degrees"},
         {"rf_spread", "rf spread", "", "none", spread.help},
         {"peak_rf", "Peak B1", "15 µT", "", "In µT, gauss or Hz"},
         {"max_gradient", "Gradient limit", "40 mT/m"},
         {"max_slew", "Slew limit", "150 T/m/s"},
         {"gradient",
          "Gradient",
          "Constant",
          "",
          "A shaped one is shorter, but less tolerant of offsets and delays",
          {"Constant", "Shaped"}},
         duration},
        {{"gate", "Gate", "X", "", "", {"X", "Y", "X/2", "Y/2", "Hadamard"}},
         {"peak_rf", "Rabi frequency", "25 MHz", "", "At full scale"},
         {"sample", "Sample", "1 ns", "", "The time step of the waveform generator"},
         {"rf_spread", "Drive error", "±5 %", "none"},
         {"detuning", "Detuning", "±1 MHz", "none"},
         {"tolerance", "Infidelity", "1e-4", "", "1 − |tr(U†V)/2|², at its worst"},
         duration},
    }};
    return questions.at(static_cast<std::size_t>(kind));
}

std::string_view answerTo(const JobQuestion& question, const JobForm& form)
{
    const auto answer = form.answers.find(question.key);
    return answer != form.answers.end() ? answer->second : question.usual;
}

} // namespace spinsketch
