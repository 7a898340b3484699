#include "Matio.hpp"

#ifdef RBICG_HAVE_MATIO
#include <dlfcn.h>
#include <matio.h>
#include <unistd.h>

#include <array>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <memory>
#include <sstream>

#include "Limits.hpp"
#endif

namespace RBiCG::Format {

#ifdef RBICG_HAVE_MATIO
namespace {

using MatHandle = std::unique_ptr<mat_t, int (*)(mat_t*)>;
using VariableHandle = std::unique_ptr<matvar_t, void (*)(matvar_t*)>;

// matio passes over what HDF5 cannot read, and tells only its log, whose handler belongs to the
// host program and cannot be restored. HDF5's own handler can. It is looked up, as matio may lack
// HDF5.
class Hdf5Errors {
 public:
  Hdf5Errors() {
    if (get_ == nullptr || set_ == nullptr || get_(kDefaultStack, &before_, &dataBefore_) < 0) {
      set_ = nullptr;
      return;
    }
    set_(
        kDefaultStack, [](Id /*stack*/, void* count) { return ++*static_cast<int*>(count); },
        &count_);
  }
  ~Hdf5Errors() {
    if (set_ != nullptr) set_(kDefaultStack, before_, dataBefore_);
  }
  Hdf5Errors(const Hdf5Errors&) = delete;
  Hdf5Errors& operator=(const Hdf5Errors&) = delete;

  bool occurredIn(mat_t* file) const { return count_ > 0 && Mat_GetVersion(file) == MAT_FT_MAT73; }

 private:
  using Id = std::int64_t;
  using Handler = int (*)(Id, void*);
  using Get = int (*)(Id, Handler*, void**);
  using Set = int (*)(Id, Handler, void*);
  static constexpr Id kDefaultStack = 0;

  Get get_ = reinterpret_cast<Get>(dlsym(RTLD_DEFAULT, "H5Eget_auto2"));
  Set set_ = reinterpret_cast<Set>(dlsym(RTLD_DEFAULT, "H5Eset_auto2"));
  Handler before_ = nullptr;
  void* dataBefore_ = nullptr;
  int count_ = 0;
};

[[noreturn]] void failAsDamaged(const std::string& path, const std::string& cause) {
  throw FileError(path, "the MATLAB file is damaged: " + cause);
}

MatHandle openMat(const std::string& path) {
  MatHandle file(Mat_Open(path.c_str(), MAT_ACC_RDONLY), Mat_Close);
  if (!file) failAsDamaged(path, "it is cut off, or its list of variables cannot be read");
  return file;
}

bool isNumericMatrix(const matvar_t* variable) {
  return variable != nullptr && variable->rank == 2 && variable->class_type >= MAT_C_SPARSE &&
         variable->class_type <= MAT_C_UINT64;
}

MatrixShape shapeOf(const std::string& path, const matvar_t& variable) {
  if (variable.dims[0] > maxDimension || variable.dims[1] > maxDimension)
    failAsDamaged(path, "a matrix has over 2^31 - 1 rows or columns");
  return {static_cast<std::int64_t>(variable.dims[0]), static_cast<std::int64_t>(variable.dims[1]),
          variable.isComplex != 0};
}

// Real or complex numbers of any of matio's types.
class MatValues {
 public:
  MatValues(const matvar_t& variable, const void* data) : type_(variable.data_type), real_(data) {
    if (variable.isComplex == 0 || data == nullptr) return;
    real_ = static_cast<const mat_complex_split_t*>(data)->Re;
    imaginary_ = static_cast<const mat_complex_split_t*>(data)->Im;
  }

  bool exist() const { return real_ != nullptr; }
  std::complex<double> operator[](std::size_t k) const {
    return {at(real_, k), imaginary_ != nullptr ? at(imaginary_, k) : 0};
  }

 private:
  template <class T>
  static double as(const void* values, std::size_t k) {
    return static_cast<double>(static_cast<const T*>(values)[k]);
  }

