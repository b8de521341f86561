"""Chooses among many labels quickly: counts give each word a shortlist, and its context ranks it."""
