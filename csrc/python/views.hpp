// Views of the NumPy arrays inside the package's own records. Nothing is converted or copied: an
// array of another type or size is a fault in the caller, and raises.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>

#include <string>
#include <utility>

#include "../interrupt.hpp"
#include "../sparse_crf.hpp"
#include "../types.hpp"

namespace fasttag::python {

namespace py = pybind11;

template <class T>
using Array = py::array_t<T, py::array::c_style>;

constexpr Index kAnySize = -1;

inline void raise_signals() {
  const py::gil_scoped_acquire held;
  if (PyErr_CheckSignals()) throw py::error_already_set();
}

// Ctrl-C stops the kernel. A worker thread gets no signals, and watches its flag instead.
template <class Kernel, class... Arguments>
auto without_gil(Kernel kernel, Arguments... arguments) {
  struct Polling {
    void (*const earlier)() = std::exchange(watch().poll,
                                            watch().cancelled ? nullptr : raise_signals);
    ~Polling() { watch().poll = earlier; }
  } const polling;
  const py::gil_scoped_release released;
  return kernel(arguments...);
}

// Null for None. The pointer lives as long as the array.
template <class T>
T* data(py::handle array, Index size = kAnySize) {
  if (array.is_none()) return nullptr;
  if (!Array<T>::check_(array)) {
    throw py::type_error("expected a contiguous array of " +
                         std::string(py::str(py::dtype::of<T>())));
  }
  const auto typed = py::reinterpret_borrow<Array<T>>(array);
  if (size != kAnySize && typed.size() != size) {
    throw py::value_error("found an array of " + std::to_string(typed.size()) +
                          " values, expected " + std::to_string(size));
  }
  return const_cast<T*>(typed.data());
}

inline Index extent(py::handle array, int axis) { return array.cast<py::array>().shape(axis); }

// From fasttag.helpers.sparse.Sparse, or None.
inline Sparse sparse_view(py::handle source, Index count = kAnySize) {
  if (source.is_none()) return {};
  Sparse view;
  view.count = count == kAnySize ? extent(source.attr("starts"), 0) - 1 : count;
  view.starts = data<Index>(source.attr("starts"), view.count + 1);
  view.ids = data<Id>(source.attr("ids"));
  view.values = data<float>(source.attr("values"));
  return view;
}

inline SparseScorer scorer_view(py::handle rows, py::handle parts, Index units) {
  const Sparse of_labels = sparse_view(parts);
  return {int(of_labels.count - 1), int(units), sparse_view(rows), of_labels};
}

// From fasttag.lattice.dense.DenseLattice.
inline Lattice lattice_view(py::handle source) {
  const py::object emissions = source.attr("emissions"), offsets = source.attr("offsets");
  Lattice view;
  const Index n = view.labels = int(extent(emissions, 1));
  view.sentences = extent(offsets, 0) - 1;
  view.offsets = data<Index>(offsets);
  if (Array<double>::check_(emissions)) {
    view.wide_emissions = data<double>(emissions, view.tokens() * n);
  } else {
    view.emissions = data<float>(emissions, view.tokens() * n);
  }
  view.transitions = data<double>(source.attr("transitions"), n * n);
  view.start = data<double>(source.attr("start"), n);
  view.end = data<double>(source.attr("end"), n);
  view.pair_features = sparse_view(source.attr("pair_features"), view.tokens());
  view.pair_weights = data<float>(source.attr("pair_weights"));
  return view;
}

// From a record with these three fields, or None.
inline Supervision supervision_view(py::handle source, Index tokens, Index sentences) {
  if (source.is_none()) return {};
  return {data<Id>(source.attr("gold"), tokens), data<bool>(source.attr("label_sets")),
          data<float>(source.attr("weights"), sentences)};
}

// From fasttag.optim.problem.TrainingSet.
inline TrainingSet training_view(py::handle source) {
  TrainingSet view;
  view.sentences = extent(source.attr("offsets"), 0) - 1;
  view.offsets = data<Index>(source.attr("offsets"));
  const Index tokens = view.offsets[view.sentences];
  static_cast<Supervision&>(view) = supervision_view(source, tokens, view.sentences);
  view.features = sparse_view(source.attr("features"), tokens);
  view.pair_features = sparse_view(source.attr("pair_features"), tokens);
  return view;
}

}  // namespace fasttag::python
