#include "pfsolve/problems/data/mapped.hpp"

#include <unistd.h>

#include <algorithm>
#include <utility>

#include "problems/data/columns.hpp"
#include "problems/data/memory_limit.hpp"
#include "problems/data/row_builder.hpp"
#include "problems/readers/mapped_file.hpp"
#include "problems/readers/shards.hpp"
#include "solver/support/parallel.hpp"

namespace pfsolve {
namespace {

/// Says how the solver should treat rows that may be on the disk.
RowMatrix with_disk_hints(const RowMatrix& rows, const std::filesystem::path& path) {
  constexpr std::int64_t kRunBytes = 1 << 18;
  RowMatrix::Storage storage = rows.storage();
  if (rows.bytes() > 256 * kRunBytes)
    storage.run_length = std::max<Index>(kRunBytes * rows.rows() / rows.bytes(), 1);
  if (static_cast<double>(rows.bytes()) > memory_limit() / 8) {
    const std::filesystem::path beside = std::filesystem::absolute(path).parent_path();
    storage.scratch_folder = access(beside.c_str(), W_OK) == 0 ? beside : spill_folder();
  }
  return RowMatrix(storage);
}

/// The file keeps the numbering that it was converted with, which a model or a team may overrule.
void renumber(Dataset& data, int index_base, const std::string& name) {
  const Index shift = data.index_base - index_base;
  if (shift < 0) {
    data.features.for_each_entry(Rows::range(0, data.rows()), [&](Index, Index j, double value) {
      if (j == 0 && value != 0)
        throw DataError(name + ": it has an index 0, but features are numbered from 1");
    });
  }
  data.features = copy_rows(data.features, {.shift = shift, .width = 1});
  data.index_base = index_base;
}

void widen(Dataset& data, Index columns) {
  if (data.features.dense()) {
    data.features = copy_rows(data.features, {.width = columns});
    return;
  }
  RowMatrix::Storage storage = data.features.storage();
  storage.columns = columns;
  data.features = RowMatrix(storage);
}

void make_multilabel(Dataset& data) {
  LabelSets& sets = data.label_sets.emplace();
  for (double& label : data.labels) {
    sets.values.push_back(std::exchange(label, 0));
    sets.end_row();
  }
}

}  // namespace

Dataset read_dataset(const std::filesystem::path& path, const ReadOptions& options) {
  validate(options);
  const Team& team = options.team;
  const std::filesystem::path own = own_shard(path, team);
  const bool converted = MappedFile::is_one(own);
  if (!team.any(converted)) return read_libsvm(path, options);
  const bool sharded = is_sharded(path);
  Dataset data;
  if (converted) {
    data = MappedFile(own, resolve_threads(options.threads))
               .part(sharded ? 0 : team.rank(), sharded ? 1 : team.size());
    data.features = with_disk_hints(data.features, own);
  } else if (std::error_code error; std::filesystem::file_size(own, error) == 0) {
    data.features = join_chunks({}, 1, 0, 1);
  } else {
    throw DataError(own.string() + (error ? ": cannot read: " + error.message()
                                          : ": this shard is text, but others are converted"));
  }
  data.team = team;

  const int base = options.index_base.value_or(team.any(data.index_base == 0) ? 0 : 1);
  if (base != data.index_base) renumber(data, base, own);
  const auto columns = static_cast<Index>(team.max(static_cast<double>(data.features.columns())));
  if (columns > data.features.columns()) widen(data, columns);
  const bool lists = options.multilabel.value_or(team.any(data.label_sets.has_value()));
  if (lists && !data.label_sets) make_multilabel(data);
  if (!lists && data.label_sets)
    throw DataError(own.string() + ": it has lists of labels, but one label a row is needed");
  return data;
}

}  // namespace pfsolve
