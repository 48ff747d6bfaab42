"""What every layer shares: verdicts, courses, run columns, problems, names and digests."""
