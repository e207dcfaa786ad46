#include <rdmood/steady/detail/krylov_vectors.h>

#include <cstring>

namespace rdmood
{
namespace
{
/// Of the vector that all others are combined with. It stays in the nearest cache.
constexpr std::size_t piece = 2048;
constexpr std::size_t width = 16;
using Floats = float __attribute__((vector_size(width * sizeof(float))));

Floats load(const float *numbers)
{
  Floats pack;
  std::memcpy(&pack, numbers, sizeof(pack));
  return pack;
}

double piece_product(const float *a, const float *b, const std::size_t count)
{
  Floats even{};
  Floats odd{};
  std::size_t i = 0;
  for (; i + 2 * width <= count; i += 2 * width)
  {
    even += load(a + i) * load(b + i);
    odd += load(a + i + width) * load(b + i + width);
  }
  double sum = std::inner_product(a + i, a + count, b + i, 0.);
  even += odd;
  for (std::size_t lane = 0; lane < width; ++lane)
    sum += even[lane];
  return sum;
}

void add_multiple(const float factor, const float *from, float *to, const std::size_t count)
{
  std::size_t i = 0;
  for (; i + width <= count; i += width)
  {
    const Floats sum = load(to + i) + factor * load(from + i);
    std::memcpy(to + i, &sum, sizeof(sum));
  }
  for (; i < count; ++i)
    to[i] += factor * from[i];
}
} // namespace

KrylovVectors::KrylovVectors(const std::size_t size, const int count,
                             const Communicator &communicator)
    : size(size), communicator(communicator), vectors(count)
{
  std::generate(vectors.begin(), vectors.end(), std::make_shared<std::vector<float>>);
}

float *KrylovVectors::operator[](const int number) const
{
  vectors[number]->resize(size);
  return vectors[number]->data();
}

KrylovVectors KrylovVectors::view(const std::vector<int> &index) const
{
  KrylovVectors result(size, 0, communicator);
  for (const int number : index)
    result.vectors.push_back(vectors[number]);
  return result;
}

KrylovVectors::Base *KrylovVectors::CloneCopy() const
{
  auto *const copy = new KrylovVectors(size, GetNumberVecs(), communicator);
  for (std::size_t i = 0; i < vectors.size(); ++i)
    *copy->vectors[i] = *vectors[i];
  return copy;
}

void KrylovVectors::SetBlock(const Base &a, const std::vector<int> &index)
{
  for (std::size_t i = 0; i < index.size(); ++i)
    *vectors[index[i]] = *of(a).vectors[i];
}

void KrylovVectors::MvInit(const double alpha)
{
  for (const auto &vector : vectors)
    vector->assign(size, static_cast<float>(alpha));
}

void KrylovVectors::MvScale(const std::vector<double> &alpha)
{
  for (int i = 0; i < GetNumberVecs(); ++i)
    if (alpha[i] != 1)
      std::for_each_n((*this)[i], size,
                      [factor = static_cast<float>(alpha[i])](float &x)
                      { x = factor == 0 ? 0 : factor * x; });
}

void KrylovVectors::MvAddMv(const double alpha, const Base &a, const double beta, const Base &b)
{
  for (int i = 0; i < GetNumberVecs(); ++i)
    std::transform(of(a)[i], of(a)[i] + size, of(b)[i], (*this)[i],
                   [&](const float x, const float y)
                   { return static_cast<float>(alpha * x + beta * y); });
}

void KrylovVectors::MvTimesMatAddMv(const double alpha, const Base &a, const Dense &b,
                                    const double beta)
{
  MvScale(beta);
  const KrylovVectors &others = of(a);
  for (int j = 0; j < GetNumberVecs(); ++j)
    for (std::size_t first = 0; first < size; first += piece)
      for (int i = 0; i < others.GetNumberVecs(); ++i)
        add_multiple(static_cast<float>(alpha * b(i, j)), others[i] + first, (*this)[j] + first,
                     std::min(piece, size - first));
}

void KrylovVectors::MvTransMv(const double alpha, const Base &a, Dense &b) const
{
  const KrylovVectors &others = of(a);
  for (int j = 0; j < GetNumberVecs(); ++j)
  {
    std::fill_n(b[j], others.GetNumberVecs(), 0);
    for (std::size_t first = 0; first < size; first += piece)
      for (int i = 0; i < others.GetNumberVecs(); ++i)
        b(i, j) += alpha * piece_product(others[i] + first, (*this)[j] + first,
                                         std::min(piece, size - first));
    communicator.reduce(b[j], others.GetNumberVecs(), MPI_SUM);
  }
}

void KrylovVectors::MvDot(const Base &a, std::vector<double> &b) const
{
  for (int i = 0; i < GetNumberVecs(); ++i)
  {
    Dense product(1, 1);
    view({i}).MvTransMv(1, of(a).view({i}), product);
    b[i] = product(0, 0);
  }
}

void KrylovVectors::MvNorm(std::vector<double> &norms, Belos::NormType /*type*/) const
{
  MvDot(*this, norms);
  std::for_each_n(norms.begin(), vectors.size(), [](double &norm) { norm = std::sqrt(norm); });
}
} // namespace rdmood
