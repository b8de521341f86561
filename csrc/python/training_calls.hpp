// The bindings of the stochastic trainers.
#pragma once

#include "../kernels.hpp"
#include "views.hpp"

namespace fasttag::python {

// From fasttag.optim.adagrad.Pass.
inline AdaGradPass pass_view(py::handle source, Index labels) {
  const auto number = [&](const char* name) { return source.attr(name).cast<float>(); };
  return {data<Index>(source.attr("order")),
          extent(source.attr("order"), 0),
          number("first_rate"),
          number("last_rate"),
          number("dropout"),
          number("tolerance"),
          source.attr("seed").cast<std::uint64_t>(),
          data<float>(source.attr("costs"), labels * labels)};
}

inline double adagrad(const Kernels& kernels, py::handle source, py::handle weights,
                      py::handle squares, py::handle pass) {
  const Index rows = extent(weights.attr("states"), 0), n = extent(weights.attr("states"), 1);
  const Index pair_rows = extent(weights.attr("pairs"), 0);
  const AdaGradState state{int(n),
                           data<float>(weights.attr("states")),
                           data<float>(squares.attr("states"), rows),
                           data<double>(weights.attr("transitions"), n * n),
                           data<double>(squares.attr("transitions"), n),
                           data<float>(weights.attr("pairs"), pair_rows * n * n),
                           data<float>(squares.attr("pairs"), pair_rows)};
  return without_gil(kernels.adagrad, training_view(source), state, pass_view(pass, n));
}

// `layout` is a fasttag.optim.sparse.Layout.
inline double sparse_adagrad(const Kernels& kernels, py::handle source, py::handle layout,
                             py::handle weights, py::handle squares, py::handle pass, int most,
                             float gap) {
  SparseScorer scorer = scorer_view(layout.attr("rows"), layout.attr("parts"),
                                    extent(weights.attr("transitions"), 0));
  const Index cells = Index(scorer.units) * scorer.units, heads = extent(weights.attr("pairs"), 1);
  const Index triples = extent(weights.attr("pairs"), 0) * heads;
  float* values = data<float>(weights.attr("states"), scorer.rows.starts[scorer.rows.count]);
  scorer.rows.values = values;
  const SparseCrfState state{scorer,
                             {most, gap},
                             values,
                             data<float>(squares.attr("states"), scorer.rows.count),
                             data<double>(weights.attr("transitions"), cells),
                             data<double>(squares.attr("transitions"), cells),
                             int(heads),
                             data<Id>(layout.attr("heads"), scorer.labels + 1),
                             data<Id>(layout.attr("histories"), heads * heads),
                             data<float>(weights.attr("pairs"), triples),
                             data<float>(squares.attr("pairs"), triples)};
  return without_gil(kernels.sparse_adagrad, training_view(source), state,
                     pass_view(pass, scorer.labels));
}

// From fasttag.optim.margin's _State and Rule.
inline py::tuple margin(const Kernels& kernels, py::handle source, py::handle arrays,
                        py::handle rule, py::handle order, double clock, bool learn_transitions) {
  const TrainingSet set = training_view(source);
  const Index size = extent(arrays.attr("weights"), 0), n = arrays.attr("labels").cast<int>();
  const MarginState state{int(n),
                          arrays.attr("pairs_at").cast<Index>(),
                          size - n * n,
                          data<float>(arrays.attr("weights")),
                          data<bool>(arrays.attr("active"), size),
                          data<float>(arrays.attr("timed_sums"), size),
                          data<float>(arrays.attr("variances"), size),
                          data<float>(arrays.attr("budgets"), set.sentences)};
  const MarginPass pass{data<Index>(order),
                        extent(order, 0),
                        clock,
                        learn_transitions,
                        rule.attr("fixed_step").cast<bool>(),
                        rule.attr("error_power").cast<double>(),
                        rule.attr("damping").cast<double>(),
                        rule.attr("largest_step").cast<double>()};
  Array<Id> errors(pass.count);
  Array<float> violations(pass.count);
  without_gil(kernels.margin, set, state, pass, errors.mutable_data(), violations.mutable_data());
  return py::make_tuple(errors, violations);
}

}  // namespace fasttag::python
