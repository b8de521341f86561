"""Side-by-side runs with other tools. docs/benchmarks.md gives the method."""
