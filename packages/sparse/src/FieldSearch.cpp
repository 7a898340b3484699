#include "sparse/FieldSearch.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numeric>

#include "RBiCG_Collective.hpp"
#include "RBiCG_HostColumns.hpp"
#include "Tpetra_CrsMatrix.hpp"

namespace RBiCG::Details {
namespace {

// They find each field that has a fiftieth of the rows.
constexpr int kNumSampledRows = 256;

bool isLink(double entry, double diagonal, double otherDiagonal) {
  // Stretched cells and jumping coefficients seldom part the entries of one field by more.
  constexpr double kWidestRatio = 1e4;
  return kWidestRatio * entry > std::max(diagonal, otherDiagonal) &&
         entry < kWidestRatio * std::min(diagonal, otherDiagonal);
}

// By the golden ratio, which no number of unknowns in a node is in step with.
double placeOfSample(int sample) { return std::fmod(0.6180339887498949 * (sample + 1), 1.0); }

class DisjointSets {
 public:
  explicit DisjointSets(int size) : parents_(size) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }

  int rootOf(int i) {
    while (parents_[i] != i) i = parents_[i] = parents_[parents_[i]];
    return i;
  }

  // Takes and returns a root.
  int join(int root, int other) {
    if (parents_[other] == root) return root;
    const auto [kept, joined] = std::minmax({root, rootOf(other)});
    return parents_[joined] = kept;
  }

 private:
  std::vector<int> parents_;
};

template <class SC>
class FieldSearch {
 public:
  explicit FieldSearch(const CrsMatrix<SC>& matrix)
      : matrix_(matrix),
        rows_(*matrix.getRowMap()),
        columns_(*matrix.getColMap()),
        importer_(matrix.getGraph()->getImporter()),
        local_(matrix.getLocalMatrixHost()) {}

  // The links of some rows, and how many of them join two of these fields.
  std::array<double, 2> sampleLinks(const Belos::Fields& fields) const {
    std::array<double, 2> own{}, all{};
    for (int sample = 0; sample < std::min(kNumSampledRows, numRows()); ++sample) {
      const int i = static_cast<int>(placeOfSample(sample) * numRows());
      const double diagonal = diagonalAt(i);
      for (auto e = local_.graph.row_map(i); e < local_.graph.row_map(i + 1); ++e) {
        const int j = rows_.getLocalElement(columns_.getGlobalElement(local_.graph.entries(e)));
        if (j < 0 || j == i || !isLink(sizeAt(e), diagonal, diagonalAt(j))) continue;
        ++own[0];
        if (fields.count > 1 && fields.ofRow[i] != fields.ofRow[j]) ++own[1];
      }
    }
    Teuchos::reduceAll(*rows_.getComm(), Teuchos::REDUCE_SUM, 2, own.data(), all.data());
    return all;
  }

  Belos::Fields find() const {
    constexpr int kLeastSamplesInField = 2, kMostFields = 16;
    const MultiVector<double> labels = labelsOfParts();
    const HostColumns<const double> labelOf(labels);
    std::map<double, int> samples;
    for (const double label : sampledLabels(labelOf[0])) ++samples[label];
    std::vector<std::pair<int, double>> parts;
    for (const auto& [label, count] : samples) {
      if (count >= kLeastSamplesInField) parts.emplace_back(-count, label);
    }
    std::sort(parts.begin(), parts.end());
    parts.resize(std::min<std::size_t>(parts.size(), kMostFields - 1));
    if (parts.empty() || (parts.size() == 1 && samples.size() == 1)) return {};

    Belos::Fields fields{static_cast<int>(parts.size()) + 1, std::vector<std::uint8_t>(numRows())};
    for (int i = 0; i < numRows(); ++i) {
      for (std::size_t part = 0; part < parts.size(); ++part) {
        if (parts[part].second == labelOf[0][i])
          fields.ofRow[i] = static_cast<std::uint8_t>(part + 1);
      }
    }
    return fields;
  }

 private:
  int numRows() const { return localSize(rows_); }
  double sizeAt(std::size_t e) const {
    const SC value(local_.values(e));
    return std::abs(std::real(value)) + std::abs(std::imag(value));
  }
  int columnOfRow(int i) const {
    return importer_.is_null() ? i : columns_.getLocalElement(rows_.getGlobalElement(i));
  }

  double diagonalAt(int i) const {
    const int column = columnOfRow(i);
    for (auto e = local_.graph.row_map(i); e < local_.graph.row_map(i + 1); ++e) {
      if (local_.graph.entries(e) == column) return sizeAt(e);
    }
    return 0;
  }

