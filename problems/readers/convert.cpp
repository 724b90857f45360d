#include <algorithm>
#include <bit>
#include <utility>

#include "pfsolve/problems/data/atomic_file.hpp"
#include "problems/io/pending_file.hpp"
#include "problems/readers/block_spill.hpp"
#include "problems/readers/mapped_format.hpp"
#include "problems/readers/text_scan.hpp"
#include "solver/support/require.hpp"

namespace pfsolve {
namespace {

static_assert(std::endian::native == std::endian::little);

/// Writes numbers, and at the end the checksum of each block of them.
class CheckedWriter {
 public:
  explicit CheckedWriter(const std::filesystem::path& path) : file_(path), block_(kCheckedBlock) {}

  /// A value never straddles two blocks, since arrays are aligned.
  template <class Value>
  void put(const Value& value) {
    std::memcpy(&block_[used_], &value, sizeof value);
    used_ += sizeof value;
    if (used_ == block_.size()) flush();
  }

  void end_array() {
    while (used_ % 64 != 0) put('\0');
  }

  void commit() {
    if (used_ > 0) flush();
    file_.write({reinterpret_cast<const char*>(checksums_.data()), 4 * checksums_.size()});
    file_.commit();
  }

 private:
  void flush() {
    checksums_.push_back(checksum(block_.data(), used_));
    file_.write({block_.data(), std::exchange(used_, 0)});
  }

  PendingFile file_;
  std::vector<char> block_;
  std::size_t used_ = 0;
  std::vector<std::uint32_t> checksums_;
};

/// Writes the running totals of the offsets that offsets_of(labels, rows) gives for each block.
template <class OffsetsOf>
void write_offsets(const BlockSpill& spill, CheckedWriter& out, const OffsetsOf& offsets_of) {
  std::int64_t before = 0;
  out.put(before);
  spill.for_each([&](const LabelSets& labels, const RowMatrix& rows) {
    const std::int64_t* offsets = offsets_of(labels, rows);
    for (Index i = 1; i <= rows.rows(); ++i) out.put(before + offsets[i]);
    before += offsets[rows.rows()];
  });
  out.end_array();
}

template <class Value>
void write_values(const BlockSpill& spill, const MappedHeader& header, CheckedWriter& out) {
  const bool dense = header.index_bytes == 0;
  spill.for_each([&](const LabelSets&, const RowMatrix& rows) {
    for (Index i = 0; i < rows.rows(); ++i) {
      Index next = header.index_base;
      rows.for_each_entry(Rows::range(i, 1), [&](Index, Index j, double value) {
        for (; dense && next < j; ++next) out.put(Value{0});
        out.put(static_cast<Value>(value));
        ++next;
      });
      for (; dense && next < header.columns + header.index_base; ++next) out.put(Value{0});
    }
  });
  out.end_array();
}

template <class Column>
void write_indices(const BlockSpill& spill, const MappedHeader& header, CheckedWriter& out) {
  spill.for_each([&](const LabelSets&, const RowMatrix& rows) {
    rows.for_each_entry(Rows::range(0, rows.rows()), [&](Index, Index j, double) {
      out.put(static_cast<Column>(j - header.index_base));
    });
  });
  out.end_array();
}

MappedHeader scan_into(BlockSpill& spill, TextScan scan) {
  constexpr std::size_t kBlocksAtOnce = 32;
  MappedHeader header;
  for (auto blocks = scan.next(kBlocksAtOnce); !blocks.empty(); blocks = scan.next(kBlocksAtOnce)) {
    for (const ParsedBlock& block : blocks) {
      spill.add(block);
      header.entries += block.rows.entries();
      header.labels += std::ssize(block.labels.values);
      header.value_bytes =
          std::max<std::uint32_t>(header.value_bytes, value_bytes(block.rows.storage().values));
    }
  }
  const TextScan::Layout layout = scan.conclude();
  kMappedMagic.copy(header.magic.data(), header.magic.size());
  header.index_base = layout.index_base;
  header.rows = scan.rows();
  header.columns = layout.columns;
  header.multilabel = layout.multilabel ? 1 : 0;
  if (header.value_bytes > 0 && is_dense_enough(header.rows, header.columns, header.entries)) {
    header.entries = header.rows * header.columns;
  } else {
    header.index_bytes = index_bytes(header.columns);
  }
  header.own_checksum = header.expected_checksum();
  return header;
}

}  // namespace

void convert_text(const std::filesystem::path& text, const TextFormat& format,
                  const std::filesystem::path& out, const ReadOptions& options) {
  validate(options);
  require(options.team.size() == 1, "converting is the work of one process");
  check_writable(out);
  const Destination destination(out);
  BlockSpill spill(destination.is_stream() ? spill_folder() : destination.file().parent_path());
  const MappedHeader header = scan_into(spill, TextScan(text, format, options));

  CheckedWriter writer(out);
  writer.put(header);
  if (header.multilabel != 0)
    write_offsets(spill, writer,
                  [](const LabelSets& labels, const RowMatrix&) { return labels.offsets.data(); });
  spill.for_each([&](const LabelSets& labels, const RowMatrix&) {
    for (const double label : labels.values) writer.put(label);
  });
  writer.end_array();
  if (header.index_bytes != 0)
    write_offsets(spill, writer,
                  [](const LabelSets&, const RowMatrix& rows) { return rows.storage().offsets; });
  if (header.value_bytes == 8) write_values<double>(spill, header, writer);
  if (header.value_bytes == 4) write_values<float>(spill, header, writer);
  if (header.index_bytes == 4) write_indices<std::uint32_t>(spill, header, writer);
  if (header.index_bytes == 2) write_indices<std::uint16_t>(spill, header, writer);
  writer.commit();
}

}  // namespace pfsolve
