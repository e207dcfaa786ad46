#pragma once

#include <rdmood/base/communicator.h>

#include <BelosMultiVec.hpp>
#include <memory>
#include <numeric>

namespace rdmood
{
/// Distributed vectors in single precision, in the form that Belos works on.
class KrylovVectors : public Belos::MultiVec<double>
{
public:
  using Base = Belos::MultiVec<double>;
  using Dense = Teuchos::SerialDenseMatrix<int, double>;

  KrylovVectors(std::size_t size, int count, const Communicator &communicator);

  static const KrylovVectors &of(const Base &base)
  {
    return dynamic_cast<const KrylovVectors &>(base);
  }

  /// A vector takes its memory when it is first used.
  float *operator[](int number) const;

  Base *Clone(const int count) const override
  {
    return new KrylovVectors(size, count, communicator);
  }
  Base *CloneCopy() const override;
  Base *CloneCopy(const std::vector<int> &index) const override { return view(index).CloneCopy(); }
  Base *CloneViewNonConst(const std::vector<int> &index) override
  {
    return new KrylovVectors(view(index));
  }
  const Base *CloneView(const std::vector<int> &index) const override
  {
    return new KrylovVectors(view(index));
  }
  ptrdiff_t GetGlobalLength() const override { return std::numeric_limits<ptrdiff_t>::max(); }
  int GetNumberVecs() const override { return static_cast<int>(vectors.size()); }

  void MvTimesMatAddMv(double alpha, const Base &a, const Dense &b, double beta) override;
  void MvAddMv(double alpha, const Base &a, double beta, const Base &b) override;
  void MvScale(const double alpha) override { MvScale(std::vector<double>(vectors.size(), alpha)); }
  void MvScale(const std::vector<double> &alpha) override;
  void MvTransMv(double alpha, const Base &a, Dense &b) const override;
  void MvDot(const Base &a, std::vector<double> &b) const override;
  void MvNorm(std::vector<double> &norms, Belos::NormType type) const override;
  void SetBlock(const Base &a, const std::vector<int> &index) override;
  void MvInit(double alpha) override;
  /// Belos asks for this only once the solution is exact.
  void MvRandom() override { MvInit(0); }
  void MvPrint(std::ostream & /*out*/) const override {}

private:
  KrylovVectors view(const std::vector<int> &index) const;

  std::size_t size;
  Communicator communicator;
  std::vector<std::shared_ptr<std::vector<float>>> vectors;
};
} // namespace rdmood
