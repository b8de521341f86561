// Stochastic training of a network, a few sentences a step. The embeddings learn by AdaGrad, as a
// linear CRF's weights do, and the layers and transitions by Adam (Kingma and Ba 2015):
//   mean += (1 - b1) * (g - mean);  square += (1 - b2) * (g² - square)
//   weight -= rate * mean / sqrt(square), with both corrected for having started at 0

class NetworkTrainer {
 public:
  NetworkTrainer(const NetworkSet& data, const Network& net, const NetworkMemory& memory,
                 const AdaGradPass& pass, const NetworkRates& rates)
      : net_(net),
        memory_(memory),
        rates_(rates),
        solver_(data, net, pass, rates),
        slopes_(net.layer_size() + net.labels * net.labels) {}

  double step(const NetworkBatch& batch, float rate) {
    const Index size = net_.layer_size(), cells = net_.labels * net_.labels;
    float* slopes = slopes_.data();
    const double loss = solver_.solve(batch, slopes, slopes + size);
    if (!std::isfinite(loss)) return loss;
    update_embeddings(batch, rate);
    turn_slopes_into_steps();
    add_scaled(net_.layers, slopes, size, -rate * rates_.layers);
    for (Index k = 0; k < cells; ++k) {
      net_.transitions[k] -= rate * rates_.transitions * slopes[size + k];
    }
    return loss;
  }

 private:
  static constexpr float kMeanDecay = 0.9f, kSquareDecay = 0.999f, kSmallestSquare = 1e-8f;

  void update_embeddings(const NetworkBatch& batch, float rate) {
    const Index code = net_.code, n = net_.labels, width = net_.width();
    const float* slope = solver_.by_sums();
    for (const Index t : solver_.reached()) {
      const float code_square = dot(slope, slope, code);
      const float direct_square = dot(slope + code, slope + code, n);
      for (Index k = batch.starts[t]; k < batch.starts[t + 1]; ++k) {
        float* row = net_.embeddings + batch.ids[k] * width;
        float* squares = memory_.embedding_squares + 2 * Index(batch.ids[k]);
        squares[0] += code_square;
        add_scaled(row, slope, code, -rate * rates_.embeddings / std::sqrt(squares[0]));
        if (direct_square == 0) continue;
        squares[1] += direct_square;
        add_scaled(row + code, slope + code, n, -rate * rates_.direct / std::sqrt(squares[1]));
      }
      slope += width;
    }
  }

  void turn_slopes_into_steps() {
    const double steps = double(++*memory_.steps);
    const double correction =
        std::sqrt(1 - std::pow(kSquareDecay, steps)) / (1 - std::pow(kMeanDecay, steps));
    const Vec zero = broadcast(0);
    for (Index k = 0, size = Index(slopes_.size()); k < size; k += kLanes) {
      const int lanes = int(std::min<Index>(kLanes, size - k));
      const auto read = [&](const float* values) {
        return lanes == kLanes ? load(values + k) : load_first(values + k, lanes, zero);
      };
      const Vec slope = read(slopes_.data());
      Vec mean = read(memory_.means), square = read(memory_.squares);
      mean = mul_add(broadcast(1 - kMeanDecay), sub(slope, mean), mean);
      square = mul_add(broadcast(1 - kSquareDecay), sub(mul(slope, slope), square), square);
      const Vec step = over_root(mean, add(square, broadcast(kSmallestSquare)));
      store_first(memory_.means + k, lanes, mean);
      store_first(memory_.squares + k, lanes, square);
      store_first(slopes_.data() + k, lanes, mul(step, broadcast(float(correction))));
    }
  }

  const Network& net_;
  const NetworkMemory& memory_;
  const NetworkRates& rates_;
  Backpropagation solver_;
  std::vector<float> slopes_;  // of the layers, then of the transitions
};

// Returns the summed loss, each step's taken before its own update.
inline double network_pass(const NetworkSet& data, const Network& net, const NetworkMemory& memory,
                           const AdaGradPass& pass, const NetworkRates& rates) {
  const FlushSubnormals flush;
  NetworkTrainer trainer(data, net, memory, pass, rates);
  NetworkBatch batch;
  Random random(pass.seed);
  double loss = 0;
  for (Index k = 0; k < pass.count;) {
    const float done = float(k) / float(pass.count);
    batch.clear();
    while (k < pass.count && batch.tokens() < rates.tokens_per_step) {
      batch.add(data, pass.order[k++], pass.dropout, rates.vector_dropout, random);
    }
    if (batch.tokens() == 0) break;
    loss += trainer.step(batch, pass.first_rate + done * (pass.last_rate - pass.first_rate));
  }
  return loss;
}
