"""Work on files of any size, a block at a time."""
