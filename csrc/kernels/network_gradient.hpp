// The CRF loss of a batch under the network of network.hpp, and its derivatives.

class Backpropagation {
 public:
  Backpropagation(const NetworkSet& data, const Network& net, const AdaGradPass& pass,
                  const NetworkRates& rates)
      : data_(data),
        net_(net),
        pass_(pass),
        layers_(net.parts_of(net.layers)),
        code_dropout_(rates.code_dropout, net.code, pass.seed + 1),
        lattice_(data, int(net.labels), net.transitions, nullptr),
        chain_gradient_(lattice_.get(), data) {}

  // Returns the loss. The derivatives last until the next call.
  double solve(const NetworkBatch& batch, float* by_layers, float* by_transitions) {
    forward(batch);
    const double loss = solve_chains(batch, by_transitions);
    if (std::isfinite(loss)) backward(batch, net_.parts_of(by_layers));
    return loss;
  }

  // The tokens whose sums have a derivative, and those derivatives [tokens, C + N].
  const std::vector<Index>& reached() const { return reached_; }
  const float* by_sums() const { return by_sums_.data(); }

 private:
  void forward(const NetworkBatch& batch) {
    const Index tokens = batch.tokens(), code = net_.code, units = net_.hidden, n = net_.labels;
    const Index width = net_.width();
    float* sums = sums_.resize(tokens * width);
    sum_row_range(batch.features(), 0, tokens, net_.embeddings, width, false, sums);
    // Scaled up, the kept features add up as all of them will in tagging.
    const float scale = 1 / (1 - pass_.dropout);
    for (Index k = 0; k < tokens * width; ++k) sums[k] *= scale;
    if (net_.dimensions) {
      float* vectors = vectors_.resize(tokens * net_.dimensions);
      for (Index t = 0; t < tokens; ++t) copy_vector(batch, t, vectors + t * net_.dimensions);
      const Matrix inputs{vectors, tokens, net_.dimensions, net_.dimensions};
      matrix_product(inputs, layers_.projection, width, true, sums);
    }

    float* codes = zeros(codes_, code_rows(batch) * code);
    float* hidden = hidden_.resize(tokens * units);
    float* scores = scores_.resize(tokens * n);
    for (Index t = 0; t < tokens; ++t) {
      float* own = codes + (batch.windows[t] + kWindowReach) * code;
      activate(sums + t * width, code_dropout_.next(), code, own);
      std::copy_n(layers_.bias, units, hidden + t * units);
      std::copy_n(sums + t * width + code, n, scores + t * n);
    }
    // A window's codes lie side by side, so the rows of this matrix overlap.
    const Matrix windows{codes, tokens, kWindow * code, code, 1, batch.windows.data()};
    matrix_product(windows, layers_.window, units, true, hidden);
    for (Index k = 0; k < tokens * units; ++k) hidden[k] = hidden[k] > 0 ? hidden[k] : 0;
    matrix_product({hidden, tokens, units, units}, layers_.outputs, n, true, scores);
  }

  // Leaves the derivatives by the scores in errors_, and lists the tokens where they matter.
  double solve_chains(const NetworkBatch& batch, float* by_transitions) {
    const Index n = net_.labels;
    float *scores = scores_.data(), *errors = errors_.resize(batch.tokens() * n);
    std::fill_n(by_transitions, n * n, 0.0f);
    chain_gradient_.reload_transitions();
    wrong_.clear();
    double loss = 0;
    Index token = 0;
    for (const Index sentence : batch.sentences) {
      const Index first = data_.offsets[sentence], length = data_.offsets[sentence + 1] - first;
      const Id* gold = data_.gold + first;
      for (Index t = 0; pass_.costs && t < length; ++t) {
        if (gold[t] >= 0) add_scaled(scores + t * n, pass_.costs + gold[t] * n, n, 1);
      }
      const Chain chain = lattice_.show(first, length, scores);
      loss += chain_gradient_.solve(chain, sentence, first, errors);
      if (!std::isfinite(loss)) return loss;
      chain_gradient_.for_each_transition(
          chain, [&](Index, const float* pairs) { add_scaled(by_transitions, pairs, n * n, 1); });
      for (Index t = 0; t < length; ++t, ++token, scores += n, errors += n) {
        const float lack = gold[t] < 0 ? -*std::min_element(errors, errors + n) : -errors[gold[t]];
        if (std::fabs(lack) >= pass_.tolerance) wrong_.push_back(token);
      }
    }
    return loss;
  }

