#include "RBiCG_Tpetra.hpp"
#include "Tpetra_CrsMatrix.hpp"
#include "multigrid/ForeignLevels.hpp"
#include "sequence/KeptPreconditioner.hpp"
#include "tpetra/SequenceLifetime.hpp"

namespace RBiCG {
namespace {

template <class SC>
using TpetraServices = Belos::Details::Services<SC, MultiVector<SC>, Operator<SC>>;

#ifdef RBICG_HAVE_MUELU
// The user's levels in our cycle, which has an adjoint.
class MueLuStandIn : public Details::KeptPreconditioner<double> {
 public:
  static TpetraServices<double>::StandIn of(const Operator<double>& preconditioner) {
    const auto [levels, matrix] = Details::levelsBehind(preconditioner);
    if (levels.is_null()) return {};
    return {std::make_shared<MueLuStandIn>(levels), matrix};
  }

  explicit MueLuStandIn(const Teuchos::RCP<const MultigridLevels>& levels)
      : KeptPreconditioner("Multigrid", listWith(levels)),
        finest_(levels->transfers.empty() ? Teuchos::null
                                          : levels->transfers.front().prolongation) {}

  bool isLike(const Base& other) const override {
    const auto* standIn = dynamic_cast<const MueLuStandIn*>(&other);
    return standIn != nullptr && standIn->finest_.get() == finest_.get();
  }

  void finish(SystemResult& result) override {
    KeptPreconditioner::finish(result);
    result.note = "MueLu's operator has no adjoint, so its levels run in RBiCG's own cycle.";
  }

 private:
  static Teuchos::ParameterList listWith(const Teuchos::RCP<const MultigridLevels>& levels) {
    Teuchos::ParameterList list;
    list.sublist("Multigrid").set("Levels", levels);
    return list;
  }

  Teuchos::RCP<const CrsMatrix<double>> finest_;  // A new hierarchy has another.
};
#endif

template <class SC>
void registerSolversFor() {
  Belos::registerRBiCG<SC, MultiVector<SC>, Operator<SC>>();
  TpetraServices<SC>::installed().makeSource = [](const std::string& type,
                                                  const Teuchos::ParameterList& list) ->
      typename TpetraServices<SC>::Source {
        Details::KeptPreconditioner<SC>::requireOwnType(type);
        return std::make_shared<Details::KeptPreconditioner<SC>>(type, list);
      };
  TpetraServices<SC>::installed().joinSequence = [](const std::string& name,
                                                    const MultiVector<SC>& vectors) {
    // From Trilinos 16 on, Belos's clones come from a pool, which the sequences must not outlive.
    [[maybe_unused]] static const bool isHooked = [&] {
      Belos::MultiVecTraits<SC, MultiVector<SC>>::Clone(vectors, 1);
      Details::forgetSequencesAtEndOfKokkos();
      return true;
    }();
    return Details::joinSequenceOn(name, vectors.getMap()->getComm().get());
  };
}

}  // namespace

void registerSolvers() {
#define RBICG_REGISTER(SC) registerSolversFor<SC>();
  RBICG_FOR_EACH_SCALAR(RBICG_REGISTER)
#undef RBICG_REGISTER
#ifdef RBICG_HAVE_MUELU
  TpetraServices<double>::installed().standInFor = &MueLuStandIn::of;
#endif
}

}  // namespace RBiCG
