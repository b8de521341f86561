"""Replaces personal data in texts and in files."""
