#include "panels/hardware_presets.h"

#include "base/conversions.h"

#include <QSettings>

namespace spinsketch::ui {
namespace {

constexpr const char* settingsKey = "hardwarePresets";

QString keyOf(const HardwareSetting& setting)
{
    return toText(setting.name);
}

void changeStored(const std::function<void(QVariantMap&)>& change)
{
    QSettings settings;
    QVariantMap stored = settings.value(settingsKey).toMap();
    change(stored);
    settings.setValue(settingsKey, stored);
}

} // namespace

std::vector<HardwarePreset> hardwarePresets()
{
    std::vector<HardwarePreset> presets = builtInHardwarePresets();
    const QVariantMap stored = QSettings().value(settingsKey).toMap();
    for (auto entry = stored.begin(); entry != stored.end(); ++entry) {
        const QVariantMap values = entry.value().toMap();
        HardwarePreset preset{entry.key().toStdString(),
                              {values.value("nucleus", "1H").toString().toStdString()}};
        for (const HardwareSetting& setting : hardwareSettings)
            preset.hardware.*setting.member =
                values.value(keyOf(setting), preset.hardware.*setting.member).toDouble();
        preset.hardware.negatesPhase = values.value("negate_phase").toBool();
        const auto same = std::find_if(presets.begin(), presets.end(), [&](const HardwarePreset& known) {
            return known.name == preset.name;
        });
        (same != presets.end() ? *same : presets.emplace_back()) = preset;
    }
    return presets;
}

void rememberHardwarePreset(const HardwarePreset& preset)
{
    QVariantMap values{{"nucleus", toText(preset.hardware.nucleus)},
                       {"negate_phase", preset.hardware.negatesPhase}};
    for (const HardwareSetting& setting : hardwareSettings)
        values[keyOf(setting)] = preset.hardware.*setting.member;
    changeStored([&](QVariantMap& stored) { stored[toText(preset.name)] = values; });
}

void forgetHardwarePreset(const std::string& name)
{
    changeStored([&](QVariantMap& stored) { stored.remove(toText(name)); });
}

} // namespace spinsketch::ui
