#include <spinsketch/synthesis/cosine_series.h>

namespace spinsketch {
namespace {

/// cos(kθ) for k = 0 … size − 1, by the Chebyshev recurrence.
void fillCosines(double theta, Eigen::VectorXd& cosines)
{
    const double first = std::cos(theta);
    for (Eigen::Index k = 0; k < cosines.size(); ++k)
        cosines[k] = k == 0 ? 1 : k == 1 ? first : 2 * first * cosines[k - 1] - cosines[k - 2];
}

double taper(SeriesWindow window, Eigen::Index k, Eigen::Index terms)
{
    const double x = pi * static_cast<double>(k) / static_cast<double>(terms);
    switch (window) {
    case SeriesWindow::Lanczos:
        return k == 0 ? 1 : std::sin(x) / x;
    case SeriesWindow::Hamming:
        return 0.54 + 0.46 * std::cos(x);
    case SeriesWindow::Hann:
        return 0.5 + 0.5 * std::cos(x);
    case SeriesWindow::None:
        break;
    }
    return 1;
}

/// A quadrature for the cosine coefficients along one axis: β_k = factors[k]·Σ weight·cos(k·theta)·g(value).
struct Projection {
    struct Node {
        double value; ///< Clamped to the ensemble, which continues g as a constant.
        double theta;
        double weight;
    };
    std::vector<Node> nodes;
    Eigen::VectorXd factors;
};

Projection projection(Axis axis, double halfPeriod, const Profile& source, const Ensemble& ensemble,
                      const FourierMethod& method)
{
    if (!ensemble.spans(axis))
        return {{{Spin{}[axis], 0, 1}}, Eigen::VectorXd::Ones(1)};

    // A formula does not say where it jumps, so it gets narrow panels throughout.
    const int terms = method.terms(axis);
    const bool isJoint = ensemble.spans(Axis::B1Scale) && ensemble.spans(Axis::Position);
    const int leastPanels = std::holds_alternative<Formula>(source) ? (isJoint ? 100 : 2000) : 16;
    std::vector<double> edges = evenPoints({0, halfPeriod}, 1 + std::max(leastPanels, 3 * terms));
    const Range range = ensemble.extent(axis);
    edges.insert(edges.end(), {range.low, range.high});
    for (const double corner : corners(source, axis))
        edges.push_back(range.clamp(corner));
    if (axis == Axis::B1Scale) // 1/ε is steep at the low end.
        for (int i = 1; range.low * std::pow(1.2, i) < range.high; ++i)
            edges.push_back(range.low * std::pow(1.2, i));
    std::sort(edges.begin(), edges.end());
    edges.erase(std::unique(edges.begin(), edges.end()), edges.end());

    // Five-point Gauss–Legendre, as {place, weight} on [−1, 1].
    constexpr std::array<std::array<double, 2>, 5> rule{{{-0.9061798459386640, 0.2369268850561891},
                                                         {-0.5384693101056831, 0.4786286704993665},
                                                         {0, 0.5688888888888889},
                                                         {0.5384693101056831, 0.4786286704993665},
                                                         {0.9061798459386640, 0.2369268850561891}}};
    Projection result{{}, Eigen::VectorXd(terms)};
    for (std::size_t i = 1; i < edges.size(); ++i) {
        const Range panel{edges[i - 1], edges[i]};
        for (const auto& [place, weight] : rule) {
            const double x = panel.at((place + 1) / 2);
            result.nodes.push_back({range.clamp(x), pi * x / halfPeriod, weight * panel.width() / 2});
        }
    }
    for (int k = 0; k < terms; ++k)
        result.factors[k] = (k == 0 ? 1 : 2) / halfPeriod * taper(method.window, k, terms);
    return result;
}

/// The coefficients of g(outer, inner). The inner cosines are kept, so that should be the axis with fewer
/// nodes.
Eigen::MatrixXd project(const Projection& outer, const Projection& inner,
                        const std::function<double(double, double)>& g)
{
    Eigen::MatrixXd innerBasis(inner.factors.size(), inner.nodes.size());
    Eigen::VectorXd cosines(innerBasis.rows());
    for (Eigen::Index i = 0; const Projection::Node& node : inner.nodes) {
        fillCosines(node.theta, cosines);
        innerBasis.col(i++) = cosines * node.weight;
    }

    Eigen::MatrixXd sums = Eigen::MatrixXd::Zero(outer.factors.size(), innerBasis.rows());
    Eigen::VectorXd values(innerBasis.cols());
    Eigen::VectorXd innerSums(innerBasis.rows());
    cosines.resize(sums.rows());
    for (const Projection::Node& row : outer.nodes) {
        for (Eigen::Index i = 0; const Projection::Node& node : inner.nodes)
            values[i++] = row.weight * g(row.value, node.value);
        innerSums.noalias() = innerBasis * values;
        fillCosines(row.theta, cosines);
        sums.noalias() += cosines * innerSums.transpose();
    }
    return outer.factors.asDiagonal() * sums * inner.factors.asDiagonal();
}

} // namespace

double CosineSeries::angleAt(const Spin& spin) const
{
    thread_local Eigen::VectorXd overPosition;
    thread_local Eigen::VectorXd overB1;
    overPosition.resize(coefficients.rows());
    overB1.resize(coefficients.cols());
    fillCosines(pi * spin.position, overPosition);
    fillCosines(pi * spin.b1Scale / b1HalfPeriod, overB1);
    double sum = 0;
    for (Eigen::Index k = 0; k < overB1.size(); ++k)
        sum += overB1[k] * coefficients.col(k).dot(overPosition);
    return spin.b1Scale * sum;
}

CosineSeries fitCosineSeries(const ProfileFunction& angleDeg, const Profile& source, const Ensemble& ensemble,
                             const FourierMethod& method)
{
    const double halfPeriod = std::max(1.0, ensemble.extent(Axis::B1Scale).high);
    const Projection overPosition = projection(Axis::Position, 1, source, ensemble, method);
    const Projection overB1 = projection(Axis::B1Scale, halfPeriod, source, ensemble, method);
    const double offsetHz = ensemble.extent(Axis::Offset).clamp(0);

    const auto ratio = [&](double position, double b1Scale) {
        return radians(angleDeg({b1Scale, position, offsetHz})) / b1Scale;
    };
    CosineSeries series{{}, halfPeriod};
    if (overB1.nodes.size() <= overPosition.nodes.size())
        series.coefficients = project(overPosition, overB1, ratio);
    else
        series.coefficients = project(overB1, overPosition, [&](double b1Scale, double position) {
                                  return ratio(position, b1Scale);
                              }).transpose();
    // A term that symmetry cancels would otherwise cost its full length for nothing.
    series.coefficients = (series.coefficients.array().abs() < 1e-9).select(0, series.coefficients);
    return series;
}

} // namespace spinsketch
