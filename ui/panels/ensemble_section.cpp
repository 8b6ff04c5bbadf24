#include "panels/sections.h"

#include "document/conversions.h"
#include "panels/number_field.h"

#include <QCheckBox>

namespace spinsketch::ui {

EnsembleSection::EnsembleSection(Workbench& workbench)
    : Section(workbench, tr("Ensemble"), {"ensemble"}, true)
{
    addAxis(Axis::B1Scale, tr("rf scale ε"), tr("The rf that a spin feels, as a share of the nominal field"),
            {0.5, 1});
    addAxis(Axis::Position, tr("Position s"),
            tr("The place along the gradient; s = 1 lies at the hardware's length"), {0, 1});
    addAxis(Axis::Offset, tr("Offset, Hz"), tr("Resonance offsets, from chemical shift or an uneven field"),
            {-1000, 1000});
}

void EnsembleSection::addAxis(Axis axis, const QString& label, const QString& tip, Range usual)
{
    const Row row{"ensemble." + toText(nameOf(axisNames, axis)), label, tip};
    std::vector<QWidget*> fields;
    for (double Range::*end : {&Range::low, &Range::high}) {
        const Number number{[axis, end](const Design& design) {
                                return design.ensemble.spans(axis)
                                           ? std::optional(design.ensemble.extent(axis).*end)
                                           : std::nullopt;
                            },
                            [axis, end](Design& design, std::optional<double> value) {
                                if (auto& range = design.ensemble.ranges[axis])
                                    (*range).*end = value.value_or(0);
                            }};
        fields.push_back(makeField(row, number, end == &Range::low ? ".low" : ".high"));
    }
    auto* check = new QCheckBox(label);
    check->setObjectName(row.key);
    addRow(row, fields, check);

    auto last = std::make_shared<Range>(usual); // So that unticking an axis does not lose its range.
    onRefresh(row, [axis, check, fields, last](const Design& design) {
        check->setChecked(design.ensemble.spans(axis));
        for (QWidget* field : fields)
            field->setEnabled(design.ensemble.spans(axis));
        *last = design.ensemble.ranges[axis].value_or(*last);
    });
    connect(check, &QCheckBox::clicked, this, [this, row, axis, last](bool isOn) {
        edit(row, [&](Design& design) {
            design.ensemble.ranges[axis] = isOn ? std::optional(*last) : std::nullopt;
        });
    });
}

} // namespace spinsketch::ui
