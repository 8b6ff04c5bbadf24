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

Eigen::VectorXd product(CBLAS_TRANSPOSE transpose, const Eigen::Map<const Eigen::MatrixXd>& matrix,
                        const Eigen::VectorXd& vector)
{
    keepBlasOnCallingThread();
    const auto rows = static_cast<blasint>(matrix.rows());
    Eigen::VectorXd result = Eigen::VectorXd::Zero(transpose == CblasTrans ? matrix.cols() : matrix.rows());
    cblas_dgemv(CblasColMajor, transpose, rows, static_cast<blasint>(matrix.cols()), 1, matrix.data(), rows,
                vector.data(), 1, 1, result.data(), 1);
    return result;
}

} // namespace

Eigen::Map<Eigen::MatrixXd> ReusedMatrix::setZero(Eigen::Index rows, Eigen::Index columns)
{
    m_values.assign(static_cast<std::size_t>(rows * columns), 0);
    m_rows = rows;
    m_columns = columns;
    return **this;
}

Eigen::VectorXd ReusedMatrix::times(const Eigen::VectorXd& vector) const
{
    return product(CblasNoTrans, **this, vector);
}

Eigen::VectorXd ReusedMatrix::transposeTimes(const Eigen::VectorXd& vector) const
{
    return product(CblasTrans, **this, vector);
}

void NormalEquations::form(const ReusedMatrix& jacobian)
{
    keepBlasOnCallingThread();
    const auto rows = static_cast<blasint>((*jacobian).rows());
    const auto size = static_cast<blasint>((*jacobian).cols());
    cblas_dsyrk(CblasColMajor, CblasLower, CblasTrans, size, rows, 1, (*jacobian).data(), rows, 1,
                m_product.setZero(size, size).data(), size);
}

bool NormalEquations::factorize(double damping)
{
    m_factor = m_product;
    (*m_factor).diagonal().array() += damping;
    char lower = 'L';
    auto size = static_cast<blasint>((*m_factor).rows());
    blasint failedAt = 0;
    dpotrf_(&lower, &size, (*m_factor).data(), &size, &failedAt);
    return failedAt == 0;
}

Eigen::VectorXd NormalEquations::solve(Eigen::VectorXd rightSide) const
{
    const auto size = static_cast<blasint>(rightSide.size());
    for (const CBLAS_TRANSPOSE transpose : {CblasNoTrans, CblasTrans})
        cblas_dtrsv(CblasColMajor, CblasLower, transpose, CblasNonUnit, size, (*m_factor).data(), size,
                    rightSide.data(), 1);
    return rightSide;
}

} // namespace spinsketch::optimal