  void backward(const NetworkBatch& batch, const Layers& by) {
    const Index count = Index(wrong_.size()), code = net_.code, units = net_.hidden;
    const Index n = net_.labels, inputs = kWindow * code;
    float* errors = wrong_errors_.resize(count * n);
    float* hidden = wrong_hidden_.resize(count * units);
    float* windows = wrong_windows_.resize(count * inputs);
    for (Index i = 0; i < count; ++i) {
      const Index t = wrong_[i];
      std::copy_n(errors_.data() + t * n, n, errors + i * n);
      std::copy_n(hidden_.data() + t * units, units, hidden + i * units);
      std::copy_n(codes_.data() + batch.windows[t] * code, inputs, windows + i * inputs);
    }
    float* by_hidden = by_hidden_.resize(count * units);
    through_layer(hidden, units, layers_.outputs, n, errors, by.outputs, by_hidden);
    std::fill_n(by.bias, units, 0.0f);
    for (Index i = 0; i < count; ++i) {
      float* row = by_hidden + i * units;
      through_relu(row, hidden + i * units, 1, units, row);
      add_scaled(by.bias, row, units, 1);
    }
    float* by_windows = by_windows_.resize(count * inputs);
    through_layer(windows, inputs, layers_.window, units, by_hidden, by.window, by_windows);
    float* by_codes = zeros(by_codes_, code_rows(batch) * code);
    for (Index i = 0; i < count; ++i) {
      add_scaled(by_codes + batch.windows[wrong_[i]] * code, by_windows + i * inputs, inputs, 1);
    }
    back_to_sums(batch, by.projection);
  }

  void back_to_sums(const NetworkBatch& batch, float* by_projection) {
    const Index code = net_.code, n = net_.labels, width = net_.width();
    const Index dimensions = net_.dimensions;
    float* by_sums = zeros(by_sums_, batch.tokens() * width);
    reached_.clear();
    // The first wrong tokens that are not behind the window, and not behind the token.
    auto nearby = wrong_.begin(), next = wrong_.begin();
    for (Index t = 0; t < batch.tokens(); ++t) {
      const Index place = batch.windows[t];
      while (nearby != wrong_.end() && batch.windows[*nearby] < place - kWindowReach) ++nearby;
      if (nearby == wrong_.end() || batch.windows[*nearby] > place + kWindowReach) continue;
      const Index row = Index(reached_.size()), own = (place + kWindowReach) * code;
      through_relu(by_codes_.data() + own, codes_.data() + own, code_dropout_.kept_factor(), code,
                   by_sums + row * width);
      while (next != wrong_.end() && *next < t) ++next;
      if (next != wrong_.end() && *next == t) {
        std::copy_n(errors_.data() + t * n, n, by_sums + row * width + code);
      }
      if (dimensions) copy_vector(batch, t, vectors_.data() + row * dimensions);
      reached_.push_back(t);
    }
    const Matrix vectors{vectors_.data(), Index(reached_.size()), dimensions, dimensions};
    matrix_product(vectors.transposed(), by_sums, width, false, by_projection);
  }

  // For outputs = inputs * weights at the wrong tokens.
  void through_layer(const float* inputs, Index input_size, const float* weights, Index output_size,
                     const float* by_outputs, float* by_weights, float* by_inputs) {
    const Index count = Index(wrong_.size());
    const Matrix left{inputs, count, input_size, input_size};
    matrix_product(left.transposed(), by_outputs, output_size, false, by_weights);
    float* turned = transposed_.resize(input_size * output_size);
    transpose_into(weights, input_size, output_size, turned);
    matrix_product({by_outputs, count, output_size, output_size}, turned, input_size, false,
                   by_inputs);
  }

  void copy_vector(const NetworkBatch& batch, Index t, float* out) const {
    const Index id = batch.vector_ids[t], dimensions = net_.dimensions;
    if (id < 0) {
      std::fill_n(out, dimensions, 0.0f);
    } else {
      std::copy_n(net_.vectors + id * dimensions, dimensions, out);
    }
  }

  static Index code_rows(const NetworkBatch& batch) { return batch.windows.back() + kWindow; }

  static float* zeros(Scratch& scratch, Index count) {
    std::fill_n(scratch.resize(count), count, 0.0f);
    return scratch.data();
  }

  static void activate(const float* sums, const float* factors, Index count, float* out) {
    const Vec zero = broadcast(0);
    Index j = 0;
    for (; j + kLanes <= count; j += kLanes) {
      store(out + j, mul(max(load(sums + j), zero), load(factors + j)));
    }
    for (; j < count; ++j) out[j] = std::max(sums[j], 0.0f) * factors[j];
  }

  static void through_relu(const float* by_outputs, const float* outputs, float factor, Index count,
                           float* out) {
    for (Index j = 0; j < count; ++j) out[j] = by_outputs[j] * (outputs[j] > 0 ? factor : 0.0f);
  }

  const NetworkSet& data_;
  const Network& net_;
  const AdaGradPass& pass_;
  const Layers layers_;
  UnitDropout code_dropout_;
  SentenceLattice lattice_;
  ChainGradient chain_gradient_;
  Scratch vectors_, sums_, codes_, hidden_, scores_, errors_, transposed_;
  Scratch wrong_errors_, wrong_hidden_, wrong_windows_;
  Scratch by_hidden_, by_windows_, by_codes_, by_sums_;
  std::vector<Index> wrong_, reached_;  // tokens
};

// With no dropout, and for every token.
inline double network_gradient(const NetworkSet& data, const Network& net,
                               const NetworkGradient& out) {
  const AdaGradPass plain{};
  NetworkBatch batch;
  Random random(0);
  for (Index s = 0; s < data.sentences; ++s) batch.add(data, s, 0, 0, random);
  Backpropagation solver(data, net, plain, NetworkRates{});
  const double loss = solver.solve(batch, out.layers, out.transitions);
  std::copy_n(solver.by_sums(), Index(solver.reached().size()) * net.width(), out.sums);
  return loss;
}
