rule read_runs:
    """Read and check one loading's run tables and time histories."""
    input:
        user_files=user_files("runs"),
        simulated=each_loading("results/work/simulated/{ship}/{loading}/runs.csv", is_simulated),
    output:
        runs="results/work/runs/{ship}/{loading}/runs.parquet",
        summary="results/work/runs/{ship}/{loading}/summary.json",
    log:
        "results/logs/read_runs/{ship}/{loading}.log",
    threads: lambda wildcards: 8 if loading_of(wildcards).archives else 1
    resources:
        mem_mb=2000,
    params:
        settings=settings(READING),
        files=digest_of("runs"),
        code=CODE,
    run:
        BUILD.run(stages.runs.read_runs, input, output, params, wildcards, log, threads)


rule check_archives:
    """Read the archives of a loading that is also simulated, so that a fault shows before that."""
    input:
        user_files=user_files("runs"),
    output:
        summary="results/work/archives/{ship}/{loading}/summary.json",
    log:
        "results/logs/check_archives/{ship}/{loading}.log",
    threads: 8
    resources:
        mem_mb=2000,
    params:
        settings=settings(READING),
        files=digest_of("runs"),
        code=CODE,
    run:
        BUILD.run(stages.runs.check_archives, input, output, params, wildcards, log, threads)


rule read_record:
    """Download, read and merge one buoy's files, and find its storms."""
    input:
        user_files=user_files("record"),
        synthetic=each_buoy("results/work/synthetic/{buoy}/record.txt", lambda buoy: buoy.synthetic),
    output:
        record="results/work/record/{buoy}/record.parquet",
        storms="results/work/record/{buoy}/storms.parquet",
        about="results/work/record/{buoy}/about.json",
    log:
        "results/logs/read_record/{buoy}.log",
    localrule: True  # a cluster's nodes may have no network
    threads: 1
    resources:
        mem_mb=1000,
    params:
        settings=settings(SEAS),
        files=digest_of("record"),
        code=CODE,
    run:
        BUILD.run(stages.buoys.read_record, input, output, params, wildcards, log)


rule gather_climates:
    """Make the climates from tables and records, and read the missions."""
    input:
        user_files=user_files("climates"),
        records=each_buoy("results/work/record/{buoy}/record.parquet"),
    output:
        climates="results/work/climates/climates.json",
        missions="results/work/climates/missions.json",
    log:
        "results/logs/gather_climates.log",
    threads: 1
    resources:
        mem_mb=1000,
    params:
        settings=settings([*SEAS, "risk"]),
        files=digest_of("climates"),
        code=CODE,
    run:
        BUILD.run(stages.climates.gather_climates, input, output, params, wildcards, log)


rule check_risk_names:
    """Check the names of ships, loadings and climates in the risk settings."""
    output:
        checked="results/work/risk-names/checked",
    log:
        "results/logs/check_risk_names.log",
    localrule: True
    params:
        settings=settings(["ships", "buoys", "risk", "steep_waves"]),
        code=CODE,
    run:
        BUILD.run(stages.risk_inputs.check_risk_names, input, output, params, wildcards, log)


rule check_study:
    """List every file that was read. All long work waits for this."""
    input:
        runs=each_loading(
            "results/work/runs/{ship}/{loading}/runs.parquet",
            lambda loading: loading.archives and not loading.simulate,
        ),
        archives=each_loading(
            "results/work/archives/{ship}/{loading}/summary.json",
            lambda loading: loading.archives and loading.simulate,
        ),
        climates="results/work/climates/climates.json",
        steep_waves=each_loading(
            "results/work/steep-waves/{ship}/{loading}/steep_waves.nc", has_steep_waves
        ),
        passages=["results/work/passages/plans.json"] * bool(STUDY.risk.routes()),
        names="results/work/risk-names/checked",
    output:
        checked="results/work/checked/files.json",
    log:
        "results/logs/check_study.log",
    localrule: True
    params:
        settings=settings([]),
        files=digest_of_all_files,
        code=CODE,
    run:
        BUILD.run(stages.study.check_study, input, output, params, wildcards, log)
