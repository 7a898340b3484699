/// \file
/// \brief Solvers from other libraries, behind the interface of ours. Real, on one rank.

#ifndef RBICG_PEERS_HPP
#define RBICG_PEERS_HPP

#include <RBiCG_PartsSolver.hpp>

namespace RBiCG::Bench {

/// \brief Takes its settings from the "Solver" list.
class Peer : public PartsSolver {
 public:
  explicit Peer(const Teuchos::ParameterList& params) : params_(params) {}

  void setSolverParameters(const Teuchos::ParameterList& params) override {
    params_.sublist("Solver").setParameters(params);
  }
  Teuchos::ParameterList parameters() const override { return params_; }

 protected:
  template <class T>
  T setting(const std::string& name) const {
    return params_.sublist("Solver").get<T>(name);
  }

  /// \brief A matrix's rows with int indices. On one rank its column map is the identity.
  struct Rows {
    explicit Rows(const CrsMatrix<double>& matrix);
    bool hasPatternOf(const Rows& other) const {
      return starts == other.starts && columns == other.columns;
    }
    int size() const { return static_cast<int>(starts.size()) - 1; }

    std::vector<int> starts, columns;
    std::vector<double> values;
  };

 private:
  Teuchos::ParameterList params_;
};

// These return null where the benchmark was built without the library.

/// \brief Settings: "Method", "Levels", "Ordering", "Reuse".
std::unique_ptr<PartsSolver> createPetsc(const Teuchos::ParameterList& params);
/// \brief Setting: "Ordering", which is AMD or METIS.
std::unique_ptr<PartsSolver> createUmfpack(const Teuchos::ParameterList& params);

}  // namespace RBiCG::Bench

#endif  // RBICG_PEERS_HPP
