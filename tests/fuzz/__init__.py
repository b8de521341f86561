"""Fuzzers for every parser and loader: scripts/sanitize.sh -m tests.fuzz TARGET SECONDS"""
