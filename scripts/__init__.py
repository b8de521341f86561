"""Tools for working on fasttag. They are not installed."""
