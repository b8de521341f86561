// The bindings of the kernels that work on a trellis.
#pragma once

#include "../kernels.hpp"
#include "views.hpp"

namespace fasttag::python {

// From fasttag.lattice.trellis.Trellis.
inline Trellis trellis_view(py::handle source) {
  Trellis view;
  const Index n = view.labels = source.attr("labels").cast<int>(), m = n + 1;
  view.order = source.attr("order").cast<int>();
  view.sentences = extent(source.attr("offsets"), 0) - 1;
  view.offsets = data<Index>(source.attr("offsets"));
  const Index tokens = view.tokens();
  view.candidates = sparse_view(source.attr("candidates"));
  view.lists = data<Id>(source.attr("lists"), tokens);
  view.emissions = data<float>(source.attr("emissions"), tokens * n);
  view.contexts = data<Id>(source.attr("contexts"), m * m);
  view.rows = data<float>(source.attr("rows"));
  view.penalties = data<float>(source.attr("penalties"), m * m);
  view.pair_features = sparse_view(source.attr("pair_features"), tokens);
  view.pair_weights = data<float>(source.attr("pair_weights"));
  if (const py::object local = source.attr("local"); !local.is_none()) {
    view.local_scores = data<float>(local.attr("scores"), tokens * n);
    view.history = {sparse_view(local.attr("features"), tokens),
                    sparse_view(local.attr("histories")), data<float>(local.attr("weights"))};
  }
  return view;
}

inline py::tuple best_paths(const Kernels& kernels, py::handle source, Index count, Index width,
                            double fraction, double threshold, int threads) {
  const Trellis trellis = trellis_view(source);
  Array<Id> paths({count, trellis.tokens()});
  Array<double> scores({trellis.sentences, count});
  without_gil(kernels.best_paths, trellis, Beam{width, fraction, threshold}, count,
              paths.mutable_data(), scores.mutable_data(), threads);
  return py::make_tuple(paths, scores);
}

// `source` is a fasttag.lattice.pruned.Scorer.
inline py::tuple candidates(const Kernels& kernels, py::handle source, py::handle tokens,
                            py::handle allowed, int most, float gap) {
  const SparseScorer scorer =
      scorer_view(source.attr("rows"), source.attr("parts"), source.attr("units").cast<Index>());
  const Sparse features = sparse_view(tokens);
  Array<Index> starts(features.count + 1);
  Array<Id> labels(features.count * most);
  Array<float> scores(features.count * most);
  without_gil(kernels.candidates, scorer, features,
              data<bool>(allowed, features.count * scorer.labels), Pruning{most, gap},
              starts.mutable_data(), labels.mutable_data(), scores.mutable_data());
  const py::slice used(0, starts.at(features.count), 1);
  return py::make_tuple(starts, py::object(labels[used]), py::object(scores[used]));
}

inline py::tuple viterbi2(const Kernels& kernels, py::handle source, int threads) {
  const Trellis trellis = trellis_view(source);
  Array<Id> path(trellis.tokens());
  Array<double> scores(trellis.sentences);
  without_gil(kernels.viterbi2, trellis, path.mutable_data(), scores.mutable_data(), threads);
  return py::make_tuple(path, scores);
}

inline py::tuple trellis_marginals(const Kernels& kernels, py::handle source, int threads) {
  const Trellis trellis = trellis_view(source);
  Array<float> marginals({trellis.tokens(), Index(trellis.labels)});
  Array<double> log_z(trellis.sentences);
  without_gil(kernels.trellis_marginals, trellis, marginals.mutable_data(), log_z.mutable_data(),
              threads);
  return py::make_tuple(log_z, marginals);
}

}  // namespace fasttag::python
