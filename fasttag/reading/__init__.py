"""Opens a corpus file of any kind, tells its format, and reads it in blocks."""
