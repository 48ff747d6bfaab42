# Snakemake applies these settings to every build.

# A rule's body only hands its job to a warm worker, so it needs no process of its own.
force-use-threads: true
# The workflow holds a lock that dies with it, where Snakemake's own would outlive a killed build.
nolock: true
rerun-incomplete: true
# Each rule's params hold its settings, and the digests of its user's files and of the code.
rerun-triggers: [params, mtime]
# An input with a newer date counts as changed only if its checksum is another.
max-checksum-file-size: 1GB
# Report the faults of every input at once.
keep-going: true
scheduler: greedy
