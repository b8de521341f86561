"""Strings as integers: tables of strings, tries, columns of ids, and code points."""
