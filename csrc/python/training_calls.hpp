// The bindings of the stochastic trainers.
#pragma once

#include "../kernels.hpp"
#include "views.hpp"

namespace fasttag::python {

inline double adagrad(const Kernels& kernels, py::handle source, py::handle weights,
                      py::handle squares, py::handle order, float first_rate, float last_rate,
                      float dropout, float tolerance, std::uint64_t seed, py::handle costs) {
  const Index rows = extent(weights.attr("states"), 0), n = extent(weights.attr("states"), 1);
  const Index pair_rows = extent(weights.attr("pairs"), 0);
  const AdaGradState state{int(n),
                           data<float>(weights.attr("states")),
                           data<float>(squares.attr("states"), rows),
                           data<double>(weights.attr("transitions"), n * n),
                           data<double>(squares.attr("transitions"), n),
                           data<float>(weights.attr("pairs"), pair_rows * n * n),
                           data<float>(squares.attr("pairs"), pair_rows)};
  const AdaGradPass pass{
      data<Index>(order),       extent(order, 0), first_rate, last_rate, dropout, tolerance, seed,
      data<float>(costs, n * n)};
  return without_gil(kernels.adagrad, training_view(source), state, pass);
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
