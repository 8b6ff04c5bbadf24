#pragma once

#include <QStringList>

#include <filesystem>

namespace spinsketch::ui {

/// The core's text is UTF-8.
inline QString toText(std::string_view text)
{
    return QString::fromUtf8(text.data(), static_cast<qsizetype>(text.size()));
}

inline QStringList toTexts(const std::vector<std::string>& texts)
{
    QStringList list;
    for (const std::string& text : texts)
        list << toText(text);
    return list;
}

/// By way of UTF-8, so that no name depends on the locale.
inline std::filesystem::path toPath(const QString& name)
{
    const QByteArray bytes = name.toUtf8();
    return std::u8string(bytes.begin(), bytes.end());
}

} // namespace spinsketch::ui
