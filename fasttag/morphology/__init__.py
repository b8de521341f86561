"""The fields that a treebank gives each word: parts of speech, features and lemmas."""
