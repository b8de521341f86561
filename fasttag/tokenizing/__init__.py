"""From raw text to tokens and sentences: by English rules, or as a treebank cuts them."""
