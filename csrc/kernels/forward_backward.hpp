// With E = exp(emit) and M = exp(trans):
//   alpha[t][j] = E[t][j] * sum_i alpha[t-1][i] * M[i][j] / scale[t]     (each row sums to 1)
//   ahead[t][j] = E[t][j] * beta[t][j] / scale[t]
//   beta[t][i]  = sum_j M[i][j] * ahead[t+1][j]
//
// E and M are floored at 1e-34 rather than left to underflow, so beta never understates a label's
// future. The share of Z that a floored or lost cell can hold is then at most
// 1e-34 * beta / scale. Where that bound is not negligible, the sentence is redone in log space.

class ForwardBackward {
 public:
  explicit ForwardBackward(const Lattice& lattice)
      : n_(lattice.labels), stride_(padded(n_)), trans_(lattice, Transitions::kFactors) {
    beta_.resize(stride_);
    row_.resize(stride_);
  }

  void reload_transitions() { trans_.reload(); }

  // Writes the marginals [length, N] and returns log Z.
  double solve(const Chain& chain, float* marginals) {
    scaled_ = true;
    if (chain.length == 0) return 0;
    const double taken = chain.load_centred(ahead_.resize(chain.length * stride_));
    if (!std::isfinite(taken)) return taken;
    const double log_z = forward(chain);
    scaled_ = std::isfinite(log_z) && backward(chain, marginals);
    return scaled_ ? taken + log_z : log_space_.solve(chain, marginals);
  }

  // After solve(): out[i][j] = P(label i at t - 1, label j at t), summed over t in [first, last).
  // If the transitions vary, the range must be one token.
  void pair_marginals(const Chain& chain, Index first, Index last, float* out) {
    if (!scaled_) {
      for (int k = 0; k < n_ * n_; ++k) {
        double sum = 0;
        for (Index t = first; t < last; ++t) {
          sum += log_space_.pair_marginal(chain, t, int(k / n_), int(k % n_));
        }
        out[k] = float(sum);
      }
      return;
    }
    trans_.select(chain.first + first);
    for (Index i = 0; i < n_; ++i) {
      const Strided alphas{alpha_.data() + (first - 1) * stride_ + i, last - first, stride_};
      product<SumProduct>(alphas, ahead_.data() + first * stride_, stride_,
                          trans_.rows() + i * stride_, row_.data());
      unpad_row(row_.data(), n_, out + i * n_);
    }
  }

 private:
  static constexpr float kLargestGain = 1e12f;  // of beta / scale
  static constexpr float kNoise = 1e-21f;       // above what floored cells can add to a marginal

  double forward(const Chain& chain) {
    float* alpha = alpha_.resize(chain.length * stride_);
    float* inverse_scales = inverse_scales_.resize(chain.length);
    float* factors = ahead_.data();
    double log_z = 0, pending = 1;
    exponentiate(factors, chain.length * stride_);
    for (Index t = 0; t < chain.length; ++t, alpha += stride_, factors += stride_) {
      if (t == 0) {
        std::copy_n(factors, stride_, alpha);
      } else {
        trans_.select(chain.first + t);
        product<SumProduct>({alpha - stride_, n_}, trans_.rows(), stride_, factors, alpha);
        log_z += trans_.taken();
      }
      Vec sum = load(alpha);
      for (Index j = kLanes; j < stride_; j += kLanes) sum = add(sum, load(alpha + j));
      const float scale = sum_lanes(sum);
      if (!(scale * kLargestGain > 1)) return kNaN;
      const Vec inverse = broadcast(inverse_scales[t] = 1 / scale);
      for (Index j = 0; j < stride_; j += kLanes) store(alpha + j, mul(load(alpha + j), inverse));
      // One logarithm serves 16 tokens: a double holds the product of that many scales.
      pending *= scale;
      if (t % 16 == 15) log_z += std::log(std::exchange(pending, 1.0));
    }
    return log_z + std::log(pending);
  }

  bool backward(const Chain& chain, float* marginals) {
    float *beta = beta_.data(), *row = row_.data();
    std::fill_n(beta, stride_, 0.0f);
    std::fill_n(beta, n_, 1.0f);
    for (Index t = chain.length - 1;; --t) {
      const float* alpha = alpha_.data() + t * stride_;
      float* ahead = ahead_.data() + t * stride_;
      const Vec inverse = broadcast(inverse_scales_.data()[t]);
      Vec sum = broadcast(0);
      unsigned unsafe = 0;
      for (Index j = 0; j < stride_; j += kLanes) {
        const Vec gain = mul(load(beta + j), inverse);
        unsafe |= not_less(gain, broadcast(kLargestGain));
        store(ahead + j, mul(load(ahead + j), gain));
        store(row + j, mul(load(alpha + j), load(beta + j)));
        sum = add(sum, load(row + j));
      }
      if (unsafe) return false;
      // The sum is 1 but for rounding, which would add up over a long sentence.
      const Vec correction = broadcast(1 / sum_lanes(sum));
      for (Index j = 0; j < stride_; j += kLanes) {
        store(row + j, max(mul_add(load(row + j), correction, broadcast(-kNoise)), broadcast(0)));
        if (t % 16 == 15) store(ahead + j, mul(load(ahead + j), correction));
      }
      unpad_row(row, n_, marginals + t * n_);
      if (t == 0) return true;
      trans_.select(chain.first + t);
      product<SumProduct>({ahead, n_}, trans_.columns(), stride_, nullptr, beta);
    }
  }

  const Index n_, stride_;
  Transitions trans_;
  Scratch alpha_, ahead_, inverse_scales_, beta_, row_;  // ahead_ holds E until backward()
  LogSpace log_space_;
  bool scaled_ = true;
};

inline void forward_backward(const Lattice& lattice, float* marginals, double* log_z, int threads) {
  for_each_chain<ForwardBackward>(
      lattice, threads, [&](ForwardBackward& solver, const Chain& chain, Index s) {
        log_z[s] = solver.solve(chain, marginals + chain.first * lattice.labels);
      });
}
