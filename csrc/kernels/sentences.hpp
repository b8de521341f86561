// Calls solve(solver, s) for each sentence s of a lattice or a trellis. A thread keeps one Solver.

constexpr Index kTokensPerTask = 2048;

template <class Solver, class Scores, class Solve>
void for_each_sentence(const Scores& scores, int threads, Solve solve) {
  Tasks tasks(scores.offsets, scores.sentences, kTokensPerTask);
  tasks.run(threads, [&] {
    Solver solver(scores);
    for (Task task; tasks.take(task);) {
      for (Index s = task.first; s < task.last; ++s) solve(solver, s);
    }
  });
}
