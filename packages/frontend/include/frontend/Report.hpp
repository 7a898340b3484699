/// \file
/// \brief What the reports of all verbs have in common.

#ifndef RBICG_REPORT_HPP
#define RBICG_REPORT_HPP

#include <RBiCG_Irka.hpp>
#include <Teuchos_Comm.hpp>
#include <Teuchos_ParameterList.hpp>
#include <complex>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

namespace RBiCG::Driver {

using Json = nlohmann::ordered_json;

/// \brief Versions, ranks, threads, and the kinds of solver and preconditioner.
Json startReport(const std::string& command, const Teuchos::ParameterList& inEffect,
                 const Teuchos::Comm<int>& comm);

/// \brief That of a reduction, without what concerns files.
Json reportOf(const IrkaResult& result, const LinearModel& model, double solveSeconds);

/// \brief [re, im]
Json toJson(std::complex<double> value);
Json toJson(const std::vector<std::complex<double>>& values);

/// \brief What --version prints.
std::string versionText();

}  // namespace RBiCG::Driver

#endif  // RBICG_REPORT_HPP
