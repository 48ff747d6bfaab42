"""What the rules share: digests for their params, workers, the lock, and publishing."""
