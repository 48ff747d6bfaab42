"""The first import of the process that forks workers. It spares the others most collection."""

from capsize_atlas.build.workers import collect_sparingly

collect_sparingly()
