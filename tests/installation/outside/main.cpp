// Designs a 180° pulse that holds from half to full rf, and prints it as a Bruker shape.

#include <spinsketch/formats/waveform_export.h>
#include <spinsketch/synthesis/synthesize.h>

#include <iostream>

int main()
try {
    using namespace spinsketch;
    Design design;
    design.ensemble.ranges[Axis::B1Scale] = Range{0.5, 1};
    design.target.rotation = AxisAngle{Vector3::UnitX(), 180.0};
    design.method = OptimalMethod{.maxDurationUs = 600};

    const Export shape = exportWaveform(synthesize(design).pulse, design, {WaveformFormat::Bruker});
    const double errorDeg = measureError(shape.asWritten, design).worstDeg;
    std::cout << shape.shapeText << "Worst error: " << errorDeg << " degrees\n";
    return errorDeg < 0.5 ? 0 : 1;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
}
