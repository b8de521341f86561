"""From tokens to feature ids: the template language, word attributes and the feature index."""
