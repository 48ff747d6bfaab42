NOT_SIMULATED = (*REPORTING, "archives", "reading", "accepted_doubts", "model", "methods")


rule simulate_runs:
    """Make one loading's runs with the built-in roll simulator."""
    output:
        directory("results/work/simulated/{ship}/{loading}"),
    threads: 1
    resources:
        mem_mb=1000,
    run:
        perform(
            "simulation.simulate_runs",
            input,
            output,
            wildcards,
            threads,
            ignoring=NOT_SIMULATED,
        )


rule generate_record:
    """Make a synthetic buoy record, in NDBC's format."""
    output:
        directory("results/work/synthetic/{buoy}"),
    threads: 1
    resources:
        mem_mb=500,
    run:
        perform("simulation.generate_record", input, output, wildcards, threads)


PUBLISHED.append(
    each_loading(
        "results/work/simulated/{ship}/{loading}",
        where=lambda loading: loading.simulate is not None,
    )
)
