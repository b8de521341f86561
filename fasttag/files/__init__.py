"""The one way in for text files, the one way out for all writes, and the model container."""
