// Partial loads and stores for the four-lane instruction sets, which have no masks.

inline Vec load_first(const float* p, int n, Vec rest) {
  if (n == 4) return load(p);
  float fill[4];
  store(fill, rest);
  const float lanes[4] = {p[0], n > 1 ? p[1] : fill[1], n > 2 ? p[2] : fill[2], fill[3]};
  return load(lanes);
}

inline void store_first(float* p, int n, Vec v) {
  if (n == 4) return store(p, v);
  float lanes[4];
  store(lanes, v);
  p[0] = lanes[0];
  if (n > 1) p[1] = lanes[1];
  if (n > 2) p[2] = lanes[2];
}
