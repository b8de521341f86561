"""Fine-tunes a pretrained encoder, and has it label text for the bundled models to learn from."""
