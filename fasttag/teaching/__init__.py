"""Has a slow teacher label text, and trains a fast tagger on the answers."""
