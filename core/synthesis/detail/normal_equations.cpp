#include <spinsketch/synthesis/detail/normal_equations.h>

#include <cblas.h>
#include <f77blas.h>

#include <mutex>

namespace spinsketch::optimal {
namespace {

void keepBlasOnCallingThread()
{
    static std::once_flag once;
    std::call_once(once, [] { openblas_set_num_threads(1); });
}

Eigen::VectorXd product(CBLAS_TRANSPOSE transpose, const Eigen::MatrixXd& matrix, const Eigen::VectorXd& vector)
{
    keepBlasOnCallingThread();
    const auto rows = static_cast<blasint>(matrix.rows());
    Eigen::VectorXd result = Eigen::VectorXd::Zero(transpose == CblasTrans ? matrix.cols() : matrix.rows());
    cblas_dgemv(CblasColMajor, transpose, rows, static_cast<blasint>(matrix.cols()), 1, matrix.data(), rows,
                vector.data(), 1, 1, result.data(), 1);
    return result;
}

} // namespace

NormalEquations::NormalEquations(const Eigen::MatrixXd& jacobian)
    : m_product(Eigen::MatrixXd::Zero(jacobian.cols(), jacobian.cols()))
{
    keepBlasOnCallingThread();
    const auto rows = static_cast<blasint>(jacobian.rows());
    const auto size = static_cast<blasint>(jacobian.cols());
    cblas_dsyrk(CblasColMajor, CblasLower, CblasTrans, size, rows, 1, jacobian.data(), rows, 1, m_product.data(), size);
}

bool NormalEquations::factorize(double damping)
{
    m_factor = m_product;
    m_factor.diagonal().array() += damping;
    char lower = 'L';
    auto size = static_cast<blasint>(m_factor.rows());
    blasint failedAt = 0;
    dpotrf_(&lower, &size, m_factor.data(), &size, &failedAt);
    return failedAt == 0;
}

Eigen::VectorXd NormalEquations::solve(Eigen::VectorXd rightSide) const
{
    const auto size = static_cast<blasint>(m_factor.rows());
    for (const CBLAS_TRANSPOSE transpose : {CblasNoTrans, CblasTrans})
        cblas_dtrsv(CblasColMajor, CblasLower, transpose, CblasNonUnit, size, m_factor.data(), size, rightSide.data(), 1);
    return rightSide;
}

Eigen::VectorXd times(const Eigen::MatrixXd& matrix, const Eigen::VectorXd& vector)
{
    return product(CblasNoTrans, matrix, vector);
}

Eigen::VectorXd transposeTimes(const Eigen::MatrixXd& matrix, const Eigen::VectorXd& vector)
{
    return product(CblasTrans, matrix, vector);
}

} // namespace spinsketch::optimal
