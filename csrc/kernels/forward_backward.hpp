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
      : n_(lattice.labels), stride_(padded(n_)), emit_(n_), trans_(lattice, Transitions::kFactors) {
    beta_.resize(stride_);
    row_.resize(stride_);
  }

  void reload_transitions() { trans_.reload(); }

  // Writes the marginals [length, N] and returns log Z.
  double solve(const Chain& chain, float* marginals) {
    scaled_ = true;
    if (chain.length == 0) return 0;
    return with_stride(stride_, [&](auto stride) {
      double taken = 0;
      const double log_z = forward(chain, stride, taken);
      if (!std::isfinite(taken)) return taken;
      scaled_ = std::isfinite(log_z) && backward(chain, stride, marginals);
      return scaled_ ? taken + log_z : log_space_.solve(chain, marginals);
    });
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
      const Strided alphas{alpha_ + (first - 1) * stride_ + i, last - first, stride_};
      product<SumProduct>(alphas, ahead_ + first * stride_, stride_, trans_.rows() + i * stride_,
                          row_.data());
      unpad_row(row_.data(), n_, out + i * n_);
    }
  }

 private:
  static constexpr Index kBlock = 16;
  static constexpr float kLargestGain = 1e12f;  // of beta / scale
  static constexpr float kNoise = 1e-21f;       // above what floored cells can add to a marginal

  // Returns log Z less `taken`, or NaN if a scale is too small.
  template <class Stride>
  double forward(const Chain& chain, Stride stride, double& taken) {
    // One block, which the allocator keeps between calls more readily than several.
    float* alpha = alpha_ = block_.resize(chain.length * (2 * stride + n_ + 1) + 2 * kLanes);
    ahead_ = alpha_ + chain.length * stride;
    float* inverse_scales = inverse_scales_ = ahead_ + chain.length * stride;
    float* factors = factors_ = inverse_scales_ + chain.length;
    // The next product starts from the unscaled row, so it need not wait for the division.
    float *unscaled = beta_.data(), *previous = row_.data();
    double log_z = 0, pending = 1;
    Vec inverse = broadcast(1);
    for (Index t = 0; t < chain.length; ++t, alpha += stride, factors += n_) {
      if (t % kBlock == 0) {
        const Index count = std::min(kBlock, chain.length - t);
        for (Index k = 0; k < count; ++k)
          taken += emit_.read(chain, t + k, stride, factors + k * n_);
        std::fill_n(factors + count * n_, 2 * kLanes, 0.0f);
        exponentiate(factors, padded(count * n_));
      }
      std::swap(unscaled, previous);
      if (t == 0) {
        pad_row(factors, n_, 0, unscaled);
      } else {
        trans_.select(chain.first + t);
        product<SumProduct>({previous, n_}, trans_.rows(), stride, nullptr, unscaled);
        for (Index j = 0; j < stride; j += kLanes) {
          store(unscaled + j, mul(load(unscaled + j), mul(load(factors + j), inverse)));
        }
        log_z += trans_.taken();
      }
      Vec sum = load(unscaled);
      for (Index j = kLanes; j < stride; j += kLanes) sum = add(sum, load(unscaled + j));
      const float scale = sum_lanes(sum);
      if (!(scale * kLargestGain > 1)) log_z = kNaN;
      inverse = broadcast(inverse_scales[t] = 1 / scale);
      for (Index j = 0; j < stride; j += kLanes) store(alpha + j, mul(load(unscaled + j), inverse));
      // One logarithm serves 16 tokens: a double holds the product of that many scales.
      pending *= scale;
      if (t % 16 == 15) log_z += std::log(std::exchange(pending, 1.0));
    }
    return log_z + std::log(pending);
  }

  template <class Stride>
  bool backward(const Chain& chain, Stride stride, float* marginals) {
    float* beta = beta_.data();
    std::fill_n(beta, Index(stride), 0.0f);
    std::fill_n(beta, n_, 1.0f);
    for (Index t = chain.length - 1;; --t) {
      const float *alpha = alpha_ + t * stride, *factors = factors_ + t * n_;
      float* ahead = ahead_ + t * stride;
      if (t % kBlock == kBlock - 1) {
        // The marginals sum to 1 but for rounding, which would add up over a long sentence.
        const Vec correction = broadcast(1 / dot(alpha, beta, stride));
        for (Index j = 0; j < stride; j += kLanes) store(beta + j, mul(load(beta + j), correction));
      }
      const Vec inverse = broadcast(inverse_scales_[t]);
      unsigned unsafe = 0;
      for (Index j = 0; j < stride; j += kLanes) {
        const Vec gain = mul(load(beta + j), inverse);
        unsafe |= not_less(gain, broadcast(kLargestGain));
        store(ahead + j, mul(load(factors + j), gain));
        const Vec share =
            max(mul_add(load(alpha + j), load(beta + j), broadcast(-kNoise)), broadcast(0));
        if (j + kLanes < stride) {
          store(marginals + t * n_ + j, share);
        } else {
          store_first(marginals + t * n_ + j, int(n_ - j), share);
        }
      }
      if (unsafe) return false;
      if (t == 0) return true;
      trans_.select(chain.first + t);
      product<SumProduct>({ahead, n_}, trans_.columns(), stride, nullptr, beta);
    }
  }

  const Index n_, stride_;
  CentredEmissions emit_;
  Transitions trans_;
  Scratch block_, beta_, row_;
  float *alpha_ = nullptr, *ahead_ = nullptr, *inverse_scales_ = nullptr;
  float* factors_ = nullptr;  // E, unpadded: the lanes past a row's end only ever meet zeros
  LogSpace log_space_;
  bool scaled_ = true;
};

inline void forward_backward(const Lattice& lattice, float* marginals, double* log_z, int threads) {
  for_each_chain<ForwardBackward>(
      lattice, threads, [&](ForwardBackward& solver, const Chain& chain, Index s) {
        log_z[s] = solver.solve(chain, marginals + chain.first * lattice.labels);
      });
}
