"""The site: its pages, and MkDocs."""
