#include "EntryBroadcast.hpp"

#include <exception>
#include <vector>

#include "RBiCG_Collective.hpp"

namespace RBiCG::Details {
namespace {

struct Announcement {
  enum class Kind { Shape, Entries, End } kind = Kind::End;
  MatrixShape shape;
  std::size_t numEntries = 0;
};

class Sender : public MatrixSink {
 public:
  Sender(const Comm& comm, MatrixSink& sink) : comm_(comm), sink_(sink) {}

  void begin(const MatrixShape& shape) override {
    Announcement announcement{Announcement::Kind::Shape, shape, 0};
    broadcastBytes(comm_, &announcement);
    sink_.begin(shape);
  }

  void add(const std::vector<MatrixEntry>& entries) override {
    Announcement announcement{Announcement::Kind::Entries, {}, entries.size()};
    broadcastBytes(comm_, &announcement);
    broadcastBytes(comm_, const_cast<MatrixEntry*>(entries.data()), entries.size());
    sink_.add(entries);
  }

 private:
  const Comm& comm_;
  MatrixSink& sink_;
};

// Goes on listening after its sink has failed, or the other ranks would wait for it.
std::exception_ptr receive(const Comm& comm, MatrixSink& sink) {
  std::exception_ptr failure;
  std::vector<MatrixEntry> entries;
  for (;;) {
    Announcement announcement;
    broadcastBytes(comm, &announcement);
    if (announcement.kind == Announcement::Kind::End) return failure;
    const bool isShape = announcement.kind == Announcement::Kind::Shape;
    entries.resize(announcement.numEntries);
    if (!isShape) broadcastBytes(comm, entries.data(), entries.size());
    try {
      if (!failure) isShape ? sink.begin(announcement.shape) : sink.add(entries);
    } catch (...) {
      failure = std::current_exception();
    }
  }
}

}  // namespace

void broadcastEntries(const Comm& comm, const std::function<void(MatrixSink&)>& read,
                      MatrixSink& sink) {
  std::exception_ptr failure;
  if (comm.getRank() == 0) {
    try {
      Sender sender(comm, sink);
      read(sender);
    } catch (...) {
      failure = std::current_exception();
    }
    Announcement end;
    broadcastBytes(comm, &end);
  } else {
    failure = receive(comm, sink);
  }
  failTogether(comm, [&] {
    if (failure) std::rethrow_exception(failure);
  });
}

}  // namespace RBiCG::Details
