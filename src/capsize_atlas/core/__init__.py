"""What every layer shares: verdicts, sailing conditions, run columns, problems and names."""
