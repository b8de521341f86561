"""Builds the Chinese models."""
