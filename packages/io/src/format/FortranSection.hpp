/// \file
/// \brief A run of numbers as one formatted Fortran WRITE leaves it.
#ifndef RBICG_FORMAT_FORTRAN_SECTION_HPP
#define RBICG_FORMAT_FORTRAN_SECTION_HPP

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "FortranFormat.hpp"
#include "LineReader.hpp"

namespace RBiCG::Format {

/// Starts on a new line; every line but the last is full. Exactly `count` numbers are to be taken.
class FortranSection {
 public:
  /// `contents` names the numbers, in the plural, for messages.
  FortranSection(LineReader& lines, const FortranFormat& format, std::int64_t count,
                 std::string contents);

  std::int64_t takeInteger(std::string_view name, std::int64_t lowest, std::int64_t highest);
  double takeReal();

 private:
  std::size_t takeIndex();
  void readLine();
  bool splitAtBlanks(std::size_t count);
  void splitAtColumns(std::size_t count);

  LineReader& lines_;
  const FortranFormat& format_;
  std::int64_t count_;
  std::string contents_;
  std::int64_t taken_ = 0;
  std::vector<std::string_view> cells_;  // the numbers of the current line
  std::size_t nextCell_ = 0;
};

}  // namespace RBiCG::Format

#endif  // RBICG_FORMAT_FORTRAN_SECTION_HPP
