/// \file
/// \brief The Krylov vectors of one cycle, and what the operator does to them.
#ifndef BELOS_KRYLOV_CYCLE_HPP
#define BELOS_KRYLOV_CYCLE_HPP

#include "BelosVectorBlock.hpp"

namespace Belos::Details {

/// \brief Holds Upsilon, and small G, B and Gamma with V = Upsilon G and A V = C B + Upsilon Gamma.
///
/// A cycle of m relations has m + 2 vectors. For BiCG, G picks all but the first and the last.
template <class SC, class MV>
class KrylovCycle {
 public:
  using Matrix = SmallMatrix<SC>;

  void reserve(const MV& like, int maxLength) {
    vectors_.reserve(like, maxLength + 2);
    maxLength_ = maxLength;
  }

  /// \param numRecycled The number of columns of C.
  void clear(int numRecycled) {
    vectors_.resize(0);
    length_ = 0;
    g_ = gamma_ = Matrix(maxLength_ + 2, maxLength_);
    b_ = Matrix(numRecycled, maxLength_);
  }

  /// \brief Starts the next cycle with the last two vectors of this one.
  void rollOver() {
    const int last = vectors_.size() - 1;
    clear(b_.rows());
    VectorPass<SC, MV> pass;
    append(pass, vectors_.columns(last - 1), SC(1));
    append(pass, vectors_.columns(last), SC(1));
    pass.run();
  }

  void append(VectorPass<SC, MV>& pass, const Columns<MV>& vector, SC factor) {
    pass.assign(vectors_.storage(), vectors_.size()).plus(factor, vector);
    vectors_.resize(vectors_.size() + 1);
  }

  /// \brief Adds a column to each of G, B and Gamma.
  void relate(const Matrix& g, const Matrix& b, const Matrix& gamma) {
    g_.setBlock(0, length_, g);
    b_.setBlock(0, length_, b);
    gamma_.setBlock(0, length_, gamma);
    ++length_;
  }

  /// \brief The coefficients that pick out vector j, times `factor`.
  Matrix pick(int j, SC factor = SC(1)) const {
    Matrix column(maxLength_ + 2, 1);
    column(j) = factor;
    return column;
  }

  int length() const { return length_; }
  int room() const { return maxLength_ - length_; }
  Columns<MV> upsilon() const { return vectors_.columns(0, length_ + 2); }
  Matrix g() const { return g_.block(0, 0, length_ + 2, length_); }
  Matrix b() const { return b_.colRange(0, length_); }
  Matrix gamma() const { return gamma_.block(0, 0, length_ + 2, length_); }

 private:
  VectorBlock<SC, MV> vectors_;
  int maxLength_ = 0;
  int length_ = 0;
  Matrix g_, b_, gamma_;
};

}  // namespace Belos::Details

#endif  // BELOS_KRYLOV_CYCLE_HPP
