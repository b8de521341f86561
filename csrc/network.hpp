// The views of a CRF with a hidden layer. C, H and N are the sizes of a word's code, the hidden
// layer and the label set.
//   sums   = the word's features' embeddings + its vector * projection      [C + N]
//   code   = relu(the first C sums)
//   hidden = relu(bias + [the codes of five tokens] * window)               0 outside the sentence
//   scores = hidden * outputs + the last N sums
#pragma once

#include "types.hpp"

namespace fasttag {

constexpr Index kWindowReach = 2, kWindow = 2 * kWindowReach + 1;

// Cell (i, k) is data[i * row_step + k * column_step].
struct Matrix {
  const float* data;
  Index rows, columns, row_step, column_step = 1;
  const Index* chosen = nullptr;  // optional [rows]: row i is then the row chosen[i] of the data

  Matrix transposed() const { return {data, columns, rows, column_step, row_step}; }
};

// The dense weights, or anything of their shape, as parts of one array.
struct Layers {
  float *window, *bias, *outputs, *projection;  // [5C, H], [H], [H, N], [D, C + N]
};

struct Network {
  Index code, hidden, labels, dimensions;
  float* embeddings;  // [features, C + N]
  float* layers;
  double* transitions;
  const float* vectors;  // [words, D]

  Index width() const { return code + labels; }
  Index layer_size() const { return (kWindow * code + 1 + labels) * hidden + dimensions * width(); }
  Layers parts_of(float* flat) const {
    float* bias = flat + kWindow * code * hidden;
    return {flat, bias, bias + hidden, bias + hidden + hidden * labels};
  }
};

struct NetworkSet : TrainingSet {
  const Id* vector_ids;   // [T], negative if the word has no vector; null if none has
  const float* rarities;  // [features]: the chance that each is hidden, as if its word were new
};

// The derivatives of the loss of a whole set.
struct NetworkGradient {
  float* sums;         // [T, C + N]
  float* layers;       // as in Network
  float* transitions;  // [N, N]
};

// What training remembers: AdaGrad's sums for the embeddings, and Adam's for all else.
struct NetworkMemory {
  float* embedding_squares;  // [features, 2]: for the first C columns and for the last N
  float *means, *squares;    // the layers, then the transitions
  Index* steps;
};

// The rates are multiples of the pass's.
struct NetworkRates {
  float embeddings, direct, layers, transitions;
  float code_dropout, vector_dropout;
  Index tokens_per_step;
};

// The network in integers. Its sizes are padded with zeros to multiples of kIntegerBlock, and its
// weights are small enough that no sum leaves 32 bits. See pair_product.hpp for their layout.
constexpr Index kIntegerBlock = 32, kLargestCode = 64, kMostUnits = 1024;
constexpr int kLargestUnit = 2047, kWindowShift = 12;

struct IntegerNetwork {
  Index code, hidden, direct;        // C, H and N, padded
  Index labels;                      // N
  const std::int8_t* embeddings;     // [features, code + direct]
  const std::int16_t* window;        // [code, 5 * hidden]
  const std::int16_t* bias;          // [hidden]
  const std::int16_t* outputs;       // [hidden, direct]
  const std::int16_t* last_outputs;  // [hidden]: the last label's column of those
  const float* output_steps;         // [direct]: the score of 1 in hidden * outputs
  const float* direct_steps;         // [direct]: the same in a word's last N sums

  Index units = hidden;  // H, rounded up to a pair only

  // A word's record: what it adds to the hidden layer from each place of the window, in 8 bits;
  // then its last N sums, in 16.
  Index record_size() const { return kWindow * hidden + 2 * direct; }
};

}  // namespace fasttag
