#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

namespace spinsketch {

/// The word by which files and flags know one value of an enumeration.
template <typename Enum>
struct Named {
    Enum value;
    std::string_view name;
};

template <typename Enum, std::size_t Size>
constexpr std::string_view nameOf(const std::array<Named<Enum>, Size>& names, Enum value)
{
    for (const auto& entry : names)
        if (entry.value == value)
            return entry.name;
    return {};
}

template <typename Enum, std::size_t Size>
constexpr std::optional<Enum> valueNamed(const std::array<Named<Enum>, Size>& names, std::string_view name)
{
    for (const auto& entry : names)
        if (entry.name == name)
            return entry.value;
    return std::nullopt;
}

/// "a, b, c", for messages.
template <typename Entries>
std::string listOfNames(const Entries& entries)
{
    std::string list;
    for (const auto& entry : entries)
        list.append(list.empty() ? "" : ", ").append(entry.name);
    return list;
}

} // namespace spinsketch
