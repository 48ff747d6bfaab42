"""The files of a campaign: what a simulator answers, and what is kept of it."""
