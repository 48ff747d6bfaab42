"""The printable booklet."""
