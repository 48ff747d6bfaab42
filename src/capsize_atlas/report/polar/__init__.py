"""Polar plots, drawn as plain shapes for the site, the command and the booklet."""
