"""A passage in the terminal, as a picture and as a page to print."""
