#include "solver/feasibility/conflict.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <bit>

#include "solver/feasibility/cut_program.hpp"

namespace pfsolve {
namespace {

class ConflictSearch {
 public:
  using Group = std::vector<Index>;

  explicit ConflictSearch(const Composite& composite)
      : composite_(composite), parts_(composite.parts()) {
    parts_.constraints.clear();
    if (composite.penalty().norm == 0) return;
    // Of a norm that has a price, only the signs constrain.
    drop_core(parts_);
    parts_.lower = parts_.lower.size() > 0 ? parts_.lower.cwiseMax(composite.simple().lower)
                                           : composite.simple().lower;
    parts_.upper = parts_.upper.size() > 0 ? parts_.upper.cwiseMin(composite.simple().upper)
                                           : composite.simple().upper;
  }

  /// Leaves out ever smaller runs of constraints, while the rest still conflict (Chinneck and
  /// Dravnieks, 1991).
  void filter(Group& group) {
    for (std::size_t run = std::bit_floor(group.size()); run > 0; run /= 2) {
      for (std::size_t first = 0; first < group.size() && may_go_on();) {
        Group rest(group.begin(), group.begin() + static_cast<Index>(first));
        for (std::size_t k = first + run; k < group.size(); ++k) rest.push_back(group[k]);
        if (conflicts(rest)) {
          group = rest;
        } else {
          first += run;
        }
      }
    }
  }

  /// Tries every smaller group, the smallest first, as far as that is affordable.
  void undercut(Group& group) {
    const Index all = std::ssize(composite_.parts().constraints);
    double groups = 1;
    for (Index size = 1; size < std::ssize(group); ++size) {
      groups *= static_cast<double>(all - size + 1) / static_cast<double>(size);
      if (!may_go_on(groups)) return;
      std::vector<bool> chosen(all);
      std::fill_n(chosen.begin(), size, true);
      do {
        Group own;
        for (Index i = 0; i < all; ++i) {
          if (chosen[i]) own.push_back(i);
        }
        if (!conflicts(own)) continue;
        group = own;
        return;
      } while (std::prev_permutation(chosen.begin(), chosen.end()));
    }
  }

  /// What else the group needs to conflict.
  std::vector<std::string_view> accomplices(const Group& group) {
    std::vector<std::string_view> names;
    const auto try_without = [&](std::string_view name, const auto& drop) {
      const SetParts before = parts_;
      drop(parts_);
      if (conflicts(group)) return;
      parts_ = before;
      names.push_back(name);
    };
    try_without("the set", drop_core);
    try_without("the bounds", [](SetParts& parts) { parts.lower = parts.upper = {}; });
    return names;
  }

  bool conflicts(const Group& group) {
    SetParts parts = parts_;
    for (const Index i : group) parts.constraints.push_back(composite_.parts().constraints[i]);
    const Composite own(composite_.size(), parts);
    work_ += program_work() + static_cast<double>(own.rows().entries());
    return own.rows().count() > 0 && CutProgram(own).find_point() == CutProgram::Verdict::empty;
  }

 private:
  static void drop_core(SetParts& parts) {
    parts.core = nullptr;
    parts.chain.reset();
  }
  double program_work() const {
    constexpr double kSetUp = 500;  // in entries
    return kSetUp + static_cast<double>(composite_.size());
  }
  bool may_go_on(double programs = 0) const {
    constexpr double kMostWork = 3e6;  // a few seconds
    return work_ + programs * program_work() < kMostWork;
  }

  const Composite& composite_;
  SetParts parts_;  // without the constraints
  double work_ = 0;
};

}  // namespace

std::string describe_conflict(const Composite& composite, const Vector& prices) {
  constexpr std::size_t kMostNamed = 20;
  const std::vector<LinearConstraint>& constraints = composite.parts().constraints;
  ConflictSearch search(composite);
  ConflictSearch::Group group;
  for (Index i = 0; i < std::ssize(constraints); ++i) {
    if (prices[i] != 0) group.push_back(i);
  }
  search.filter(group);
  search.undercut(group);
  std::vector<std::string> names;
  for (const Index i : group) {
    std::string name = constraints[i].text.empty() ? fmt::format("constraint {}", i)
                                                   : fmt::format("'{}'", constraints[i].text);
    if (names.empty() || names.back() != name) names.push_back(std::move(name));
  }
  if (const std::size_t count = names.size(); count > kMostNamed) {
    names.resize(kMostNamed);
    names.push_back(fmt::format("{} more", count - kMostNamed));
  }
  for (const std::string_view name : search.accomplices(group)) names.emplace_back(name);
  if (names.size() < 2)
    return fmt::format("the constraints conflict: no weights meet {}", fmt::join(names, ""));
  return fmt::format(
      "the constraints conflict: no weights meet {} and {} at once; change one of them",
      fmt::join(names.begin(), names.end() - 1, ", "), names.back());
}

}  // namespace pfsolve
