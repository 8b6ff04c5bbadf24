#pragma once

#include <spinsketch/simulation/response.h>

namespace spinsketch {

/// The profile CSV: b1_scale,position,offset_hz,mx,my,mz,error_deg, a row for each spin.
std::string formatProfileCsv(const Response& response);

/// The point counts of a profile CSV where the user names none.
PerAxis<std::size_t> defaultProfilePoints(const Ensemble& ensemble);

/// A target profile from a table, saved or pasted. Two columns are places and angles; a header may name the
/// axis, else it is `over`. One column is angles, spread evenly over `range`. Three are ε, s and angle on a
/// full grid. Throws InputError.
Profile parseTargetProfile(std::string_view text, Axis over, Range range);

} // namespace spinsketch
