#include "host/io/arrays/array_writer.hpp"

#include <algorithm>
#include <numeric>

#include "host/core/views.hpp"
#include "host/io/arrays/elements.hpp"
#include "host/io/arrays/formats.hpp"

namespace pdd::io {
namespace {

using detail::misuse;

constexpr Index largest_mat5_bytes = 2'000'000'000;

std::string checked_extension(const std::filesystem::path& path) {
  std::string extension = extension_of(path);
  const std::vector<std::string> known{".npz", ".mat", ".h5", ".hdf5", ".npy"};
  if (std::ranges::find(known, extension) == known.end()) {
    misuse("cannot write ", path.string(), ": its name must end in one of ", detail::join(known));
  }
  return extension;
}

// MATLAB's arrays are column-major, have two axes or more, and have the batch last.
View in_matlab_order(const View& view, bool batched) {
  std::vector<int> axes(static_cast<std::size_t>(view.shape.rank()));
  std::iota(axes.begin(), axes.end(), 0);
  std::reverse(axes.begin() + (batched ? 1 : 0), axes.end());
  while (axes.size() < 2) axes.push_back(StoredArray::new_axis);
  return permuted(view, axes);
}

}  // namespace

void BufferedSink::write(const std::string& name, const Shape& whole, Index first, const Array& part) {
  if (part.shape() == whole) {
    arrays[name] = part;
    return;
  }
  if (first == 0) arrays[name] = Array(part.type(), whole);
  const Index offset = first * row_major(whole)[0] * element_bytes(part.type());
  const std::string_view bytes = bytes_of(part);
  bytes.copy(static_cast<char*>(arrays.at(name).mutable_view().data) + offset, bytes.size());
}

ArrayWriter::ArrayWriter(const std::filesystem::path& path, Index instances, bool mat73)
    : extension_(checked_extension(path)), file_(path), instances_(instances), mat73_(mat73) {}

ArrayWriter::~ArrayWriter() = default;

void ArrayWriter::append(const std::map<std::string, View>& chunk) {
  if (chunk.empty()) return;
  if (extension_ == ".npy" && chunk.size() > 1) {
    misuse("cannot write ", file_.path().string(), ": a .npy file holds one array, not ", chunk.size(),
           ". Use .npz");
  }
  const Index count = chunk.begin()->second.shape[0];
  std::map<std::string, std::pair<ElementType, Shape>> layout;
  Index bytes = 0;
  for (const auto& [name, view] : chunk) {
    if (view.shape[0] != count || written_ + count > instances_)
      throw std::logic_error(name + " has too many instances");
    const Shape whole = with_first_axis(view.shape, instances_);
    layout[name] = {view.type, whole};
    bytes += whole.size() * element_bytes(view.type);
  }
  if (!sink_) {
    layout_ = layout;
    open_sink(bytes);
  }
  if (layout != layout_) throw std::logic_error("the chunks of " + file_.path().string() + " differ");

  for (const auto& [name, view] : chunk) {
    const Array part = packed(extension_ == ".mat" ? in_matlab_order(view, true) : view);
    sink_->write(name, with_first_axis(part.shape(), instances_), written_, part);
  }
  written_ += count;
}

void ArrayWriter::put(const std::string& name, const View& array) {
  if (extension_ != ".npy" && !layout_.contains(name))
    arrays_[name] = packed(extension_ == ".mat" ? in_matlab_order(array, false) : array);
}

void ArrayWriter::put_text(const std::string& name, const std::string& text) {
  if (!layout_.contains(name)) texts_[name] = text;
}

void ArrayWriter::commit() {
  if (sink_ && written_ != instances_) throw std::logic_error(file_.path().string() + " lacks instances");
  if (!sink_ && extension_ == ".npy") throw std::logic_error(file_.path().string() + " lacks its array");
  if (!sink_) open_sink(0);
  for (const auto& [name, array] : arrays_) sink_->write(name, array.shape(), 0, array);
  for (const auto& [name, text] : texts_) sink_->write_text(name, text);
  sink_->finish();
  file_.commit();
}

// h5py takes only the names r and i for the parts, and Octave only real and imag.
std::string ArrayWriter::caveat() const {
  const auto is_complex = [](const auto& array) { return detail::is_complex(array.second.first); };
  if ((extension_ != ".h5" && extension_ != ".hdf5") || std::ranges::none_of(layout_, is_complex)) return {};
  return detail::message("Octave's load reads the complex arrays of ", file_.path().string(),
                         " as zeros. For Octave and MATLAB, write a .mat file");
}

void ArrayWriter::open_sink(Index bytes) {
  for (const auto& [name, array] : arrays_) bytes += std::ssize(bytes_of(array));
  if (extension_ == ".npy") {
    sink_ = npy_sink(file_);
  } else if (extension_ == ".npz") {
    sink_ = npz_sink(file_);
  } else if (extension_ == ".mat" && !mat73_ && bytes <= largest_mat5_bytes) {
    sink_ = mat5_sink(file_);
  } else {
    sink_ = hdf5_sink(file_, extension_ == ".mat");
  }
}

}  // namespace pdd::io