  double at(const void* values, std::size_t k) const {
    switch (type_) {
      case MAT_T_DOUBLE:
        return as<double>(values, k);
      case MAT_T_SINGLE:
        return as<float>(values, k);
      case MAT_T_INT8:
        return as<std::int8_t>(values, k);
      case MAT_T_UINT8:
        return as<std::uint8_t>(values, k);
      case MAT_T_INT16:
        return as<std::int16_t>(values, k);
      case MAT_T_UINT16:
        return as<std::uint16_t>(values, k);
      case MAT_T_INT32:
        return as<std::int32_t>(values, k);
      case MAT_T_UINT32:
        return as<std::uint32_t>(values, k);
      case MAT_T_INT64:
        return as<std::int64_t>(values, k);
      case MAT_T_UINT64:
        return as<std::uint64_t>(values, k);
      default:
        return NAN;
    }
  }

  matio_types type_;
  const void* real_;
  const void* imaginary_ = nullptr;
};

// visit(row, column, value). Returns false if the arrays do not fit each other.
template <class Visit>
bool forEachSparse(const matvar_t& variable, const Visit& visit) {
  const auto* sparse = static_cast<const mat_sparse_t*>(variable.data);
  if (sparse == nullptr || sparse->jc == nullptr || sparse->njc != variable.dims[1] + 1 ||
      sparse->jc[0] != 0)
    return false;
  const MatValues values(variable, sparse->data);
  const std::size_t count =
      sparse->ir != nullptr && values.exist() ? std::min(sparse->nir, sparse->ndata) : 0;
  for (std::size_t j = 0; j < variable.dims[1]; ++j) {
    if (sparse->jc[j + 1] < sparse->jc[j] || sparse->jc[j + 1] > count) return false;
    for (std::size_t e = sparse->jc[j]; e < sparse->jc[j + 1]; ++e) {
      if (sparse->ir[e] >= variable.dims[0]) return false;
      visit(sparse->ir[e], j, values[e]);
    }
  }
  return true;
}

template <class Visit>
bool forEachDense(const matvar_t& variable, const Visit& visit) {
  const MatValues values(variable, variable.data);
  const std::size_t count = variable.dims[0] * variable.dims[1];
  if (count > 0 && (!values.exist() || variable.nbytes < count * Mat_SizeOf(variable.data_type)))
    return false;
  for (std::size_t k = 0; k < count; ++k) {
    if (values[k] != 0.0) visit(k % variable.dims[0], k / variable.dims[0], values[k]);
  }
  return true;
}

}  // namespace

std::vector<MatVariable> listWithMatio(const std::string& path) {
  const Hdf5Errors errors;
  const MatHandle file = openMat(path);
  std::vector<MatVariable> list;
  const auto add = [&](const std::string& name, const matvar_t* variable) {
    const bool isEmpty =
        variable == nullptr || variable->rank < 2 || variable->dims[0] * variable->dims[1] == 0;
    list.push_back(isNumericMatrix(variable) ? MatVariable{name, shapeOf(path, *variable)}
                                             : MatVariable{name, {}, isEmpty});
  };
  while (const VariableHandle variable{Mat_VarReadNextInfo(file.get()), Mat_VarFree}) {
    if (variable->name == nullptr) continue;
    if (variable->class_type != MAT_C_STRUCT || variable->rank != 2 ||
        variable->dims[0] * variable->dims[1] != 1 || variable->data == nullptr) {
      add(variable->name, variable.get());
      continue;
    }
    char* const* names = Mat_VarGetStructFieldnames(variable.get());
    for (unsigned k = 0; names != nullptr && k < Mat_VarGetNumberOfFields(variable.get()); ++k) {
      const matvar_t* field = Mat_VarGetStructFieldByIndex(variable.get(), k, 0);
      if (names[k] != nullptr) add(std::string(variable->name) + '.' + names[k], field);
    }
  }
  // A variable that is passed over might be E.
  if (errors.occurredIn(file.get())) failAsDamaged(path, "one of its variables cannot be read");
  return list;
}

void readWithMatio(const std::string& path, const std::string& name, MatrixSink& sink) {
  const Hdf5Errors errors;
  const MatHandle file = openMat(path);
  const std::size_t dot = name.find('.');
  const VariableHandle whole(Mat_VarRead(file.get(), name.substr(0, dot).c_str()), Mat_VarFree);
  const matvar_t* variable =
      whole && dot != std::string::npos
          ? Mat_VarGetStructFieldByName(whole.get(), name.c_str() + dot + 1, 0)
          : whole.get();
  if (!isNumericMatrix(variable) || errors.occurredIn(file.get()))
    failAsDamaged(path, "the variable " + name + " cannot be read");

  sink.begin(shapeOf(path, *variable));
  std::vector<MatrixEntry> batch;
  const auto add = [&](std::size_t row, std::size_t column, std::complex<double> value) {
    if (!std::isfinite(value.real()) || !std::isfinite(value.imag()))
      throw FileError(path, name + '(' + std::to_string(row + 1) + ", " +
                                std::to_string(column + 1) + ") is NaN or Inf");
    batch.push_back({static_cast<std::int64_t>(row), static_cast<std::int64_t>(column), value});
    if (batch.size() < batchSize) return;
    sink.add(batch);
    batch.clear();
  };
  if (!(variable->class_type == MAT_C_SPARSE ? forEachSparse(*variable, add)
                                             : forEachDense(*variable, add)))
    failAsDamaged(path, "the indices or values of " + name + " do not fit its size");
  if (!batch.empty()) sink.add(batch);
}

// matio writes only to a file that it names itself.
std::string encodedWithMatio(const std::string& path, const std::vector<NamedArray>& arrays) {
  std::string scratch = (std::filesystem::temp_directory_path() / "rbicg-XXXXXX").string();
  const int descriptor = mkstemp(scratch.data());
  if (descriptor < 0)
    throw FileError(path, "no temporary file can be made for it in " +
                              std::filesystem::temp_directory_path().string());
  close(descriptor);
  MatHandle file(
      Mat_CreateVer(scratch.c_str(), "MATLAB 5.0 MAT-file, written by RBiCG", MAT_FT_MAT5),
      Mat_Close);
  bool isWritten = file != nullptr;
  std::size_t leastSize = 0;
  for (const NamedArray& array : arrays) {
    std::array sizes{static_cast<std::size_t>(array.shape.rows),
                     static_cast<std::size_t>(array.shape.columns)};
    const VariableHandle variable(Mat_VarCreate(array.name.c_str(), MAT_C_DOUBLE, MAT_T_DOUBLE, 2,
                                                sizes.data(), const_cast<double*>(array.values), 0),
                                  Mat_VarFree);
    isWritten = isWritten && variable &&
                Mat_VarWrite(file.get(), variable.get(), MAT_COMPRESSION_NONE) == 0;
    leastSize += sizes[0] * sizes[1] * sizeof(double);
  }
  file.reset();
  std::ostringstream content;
  content << std::ifstream(scratch, std::ios::binary).rdbuf();
  std::filesystem::remove(scratch);
  if (!isWritten || content.str().size() < leastSize)
    throw FileError(path, "its temporary file cannot be written");
  return content.str();
}

#else

std::vector<MatVariable> listWithMatio(const std::string& path) {
  throw FileError(path, "MATLAB files need an RBiCG that was built with matio");
}

void readWithMatio(const std::string& path, const std::string& /*name*/, MatrixSink& /*sink*/) {
  listWithMatio(path);
}

std::string encodedWithMatio(const std::string& path, const std::vector<NamedArray>& /*arrays*/) {
  listWithMatio(path);
  return {};
}

#endif

}  // namespace RBiCG::Format
