// The bindings that train a CRF with a hidden layer.
#pragma once

#include "../kernels.hpp"
#include "training_calls.hpp"
#include "views.hpp"

namespace fasttag::python {

inline Array<float> matrix_product(const Kernels& kernels, py::handle left, py::handle right) {
  const Index rows = extent(left, 0), depth = extent(left, 1), width = extent(right, 1);
  Array<float> out({rows, width});
  without_gil(kernels.matrix_product, Matrix{data<float>(left), rows, depth, depth},
              data<float>(right, depth * width), width, false, out.mutable_data());
  return out;
}

// From fasttag.optim.network.Network.
inline Network network_view(py::handle source) {
  const py::object weights = source.attr("weights"), vectors = source.attr("vectors");
  Network net;
  net.labels = extent(weights.attr("transitions"), 0);
  net.code = extent(weights.attr("states"), 1) - net.labels;
  net.hidden = source.attr("hidden").cast<Index>();
  net.dimensions = extent(vectors, 1);
  net.embeddings = data<float>(weights.attr("states"));
  net.layers = data<float>(weights.attr("pairs"), net.layer_size());
  net.transitions = data<double>(weights.attr("transitions"), net.labels * net.labels);
  net.vectors = data<float>(vectors);
  return net;
}

inline NetworkSet network_set_view(py::handle source, const float* rarities) {
  const TrainingSet set = training_view(source);
  return {set, data<Id>(source.attr("vector_ids"), set.offsets[set.sentences]), rarities};
}

inline py::tuple network_gradient(const Kernels& kernels, py::handle source, py::handle network) {
  const NetworkSet set = network_set_view(source, nullptr);
  const Network net = network_view(network);
  Array<float> sums({set.offsets[set.sentences], net.width()});
  Array<float> layers(net.layer_size()), transitions({net.labels, net.labels});
  const NetworkGradient out{sums.mutable_data(), layers.mutable_data(), transitions.mutable_data()};
  const double loss = without_gil(kernels.network_gradient, set, net, out);
  return py::make_tuple(loss, sums, layers, transitions);
}

// `memory` and `rates` are fasttag.optim.network's Memory and Rates.
inline double network_pass(const Kernels& kernels, py::handle source, py::handle network,
                           py::handle memory, py::handle rarities, py::handle pass,
                           py::handle rates) {
  const Network net = network_view(network);
  const Index features = extent(network.attr("weights").attr("states"), 0);
  const Index dense = net.layer_size() + net.labels * net.labels;
  const NetworkMemory remembered{data<float>(memory.attr("embedding_squares"), 2 * features),
                                 data<float>(memory.attr("means"), dense),
                                 data<float>(memory.attr("squares"), dense),
                                 data<Index>(memory.attr("steps"), 1)};
  const auto number = [&](const char* name) { return rates.attr(name).cast<float>(); };
  const NetworkRates chosen{number("embeddings"),
                            number("direct"),
                            number("layers"),
                            number("transitions"),
                            number("code_dropout"),
                            number("vector_dropout"),
                            rates.attr("tokens_per_step").cast<Index>()};
  return without_gil(kernels.network_pass,
                     network_set_view(source, data<float>(rarities, features)), net, remembered,
                     pass_view(pass, net.labels), chosen);
}

}  // namespace fasttag::python
