"""Trainers for linear-chain models. They see feature ids and weights, never a string."""
