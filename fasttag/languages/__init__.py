"""Which language a text is in, and which models are installed for it."""
