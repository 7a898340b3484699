#include "driver/ModelFolder.hpp"

#include <RBiCG_IrkaOptions.hpp>
#include <RBiCG_MatFile.hpp>
#include <RBiCG_MatrixMarketWriter.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <parameters/BelosParameterSchema.hpp>

#include "Sequence.hpp"

namespace RBiCG::Driver {
namespace {

struct AllEntries : MatrixSink {
  void begin(const MatrixShape& given) override { shape = given; }
  void add(const std::vector<MatrixEntry>& entries) override {
    all.insert(all.end(), entries.begin(), entries.end());
  }

  MatrixShape shape;
  std::vector<MatrixEntry> all;
};

std::string sizeOf(const MatrixShape& shape) {
  return std::to_string(shape.rows) + " x " + std::to_string(shape.columns);
}

const MatrixShape& requireReal(const std::string& path, const MatrixShape& shape) {
  if (shape.isComplex) throw InputError(path + ": it is complex, but the model must be real");
  return shape;
}

void requireInRange(const std::string& what, int chosen, int count) {
  if (chosen <= count) return;
  throw InputError("--" + what + " " + std::to_string(chosen) + " is out of range: the model's " +
                   what + "s are 1 to " + std::to_string(count));
}

Teuchos::RCP<const MultiVector<double>> chosenOf(const VectorParts& all, int chosen) {
  return chosen == 0 || all.count() == 0 ? all.real : all.column(chosen - 1).copy().real;
}

}  // namespace

ModelFiles::ModelFiles(const DriverOptions& options, const Comm& comm)
    : input(options.input), output(options.output) {
  if (options.model.empty()) throw InputError("reduce needs --model");
  const ModelParts parts(options.model, comm);
  assignParts(parts, options.model);
  const std::string& first = A.empty() ? K : A;
  const std::int64_t states = requireReal(first, readSquareShape(first, comm)).rows;
  for (const std::string& path : {E, M, damping}) {
    const auto rows = path.empty() ? states : requireReal(path, readSquareShape(path, comm)).rows;
    if (rows != states)
      throw InputError(path + ": it has " + std::to_string(rows) + " rows, but " +
                       (A.empty() ? "K" : "A") + " has " + std::to_string(states));
  }
  const int inputs = countVectors(B, requireReal(B, readShape(B, comm)), states);
  const int outputs = placeOutputs(parts, states, comm).value_or(inputs);
  requireInRange("input", input, inputs);
  requireInRange("output", output, outputs);
  if (!parts["D"].empty())
    placeD(parts["D"], {outputs, inputs}, states, !parts["M"].empty() && !parts["K"].empty(), comm);
  if (A.empty() && damping.empty())
    notes.emplace_back("The model has M and K, but no damping as E or D.");

  std::vector<std::string> unused = parts.others;
  const std::vector<std::string> used = paths();
  for (const auto& [name, path] : parts.paths) {
    if (std::find(used.begin(), used.end(), path) == used.end()) unused.push_back(path);
  }
  std::string list;
  for (const std::string& path : unused)
    list += (list.empty() ? "" : ", ") +
            path.substr(path.find_last_of(parts.isMatlab ? ":/" : "/") + 1);
  if (!list.empty()) notes.push_back("Not used as parts of the model: " + list + '.');
}

void ModelFiles::assignParts(const ModelParts& parts, const std::string& model) {
  const auto refuse = [&](const std::string& letter, const std::string& alternative) {
    throw InputError(
        model + ": it holds no " +
        (parts.isMatlab ? "variable " + letter : letter + ".mtx or " + letter + ".mtx.gz") +
        alternative);
  };
  A = parts["A"];
  B = parts["B"];
  Ts = parts["Ts"];
  if (A.empty() && (parts["M"].empty() || parts["K"].empty())) refuse("A", ", nor both M and K");
  if (B.empty()) refuse("B", "");

  if (A.empty()) {
    M = parts["M"];
    damping = parts["E"];
    K = parts["K"];
    return;
  }
  E = parts["E"];
  if (!E.empty() || parts["M"].empty() || !parts["K"].empty()) return;
  E = parts["M"];
  notes.emplace_back("The model has A and M but no E, so M is taken for E.");
}

// Returns their number, or none if they are the inputs.
std::optional<int> ModelFiles::placeOutputs(const ModelParts& parts, std::int64_t states,
                                            const Comm& comm) {
  const auto countIn = [&](const std::string& path) {
    return countVectors(path, requireReal(path, readShape(path, comm)), states, VectorLayout::Rows);
  };
  const auto isSquare = [&](const std::string& path) {
    if (path.empty()) return false;
    const MatrixShape shape = readShape(path, comm);
    return shape.rows == states && shape.columns == states && states > 1;
  };
  C = parts["C"];
  if (A.empty()) {
    // Without damping there would be nothing to reduce.
    if (damping.empty() && !isSquare(parts["D"]) && isSquare(C)) {
      damping = std::exchange(C, "");
      requireReal(damping, readShape(damping, comm));
      notes.emplace_back(
          "C is square and there is no other damping, so C is taken for the damping. Outputs then "
          "go by the names Cp and Cv.");
    }
    if (!C.empty() && !parts["Cp"].empty())
      throw InputError("both " + C + " and " + parts["Cp"] +
                       " could be the outputs of the positions; remove one");
    if (C.empty()) C = parts["Cp"];
    Cv = parts["Cv"];
  }
  if (!C.empty() && !Cv.empty() && countIn(C) != countIn(Cv))
    throw InputError(Cv + ": it has " + std::to_string(countIn(Cv)) + " outputs, but " + C +
                     " has " + std::to_string(countIn(C)));
  if (!C.empty() || !Cv.empty()) return countIn(C.empty() ? Cv : C);
  for (const std::string& other : {parts["Cp"], parts["Cv"], parts.likelyOutput}) {
    if (!other.empty())
      throw InputError(other + ": it looks like the outputs, which must be named " +
                       (A.empty() ? "C, Cp or Cv" : "C in a model of first order") +
                       ". Rename it, or remove it to have the transpose of B");
  }
  notes.emplace_back("The model has no C, so C is the transpose of B.");
  return std::nullopt;
}

// The letter stands for the feedthrough in control, and for the damping in mechanics.
void ModelFiles::placeD(const std::string& path, const MatrixShape& ports, std::int64_t states,
                        bool mayBeDamping, const Comm& comm) {
  const MatrixShape shape = requireReal(path, readShape(path, comm));
  const bool fitsPorts = shape.rows == ports.rows && shape.columns == ports.columns;
  const bool fitsStates = shape.rows == states && shape.columns == states;
  if (A.empty() && damping.empty() && fitsStates) {
    damping = path;
  } else if (fitsPorts || shape.rows * shape.columns == 1) {
    D = path;
    if (path.substr(path.size() - 2) == ":d")
      notes.emplace_back("The variable d is taken for the feedthrough.");
  } else if (A.empty() && fitsStates) {
    throw InputError("both " + damping + " and " + path + " could be the damping; remove one");
  } else if (A.empty() || !mayBeDamping || shape.rows != shape.columns) {
    throw InputError(path + ": it is " + sizeOf(shape) + ", but the feedthrough must be " +
                     sizeOf(ports) +
                     (A.empty() ? ", and the damping " + sizeOf({states, states}) : ""));
  }
}

DenseMatrix ModelFiles::readD(const Comm& comm, int numOutputs, int numInputs) const {
  DenseMatrix whole(numOutputs, numInputs);
  onRootRank(comm, [&] {
    AllEntries file;
    if (!D.empty()) readMatrixEntries(D, file);
    for (const MatrixEntry& entry : file.all) {
      if (entry.value == 0.0) continue;
      // MATLAB lets a single 0 stand for zeros of any size.
      if (file.shape.rows != numOutputs || file.shape.columns != numInputs)
        throw InputError(D + ": it is " + sizeOf(file.shape) + ", but the feedthrough must be " +
                         sizeOf({numOutputs, numInputs}));
      whole(static_cast<int>(entry.row), static_cast<int>(entry.column)) += entry.value.real();
    }
  });
  Teuchos::broadcast(comm, 0, whole.size(), whole.data());
  return whole.block(std::max(output - 1, 0), std::max(input - 1, 0), output > 0 ? 1 : numOutputs,
                     input > 0 ? 1 : numInputs);
}

std::vector<std::string> ModelFiles::paths() const {
  std::vector<std::string> all{A, B, C, Cv, D, E, M, K, damping, Ts};
  all.erase(std::remove(all.begin(), all.end(), ""), all.end());
  return all;
}

void ModelFiles::addSamplingTime(Teuchos::ParameterList& params, const Comm& comm) {
  if (Ts.empty()) return;
  double time = 0;
  onRootRank(comm, [&] {
    AllEntries file;
    readMatrixEntries(Ts, file);
    for (const MatrixEntry& entry : file.all) time += entry.value.real();
    if (file.shape.rows * file.shape.columns != 1 || file.shape.isComplex ||
        (time < 0 && time != -1))
      throw InputError(
          Ts + ": the sampling time must be one number: positive, 0 for continuous time, or -1");
  });
  Teuchos::broadcast(comm, 0, 1, &time);
  Teuchos::ParameterList list;
  Belos::Details::ParameterReader(params, "the top level").sublist("IRKA", list);
  const double given = Belos::Details::readOptions(IrkaOptions(), list, "IRKA").samplingTime;
  // A time that was typed may have fewer digits.
  constexpr double kSame = 1e-5;
  if (given > 0 && time >= 0 && std::abs(given - time) > kSame * given)
    throw InputError(Ts +
                     formatted(": the sampling time is %g there, but %g was given", time, given));
  if (given > 0 || time == 0) return;
  // MATLAB's -1 leaves it open.
  params.sublist("IRKA").set("Sampling Time", std::abs(time));
  notes.push_back(
      formatted("The model is in discrete time, with the sampling time %g.", std::abs(time)));
}

LinearModel ModelFiles::read(const Teuchos::RCP<const Comm>& comm, Console& console,
                             const Teuchos::ParameterList& params) const {
  for (const std::string& note : notes) console.note(note);
  const auto map = distributeRows(A.empty() ? K : A, comm);
  const auto matrixIn = [&](const std::string& path) {
    return path.empty() ? Teuchos::null : readMatrixAloud(path, map, console).real;
  };
  const VectorParts inputs = readVectors(B, map);
  const auto outputsIn = [&](const std::string& path) {
    return path.empty() ? VectorParts() : readVectors(path, map, VectorLayout::Rows);
  };
  const VectorParts outputs = C.empty() && Cv.empty() ? inputs : outputsIn(C),
                    ofVelocities = outputsIn(Cv);
  const DenseMatrix feedthrough =
      readD(*comm, std::max(outputs.count(), ofVelocities.count()), inputs.count());
  if (!A.empty())
    return {matrixIn(E), matrixIn(A), chosenOf(inputs, input), chosenOf(outputs, output),
            feedthrough};
  return firstOrderForm({matrixIn(M), matrixIn(damping), matrixIn(K), chosenOf(inputs, input),
                         chosenOf(outputs, output), feedthrough, chosenOf(ofVelocities, output)},
                        params);
}

NamedParts namedPartsOf(const ReducedModel& model, double samplingTime) {
  NamedParts parts{{"E", model.E}, {"A", model.A}, {"B", model.B}, {"C", model.C}, {"D", model.D}};
  if (samplingTime > 0) parts.emplace_back("Ts", DenseMatrix(1, 1, samplingTime));
  return parts;
}

void writeAsMat(const std::string& path, const NamedParts& parts, const Comm& comm) {
  std::vector<NamedArray> arrays;
  for (const auto& [name, matrix] : parts)
    arrays.push_back({name, {matrix.rows(), matrix.cols()}, matrix.data()});
  onRootRank(comm, [&] { writeMatFile(path, arrays); });
}

void writeDense(const std::string& path, const DenseMatrix& matrix, const Comm& comm) {
  onRootRank(comm, [&] {
    ArrayWriter writer(path, {matrix.rows(), matrix.cols()});
    for (int i = 0; i < matrix.size(); ++i) writer.add(matrix.data()[i]);
    writer.commit();
  });
}

}  // namespace RBiCG::Driver