  MultiVector<double> byColumn(const MultiVector<double>& byRow) const {
    if (importer_.is_null()) return byRow;
    MultiVector<double> result(matrix_.getColMap(), 1);
    result.doImport(byRow, *importer_, Tpetra::INSERT);
    return result;
  }

  // Of this rank's columns.
  DisjointSets linkedColumns() const {
    MultiVector<double> diagonal(matrix_.getRowMap(), 1);
    {
      const HostColumns<double> entries(diagonal);
      for (int i = 0; i < numRows(); ++i) entries[0][i] = diagonalAt(i);
    }
    const MultiVector<double> all = byColumn(diagonal);
    const HostColumns<const double> held(all);
    const double* diagonalOf = held[0];
    DisjointSets sets(localSize(columns_));
    for (int i = 0; i < numRows(); ++i) {
      const int column = columnOfRow(i);
      if (column < 0) continue;
      int root = sets.rootOf(column);
      for (auto e = local_.graph.row_map(i); e < local_.graph.row_map(i + 1); ++e) {
        const int j = local_.graph.entries(e);
        if (isLink(sizeAt(e), diagonalOf[column], diagonalOf[j])) root = sets.join(root, j);
      }
    }
    return sets;
  }

  // Each connected part takes its largest label, which spreads by one rank in each round.
  MultiVector<double> labelsOfParts() const {
    DisjointSets sets = linkedColumns();
    MultiVector<double> labels(matrix_.getRowMap(), 1);
    {
      const HostColumns<double> entries(labels);
      for (int i = 0; i < numRows(); ++i)
        entries[0][i] =
            static_cast<double>(rows_.getGlobalElement(i) - rows_.getMinAllGlobalIndex() + 1);
    }
    for (bool hasChanged = true; hasChanged;) {
      MultiVector<double> spread = byColumn(labels);
      hasChanged = false;
      {
        const HostColumns<double> entries(spread);
        double* label = entries[0];
        for (int j = 0; j < entries.length(); ++j)
          label[sets.rootOf(j)] = std::max(label[sets.rootOf(j)], label[j]);
        for (int j = 0; j < entries.length(); ++j) {
          hasChanged = hasChanged || label[j] != label[sets.rootOf(j)];
          label[j] = label[sets.rootOf(j)];
        }
      }
      if (rows_.getComm()->getSize() == 1 && importer_.is_null()) break;
      if (!importer_.is_null()) labels.doExport(spread, *importer_, Tpetra::ABSMAX);
      hasChanged = onAnyRank(*rows_.getComm(), hasChanged);
    }
    return labels;
  }

  std::vector<double> sampledLabels(const double* labels) const {
    const Comm& comm = *rows_.getComm();
    double end = 0;
    Teuchos::scan(comm, Teuchos::REDUCE_SUM, static_cast<double>(numRows()), Teuchos::outArg(end));
    const auto size = static_cast<double>(rows_.getGlobalNumElements());
    // A row that is drawn twice would look like a field.
    std::vector<double> own(static_cast<std::size_t>(std::min<double>(kNumSampledRows, size / 4)));
    for (std::size_t sample = 0; sample < own.size(); ++sample) {
      const double row =
          std::floor(placeOfSample(static_cast<int>(sample)) * size) - (end - numRows());
      if (row >= 0 && row < numRows()) own[sample] = labels[static_cast<int>(row)];
    }
    std::vector<double> all(own.size());
    Teuchos::reduceAll(comm, Teuchos::REDUCE_SUM, static_cast<int>(own.size()), own.data(),
                       all.data());
    return all;
  }

  const CrsMatrix<SC>& matrix_;
  const Map &rows_, &columns_;
  Teuchos::RCP<const Tpetra::Import<>> importer_;
  typename CrsMatrix<SC>::local_matrix_host_type local_;
};

}  // namespace

template <class SC>
void updateFieldsOf(const CrsMatrix<SC>& matrix, Belos::Fields& fields) {
  // Coefficients that drift move a few entries over the bound, which joins or parts no fields.
  constexpr double kUsualDrift = 0.02;
  const FieldSearch<SC> search(matrix);
  const auto [links, crossing] = search.sampleLinks(fields);
  if (crossing == 0 &&
      std::abs(links - fields.numSampledLinks) <= kUsualDrift * fields.numSampledLinks)
    return;
  fields = search.find();
  fields.numSampledLinks = links;
}

#define RBICG_INSTANTIATE(SC) template void updateFieldsOf(const CrsMatrix<SC>&, Belos::Fields&);
RBICG_FOR_EACH_SCALAR(RBICG_INSTANTIATE)
#undef RBICG_INSTANTIATE

}  // namespace RBiCG::Details
