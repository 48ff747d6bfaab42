"""A route sailed through a forecast, and judged by an atlas."""
