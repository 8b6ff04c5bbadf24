#include "document/examples.h"

#include <QFile>
#include <QObject>

namespace spinsketch::ui {

std::vector<Example> examples()
{
    return {{"fourier-90", QObject::tr("Fourier: 90° over ε from 0.1 to 1")},
            {"fourier-180", QObject::tr("Fourier: 180° over ε from 0.5 to 1")},
            {"fourier-slice", QObject::tr("Fourier: a slice")},
            {"fourier-joint", QObject::tr("Fourier: a slab, whatever ε")},
            {"optimal-90", QObject::tr("Optimal: 90° over ε from 0.1 to 1")},
            {"optimal-180", QObject::tr("Optimal: 180° over ε from 0.5 to 1")},
            {"optimal-slice", QObject::tr("Optimal: a slice")},
            {"optimal-joint", QObject::tr("Optimal: a slab, whatever ε")},
            {"optimal-broadband", QObject::tr("Optimal: broadband 90°")},
            {"optimal-pattern", QObject::tr("Optimal: a pattern over ε")}};
}

DesignFile loadExample(const QString& name)
{
    QFile file(":/examples/" + name + ".json");
    return parseDesignFile(file.open(QIODevice::ReadOnly) ? file.readAll().toStdString() : "");
}

DesignFile blankDesign()
{
    Design design;
    design.ensemble.ranges[Axis::B1Scale] = Range{0.3, 1};
    design.method = FourierMethod{.b1Terms = 12};
    return {design, std::nullopt};
}

} // namespace spinsketch::ui
