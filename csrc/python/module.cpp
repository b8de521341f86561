// fasttag._kernels: unwraps arrays, lets go of the GIL and calls a kernel. Users' input is checked
// in Python before it comes here.
#include <pybind11/stl.h>

#include "../kernels.hpp"
#include "../transpose.hpp"
#include "network_calls.hpp"
#include "ngram_calls.hpp"
#include "training_calls.hpp"
#include "trellis_calls.hpp"
#include "views.hpp"

namespace fasttag::python {
namespace {

py::tuple viterbi(const Kernels& kernels, py::handle source, int threads) {
  const Lattice lattice = lattice_view(source);
  Array<Id> path(lattice.tokens());
  Array<double> scores(lattice.sentences);
  without_gil(kernels.viterbi, lattice, path.mutable_data(), scores.mutable_data(), threads);
  return py::make_tuple(path, scores);
}

py::tuple forward_backward(const Kernels& kernels, py::handle source, int threads) {
  const Lattice lattice = lattice_view(source);
  Array<float> marginals({lattice.tokens(), Index(lattice.labels)});
  Array<double> log_z(lattice.sentences);
  without_gil(kernels.forward_backward, lattice, marginals.mutable_data(), log_z.mutable_data(),
              threads);
  return py::make_tuple(log_z, marginals);
}

py::tuple crf_gradient(const Kernels& kernels, py::handle source, py::handle truth,
                       py::handle emissions, py::handle pairs, int threads) {
  const Lattice lattice = lattice_view(source);
  const Index n = lattice.labels, tokens = lattice.tokens();
  Array<double> losses(lattice.sentences), transitions({n, n});
  const Gradient gradient{losses.mutable_data(), data<float>(emissions, tokens * n),
                          transitions.mutable_data(), data<float>(pairs, tokens * n * n)};
  without_gil(kernels.crf_gradient, lattice, supervision_view(truth, tokens, lattice.sentences),
              gradient, threads);
  return py::make_tuple(losses, transitions);
}

void sum_rows(const Kernels& kernels, py::handle source, py::handle table, py::handle out,
              bool accumulate, int threads) {
  const Sparse items = sparse_view(source);
  const Index width = extent(table, 1);
  without_gil(kernels.sum_rows, items, data<float>(table), width, accumulate,
              data<float>(out, items.count * width), threads);
}

std::vector<const float*> vector_views(const py::list& arrays, Index size) {
  std::vector<const float*> views;
  for (const py::handle array : arrays) views.push_back(data<float>(array, size));
  return views;
}

Array<double> dot_products(const Kernels& kernels, const py::list& left, const py::list& right,
                           int threads) {
  const Index size = extent(left[0], 0);
  Array<double> out({left.size(), right.size()});
  without_gil(kernels.dot_products, vector_views(left, size), vector_views(right, size), size,
              out.mutable_data(), threads);
  return out;
}

void mix_vectors(const Kernels& kernels, const py::list& vectors,
                 const std::vector<double>& factors, py::handle out, int threads) {
  if (factors.size() != vectors.size()) throw py::value_error("expected one factor a vector");
  const Index size = extent(out, 0);
  without_gil(kernels.mix_vectors, vector_views(vectors, size), factors.data(), size,
              data<float>(out), threads);
}

py::tuple transposed(py::handle source, Index columns) {
  const Sparse items = sparse_view(source);
  const Index entries = items.starts[items.count] - items.starts[0];
  Array<Index> starts(columns + 1);
  Array<Id> ids(entries);
  const py::object values = items.values ? py::object(Array<float>(entries)) : py::none();
  without_gil(transpose, items, columns, starts.mutable_data(), ids.mutable_data(),
              data<float>(values));
  return py::make_tuple(starts, ids, values);
}

}  // namespace

PYBIND11_MODULE(_kernels, module) {
  py::class_<Kernels>(module, "Kernels")
      .def_readonly("name", &Kernels::name)
      .def_property_readonly(
          "address", [](const Kernels& own) { return reinterpret_cast<std::uintptr_t>(&own); })
      .def("viterbi", viterbi)
      .def("forward_backward", forward_backward)
      .def("crf_gradient", crf_gradient)
      .def("best_paths", best_paths)
      .def("trellis_marginals", trellis_marginals)
      .def("viterbi2", viterbi2)
      .def("sum_rows", sum_rows)
      .def("adagrad", adagrad)
      .def("sparse_adagrad", sparse_adagrad)
      .def("matrix_product", matrix_product)
      .def("network_gradient", network_gradient)
      .def("network_pass", network_pass)
      .def("candidates", candidates)
      .def("margin", margin)
      .def("dot_products", dot_products)
      .def("mix_vectors", mix_vectors);
  using Flag = std::atomic<bool>;
  py::class_<Flag>(module, "Cancellation")
      .def(py::init([] { return std::make_unique<Flag>(false); }))
      .def("watch", [](const Flag& flag) { watch().cancelled = &flag; })
      .def("cancel", [](Flag& flag) { flag = true; });
  module.def("check_interrupt", check_interrupt);
  bind_ngrams(module);
  module.def("usable_kernels", usable_kernels, py::return_value_policy::reference);
  module.def("transposed", transposed);
}

}  // namespace fasttag::python
