"""Making the runs that a plan asks for: seeds, batches, the simulator, and what is kept."""
