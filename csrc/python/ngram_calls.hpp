// The bindings of the n-gram model and of the searches under it.
#pragma once

#include <pybind11/stl.h>

#include "../word_graph.hpp"
#include "views.hpp"

namespace fasttag::python {

inline Ngrams new_ngrams(Id words, py::handle parents, py::handle last_words, py::handle scores,
                         py::handle backoffs, Id start_word, Id end_word) {
  const Index nodes = extent(parents, 0);
  return without_gil([](auto... arguments) { return Ngrams(arguments...); }, nodes, words,
                     data<Id>(parents), data<Id>(last_words, nodes), data<float>(scores, nodes),
                     data<float>(backoffs, nodes), start_word, end_word);
}

inline Array<float> score_sentences(const Ngrams& model, py::handle words, py::handle offsets,
                                    int threads) {
  const Index sentences = extent(offsets, 0) - 1, tokens = data<Index>(offsets)[sentences];
  Array<float> out(tokens + sentences);
  without_gil([&](auto... arguments) { model.score(arguments...); }, data<Id>(words, tokens),
              data<Index>(offsets), sentences, out.mutable_data(), threads);
  return out;
}

inline Array<float> next_scores(const Ngrams& model, const std::vector<Id>& history, Id words) {
  Id state = 0;
  for (const Id word : history) state = model.step(state, word).state;
  Array<float> out(words);
  float* scores = out.mutable_data();
  for (Id word = 0; word < words; ++word) scores[word] = model.step(state, word).score;
  return out;
}

template <class T>
Array<T> as_array(const std::vector<T>& values) {
  return Array<T>(Index(values.size()), values.data());
}

inline py::tuple graph_paths(const Ngrams& model, py::handle offsets, py::handle first_edges,
                             py::handle ends, py::handle words, py::handle scores, Index count,
                             Index beam, bool dijkstra) {
  const Index sentences = extent(offsets, 0) - 1, edges = extent(ends, 0);
  const WordGraph graph{sentences,
                        data<Index>(offsets),
                        data<Index>(first_edges, data<Index>(offsets)[sentences] + 1),
                        data<Index>(ends),
                        data<Id>(words, edges),
                        data<float>(scores, edges)};
  const Paths paths = without_gil([&] {
    return dijkstra ? dijkstra_paths(model, graph, count)
                    : viterbi_paths(model, graph, count, beam);
  });
  return py::make_tuple(as_array(paths.sentences), as_array(paths.offsets), as_array(paths.edges),
                        as_array(paths.scores));
}

inline void bind_ngrams(py::module_& module) {
  py::class_<Ngrams>(module, "Ngrams")
      .def(py::init(&new_ngrams))
      .def("score", score_sentences)
      .def("next_scores", next_scores)
      .def("paths", graph_paths)
      .def("addresses",
           [](const Ngrams& model) {
             return std::pair(reinterpret_cast<std::uintptr_t>(&model),
                              reinterpret_cast<std::uintptr_t>(&viterbi_paths));
           })
      .def("best_order", [](const Ngrams& model, const std::vector<Id>& words, Index beam) {
        return without_gil([&] { return best_order(model, words, beam); });
      });
}

}  // namespace fasttag::python
