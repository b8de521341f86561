// Forward-backward by log-sum-exp in double precision, for the sentences whose scores lie too far
// apart for scaled floats.
//   alpha[t][j] = emit[t][j] + log sum_i exp(alpha[t-1][i] + trans[i][j]) - norm[t]
//   beta[t][i]  = log sum_j exp(trans[i][j] + emit[t+1][j] + beta[t+1][j]) - norm[t+1]

inline double log_sum_exp(const double* terms, Index count) {
  const double top = *std::max_element(terms, terms + count);
  if (top == -kInfinity) return top;
  double sum = 0;
  for (Index k = 0; k < count; ++k) {
    if (terms[k] > top - 40) sum += std::exp(terms[k] - top);
  }
  return top + std::log(sum);
}

class LogSpace {
 public:
  double solve(const Chain& chain, float* marginals) {
    n_ = chain.lattice.labels;
    alpha_.resize(chain.length * n_);
    beta_.assign(chain.length * n_, 0);
    norm_.resize(chain.length);
    std::vector<double> terms(n_);
    double log_z = 0;
    for (Index t = 0; t < chain.length; ++t) {
      pace_.spend(Index(n_) * n_);
      double* alpha = &alpha_[t * n_];
      for (int j = 0; j < n_; ++j) {
        for (int i = 0; t && i < n_; ++i) terms[i] = alpha[i - n_] + chain.transition(t, i, j);
        alpha[j] = chain.emission(t, j) + (t ? log_sum_exp(terms.data(), n_) : 0);
      }
      log_z += norm_[t] = log_sum_exp(alpha, n_);
      if (log_z == -kInfinity) return log_z;
      for (int j = 0; j < n_; ++j) alpha[j] -= norm_[t];
    }
    for (Index t = chain.length - 1; t > 0; --t) {
      pace_.spend(Index(n_) * n_);
      for (int i = 0; i < n_; ++i) {
        for (int j = 0; j < n_; ++j) terms[j] = onwards(chain, t, i, j);
        beta_[(t - 1) * n_ + i] = log_sum_exp(terms.data(), n_);
      }
    }
    for (Index k = 0; k < chain.length * n_; ++k) {
      marginals[k] = float(std::exp(alpha_[k] + beta_[k]));
    }
    return log_z;
  }

  // P(label i at t - 1, label j at t), after solve().
  float pair_marginal(const Chain& chain, Index t, int i, int j) const {
    return float(std::exp(alpha_[(t - 1) * n_ + i] + onwards(chain, t, i, j)));
  }

 private:
  double onwards(const Chain& chain, Index t, int i, int j) const {
    return chain.transition(t, i, j) + chain.emission(t, j) + beta_[t * n_ + j] - norm_[t];
  }

  Pace pace_;
  int n_ = 0;
  std::vector<double> alpha_, beta_, norm_;
};
