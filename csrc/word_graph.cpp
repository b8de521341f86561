#include "word_graph.hpp"

#include <algorithm>
#include <queue>
#include <unordered_map>

#include "interrupt.hpp"

namespace fasttag {
namespace {

// A way to reach a position, in a state of the model.
struct Route {
  double score;
  Id state;
  Index before, edge;  // `before` is a kept route; -1 at the start
};

Route extended(const Ngrams& model, const WordGraph& graph, const Route& route, Index index,
               Index edge) {
  const Ngrams::Step step = model.step(route.state, graph.words[edge]);
  return {route.score + step.score + graph.scores[edge], step.state, index, edge};
}

double final_score(const Ngrams& model, const Route& route) {
  return route.score + model.step(route.state, model.end_word()).score;
}

void add_path(const std::vector<Route>& kept, Route last, Index sentence, Paths& paths) {
  paths.sentences.push_back(sentence);
  paths.scores.push_back(last.score);
  for (; last.before >= 0; last = kept[last.before]) paths.edges.push_back(last.edge);
  std::reverse(paths.edges.begin() + paths.offsets.back(), paths.edges.end());
  paths.offsets.push_back(Index(paths.edges.size()));
}

bool better(const Route& a, const Route& b) {
  return a.score != b.score ? a.score > b.score
         : a.edge != b.edge ? a.edge < b.edge
                            : a.before < b.before;
}

void keep_best(std::vector<Route>& routes, Index count) {
  const auto last = routes.begin() + std::min<Index>(count, routes.size());
  std::partial_sort(routes.begin(), last, routes.end(), better);
  routes.erase(last, routes.end());
}

// Routes in one state have the same future, so only the best `count` of each can matter.
void recombine(std::vector<Route>& routes, Index count) {
  std::sort(routes.begin(), routes.end(), [](const Route& a, const Route& b) {
    return a.state != b.state ? a.state < b.state : better(a, b);
  });
  Index size = 0;
  for (const Route route : routes) {
    if (size < count || routes[size - count].state != route.state) routes[size++] = route;
  }
  routes.resize(size);
}

}  // namespace

Paths viterbi_paths(const Ngrams& model, const WordGraph& graph, Index count, Index beam) {
  Paths paths;
  Pace pace;
  std::vector<Route> kept;
  std::vector<std::vector<Route>> arriving;  // a ring, as long as the longest edge
  Index longest = 0;
  for (Index at = 0; at < graph.offsets[graph.sentences]; ++at) {
    for (Index e = graph.first_edges[at]; e < graph.first_edges[at + 1]; ++e)
      longest = std::max(longest, graph.ends[e] - at);
  }
  arriving.resize(longest + 1);
  for (Index s = 0; s < graph.sentences; ++s) {
    const Index first = graph.offsets[s], last = graph.offsets[s + 1];
    kept.clear();
    arriving[first % arriving.size()].push_back({0, model.start(), -1, -1});
    for (Index at = first; at < last; ++at) {
      std::vector<Route>& here = arriving[at % arriving.size()];
      recombine(here, count);
      if (beam && Index(here.size()) > beam * count) keep_best(here, beam * count);
      for (const Route& route : here) {
        pace.spend(1);
        kept.push_back(route);
        for (Index e = graph.first_edges[at]; e < graph.first_edges[at + 1]; ++e) {
          std::vector<Route>& there = arriving[graph.ends[e] % arriving.size()];
          there.push_back(extended(model, graph, route, Index(kept.size()) - 1, e));
        }
      }
      here.clear();
    }
    std::vector<Route>& done = arriving[last % arriving.size()];
    for (Route& route : done) route.score = final_score(model, route);
    keep_best(done, count);
    for (const Route& route : done) add_path(kept, route, s, paths);
    done.clear();
  }
  return paths;
}

Paths dijkstra_paths(const Ngrams& model, const WordGraph& graph, Index count) {
  Paths paths;
  Pace pace;
  const auto worse = [](const Route& a, const Route& b) { return better(b, a); };
  for (Index s = 0; s < graph.sentences; ++s) {
    const Index first = graph.offsets[s], last = graph.offsets[s + 1];
    std::priority_queue<Route, std::vector<Route>, decltype(worse)> open(worse);
    std::unordered_map<Index, Index> visits;  // by position and state
    std::vector<Route> kept;
    const auto push = [&](Route route, Index at) {
      if (at == last) route.score = final_score(model, route);
      open.push(route);
    };
    push({0, model.start(), -1, -1}, first);
    for (Index found = 0; found < count && !open.empty();) {
      const Route route = open.top();
      open.pop();
      pace.spend(1);
      const Index at = route.before < 0 ? first : graph.ends[route.edge];
      if (at == last) {
        add_path(kept, route, s, paths);
        ++found;
      } else if (++visits[(at - first) << 32 | route.state] <= count) {
        kept.push_back(route);
        for (Index e = graph.first_edges[at]; e < graph.first_edges[at + 1]; ++e) {
          push(extended(model, graph, route, Index(kept.size()) - 1, e), graph.ends[e]);
        }
      }
    }
  }
  return paths;
}

}  // namespace fasttag
