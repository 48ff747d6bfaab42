rule simulate_runs:
    """Make one loading's runs with the built-in roll simulator."""
    input:
        after=input_check("simulated"),
    output:
        runs="results/work/simulated/{ship}/{loading}/runs.csv",
        histories="results/work/simulated/{ship}/{loading}/histories.zip",
    log:
        "results/logs/simulate_runs/{ship}/{loading}.log",
    threads: 1
    resources:
        mem_mb=1000,
    params:
        settings=settings(SIMULATING),
        code=CODE,
    run:
        BUILD.run(stages.simulation.simulate_runs, input, output, params, wildcards, log)


rule generate_record:
    """Make a synthetic buoy record, in NDBC's format."""
    output:
        record="results/work/synthetic/{buoy}/record.txt",
    log:
        "results/logs/generate_record/{buoy}.log",
    threads: 1
    resources:
        mem_mb=500,
    params:
        settings=settings(["buoys"]),
        code=CODE,
    run:
        BUILD.run(stages.simulation.generate_record, input, output, params, wildcards, log)
