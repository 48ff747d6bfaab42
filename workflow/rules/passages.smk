rule read_passages:
    """Read the missions that are routes, and take the seas along them from their forecasts."""
    input:
        user_files=user_files("passages"),
    output:
        plans="results/work/passages/plans.json",
        storms="results/work/passages/storms.zip",
    log:
        "results/logs/read_passages.log",
    threads: 1
    resources:
        mem_mb=1500,
    params:
        settings=settings(["spectrum", "risk", "accepted_doubts"]),
        files=digest_of("passages"),
        code=CODE,
    run:
        BUILD.run(stages.passage_plans.read_passages, input, output, params, wildcards, log)


rule sail_passages:
    """Judge one loading on those missions, and write her page of them."""
    input:
        plans="results/work/passages/plans.json",
        rates="results/work/rates/{ship}/{loading}/rates.nc",
        steep_waves=each_loading(
            "results/work/steep-waves/{ship}/{loading}/steep_waves.nc", has_steep_waves
        ),
    output:
        verdicts="results/work/sailed/{ship}/{loading}/verdicts.parquet",
        pages="results/work/sailed/{ship}/{loading}/pages.zip",
    log:
        "results/logs/sail_passages/{ship}/{loading}.log",
    threads: 1
    resources:
        mem_mb=1000,
    params:
        settings=settings(set(EVERYTHING) - {"title"}),
        files=digest_of_all_files,
        code=CODE,
        templates=TEMPLATES,
    run:
        BUILD.run(stages.passages.sail_passages, input, output, params, wildcards, log)
