"""N-gram language models, and what is built on them."""
