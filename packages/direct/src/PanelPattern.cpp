#include "PanelPattern.hpp"

#include <numeric>
#include <set>
#include <utility>

namespace RBiCG::Details {
namespace {

constexpr int kInTop = -1, kLikeParent = -2;

struct PanelTree {
  explicit PanelTree(const PanelPattern& pattern) {
    // A panel takes about as long as this many of its entries.
    constexpr double kForEachPanel = 200;
    const int size = pattern.numPanels();
    for (int s = 0; s < size; ++s) panelOfRow.resize(pattern.firstColumns[s + 1], s);
    // A last node stands for the parent of the roots.
    work.resize(size + 1);
    Pattern toParents;
    for (int s = 0; s < size; ++s) {
      const int width = pattern.widthOf(s), height = pattern.heightOf(s);
      toParents.columns.push_back(width < height ? panelOfRow[pattern.rowsOf(s)[width]] : size);
      toParents.endRow();
      work[s] += kForEachPanel + static_cast<double>(width) * height;
      work[toParents.columns.back()] += work[s];
    }
    children = transposedPattern(toParents, size + 1, [](int, int) {});
    parents = std::move(toParents.columns);
  }

  std::vector<int> panelOfRow, parents;
  Pattern children;
  std::vector<double> work;  // Of each subtree.
};

// Moves the root of the largest subtree into the top for as long as that can help. Returns the
// task of each subtree's root, and of all other panels kInTop or kLikeParent.
std::vector<int> dealSubtrees(const PanelTree& tree, int numTasks) {
  // Less is not worth a new deal, nor the threads.
  constexpr double kNoticeable = 0.95;
  const int size = static_cast<int>(tree.parents.size());
  const double whole = tree.work[size];
  std::vector<int> best(size, kInTop), tasks(size + 1, kLikeParent);
  std::set<std::pair<double, int>, std::greater<>> subtrees{{whole, size}};
  for (double rest = whole, least = whole;
       !subtrees.empty() && whole - rest + rest / numTasks < kNoticeable * least;) {
    const auto [largest, root] = *subtrees.begin();
    if (whole - rest + largest < kNoticeable * least) {
      std::vector<double> loads(numTasks);
      for (const auto& [work, panel] : subtrees) {
        tasks[panel] =
            static_cast<int>(std::min_element(loads.begin(), loads.end()) - loads.begin());
        loads[tasks[panel]] += work;
      }
      const double time = whole - rest + *std::max_element(loads.begin(), loads.end());
      if (time < least) {
        least = time;
        best.assign(tasks.begin(), tasks.end() - 1);
      }
    }
    subtrees.erase(subtrees.begin());
    tasks[root] = kInTop;
    rest -= largest;
    for (int e = tree.children.starts[root]; e < tree.children.starts[root + 1]; ++e)
      rest += subtrees.emplace(tree.work[tree.children.columns[e]], tree.children.columns[e])
                  .first->first;
  }
  return best;
}

}  // namespace

PanelSchedule::PanelSchedule(const PanelPattern& pattern, int numTasks)
    : top(identityPermutation(pattern.numPanels())) {
  for (const int s : top) numOwnRows.push_back(pattern.heightOf(s));
  if (numTasks == 1) return;
  const PanelTree tree(pattern);
  std::vector<int> tasks = dealSubtrees(tree, numTasks);
  for (int s = pattern.numPanels() - 1; s >= 0; --s) {
    if (tasks[s] == kLikeParent) tasks[s] = tasks[tree.parents[s]];
  }

  PanelSchedule shared;
  shared.ofTask.resize(numTasks);
  for (int s = 0; s < pattern.numPanels(); ++s) {
    const auto isOf = [&](int task) {
      return [&, task](int row) { return tasks[tree.panelOfRow[row]] == task; };
    };
    const int *rows = pattern.rowsOf(s), *end = rows + pattern.heightOf(s);
    const int* firstShared = std::find_if_not(rows, end, isOf(tasks[s]));
    // A library may leave out rows that are zero, and then this is no elimination tree.
    if (!std::all_of(firstShared, end, isOf(kInTop))) return;
    shared.numOwnRows.push_back(static_cast<int>(firstShared - rows));
    (tasks[s] == kInTop ? shared.top : shared.ofTask[tasks[s]]).push_back(s);
    if (tasks[s] == kInTop)
      shared.topRows.insert(shared.topRows.end(), rows, rows + pattern.widthOf(s));
  }
  shared.placeInTop = positionsIn(shared.topRows, pattern.firstColumns.back());
  if (shared.top.size() < top.size()) *this = std::move(shared);
}

}  // namespace RBiCG::Details
