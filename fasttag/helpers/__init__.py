"""Small tools that know nothing of tagging: arrays, threads, limits, checks on options, HTML."""
