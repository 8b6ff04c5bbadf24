#include <spinsketch/synthesis/detail/blas.h>

#include <cblas.h>
#include <f77blas.h>

#include <mutex>
#include <utility>

namespace spinsketch {
namespace {

/// OpenBLAS takes a large buffer for each call that runs at once, and tries for ever if it gets none. So
/// before it can need another, this checks that there is room for one.
class BufferClaim {
public:
    BufferClaim()
    {
        constexpr std::size_t bufferBytes = std::size_t{136} << 20U;
        const std::scoped_lock lock(mutex);
        if (running == provided) {
            void* volatile room = ::operator new(bufferBytes* static_cast<std::size_t>(1 + untaken));
            ::operator delete(room);
            ++provided;
            ++untaken;
            m_isFirstUse = true;
        }
        ++running;
    }
    BufferClaim(const BufferClaim&) = delete;
    BufferClaim& operator=(const BufferClaim&) = delete;
    ~BufferClaim()
    {
        const std::scoped_lock lock(mutex);
        --running;
        untaken -= m_isFirstUse ? 1 : 0;
    }

private:
    static inline std::mutex mutex;
    static inline int running = 0;
    static inline int provided = 0;
    static inline int untaken = 0; ///< Found room for, but perhaps not yet taken.
    bool m_isFirstUse = false;
};

/// The routine for this precision. In OpenBLAS's OpenMP build the thread count holds only for the thread that
/// sets it, so each thread does.
template <typename Real, typename Single, typename Double>
auto routineFor(Single* forFloat, Double* forDouble)
{
    thread_local bool isSet = false;
    if (!std::exchange(isSet, true))
        openblas_set_num_threads(1);
    return [=](auto... arguments) {
        const BufferClaim claim;
        if constexpr (std::is_same_v<Real, float>)
            forFloat(arguments...);
        else
            forDouble(arguments...);
    };
}

blasint narrow(Eigen::Index size)
{
    return static_cast<blasint>(size);
}

template <typename Real>
Eigen::VectorX<Real> product(CBLAS_TRANSPOSE transpose, typename Blas<Real>::ConstMatrix a,
                             const Eigen::VectorX<Real>& x)
{
    Eigen::VectorX<Real> result = Eigen::VectorX<Real>::Zero(transpose == CblasTrans ? a.cols() : a.rows());
    routineFor<Real>(cblas_sgemv, cblas_dgemv)(CblasColMajor, transpose, narrow(a.rows()), narrow(a.cols()),
                                               1, a.data(), narrow(a.outerStride()), x.data(), 1, 1,
                                               result.data(), 1);
    return result;
}

} // namespace

template <typename Real>
auto Blas<Real>::times(ConstMatrix a, const Vector& x) -> Vector
{
    return product<Real>(CblasNoTrans, a, x);
}

template <typename Real>
auto Blas<Real>::transposeTimes(ConstMatrix a, const Vector& x) -> Vector
{
    return product<Real>(CblasTrans, a, x);
}

template <typename Real>
void Blas<Real>::setToProduct(Matrix product, ConstMatrix a, ConstMatrix b)
{
    routineFor<Real>(cblas_sgemm, cblas_dgemm)(CblasColMajor, CblasTrans, CblasNoTrans, narrow(a.cols()),
                                               narrow(b.cols()), narrow(a.rows()), 1, a.data(),
                                               narrow(a.outerStride()), b.data(), narrow(b.outerStride()), 0,
                                               product.data(), narrow(product.outerStride()));
}

template <typename Real>
void Blas<Real>::setToSquare(Matrix product, ConstMatrix a)
{
    routineFor<Real>(cblas_ssyrk, cblas_dsyrk)(CblasColMajor, CblasLower, CblasTrans, narrow(a.cols()),
                                               narrow(a.rows()), 1, a.data(), narrow(a.outerStride()), 0,
                                               product.data(), narrow(product.outerStride()));
}

template <typename Real>
bool Blas<Real>::factorize(Matrix matrix)
{
    char lower = 'L';
    blasint size = narrow(matrix.rows());
    blasint stride = narrow(matrix.outerStride());
    blasint failedAt = 0;
    routineFor<Real>(spotrf_, dpotrf_)(&lower, &size, matrix.data(), &stride, &failedAt);
    return failedAt == 0;
}

template <typename Real>
auto Blas<Real>::solveWithFactor(ConstMatrix factor, Vector rightSide) -> Vector
{
    for (const CBLAS_TRANSPOSE transpose : {CblasNoTrans, CblasTrans})
        routineFor<Real>(cblas_strsv, cblas_dtrsv)(CblasColMajor, CblasLower, transpose, CblasNonUnit,
                                                   narrow(factor.rows()), factor.data(),
                                                   narrow(factor.outerStride()), rightSide.data(), 1);
    return rightSide;
}

template struct Blas<float>;
template struct Blas<double>;

} // namespace spinsketch
