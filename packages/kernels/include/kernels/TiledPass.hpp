/// \file
/// \brief A list of vector operations on raw columns, run tile by tile.
#ifndef RBICG_TILED_PASS_HPP
#define RBICG_TILED_PASS_HPP

#include <vector>

namespace RBiCG::Details {

template <class SC>
struct TiledPass {
  /// \brief targets = keep * targets + sources * coefficients
  struct Combination {
    std::vector<SC*> targets;
    SC keep;
    std::vector<const SC*> sources;
    const SC* coefficients;  ///< Column-major.
  };

  /// \brief left^H right, column-major from `offset` on in the sums.
  struct Products {
    std::vector<const SC*> left, right;
    bool upperOnly;  ///< Entries below the diagonal may be left out.
    int offset;
  };

  std::vector<Combination> combinations;
  std::vector<Products> products;

  /// \brief Does the rows [first, last), and adds their share of the products to `sums`.
  void run(int first, int last, SC* sums) const;
};

}  // namespace RBiCG::Details

#endif  // RBICG_TILED_PASS_HPP
