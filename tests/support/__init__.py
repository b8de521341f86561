"""What the tests share: plain references for the fast paths, and made-up data."""
