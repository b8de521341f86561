"""Cuts text without spaces into words."""
