rule count_encounters:
    """Count one loading's capsizes, hours and waves in each simulated condition."""
    input:
        runs="results/work/runs/{ship}/{loading}/runs.parquet",
        after=input_check("counts"),
    output:
        counts="results/work/counts/{ship}/{loading}/counts.nc",
    log:
        "results/logs/count_encounters/{ship}/{loading}.log",
    threads: 1
    resources:
        mem_mb=1500,
    params:
        settings=settings(FITTING),
        files=digest_of("runs"),
        code=CODE,
    run:
        BUILD.run(stages.model.count_encounters, input, output, params, wildcards, log)


rule fit_model:
    """Fit the rare-rate model to one loading's runs, and check it against their counts."""
    input:
        runs="results/work/runs/{ship}/{loading}/runs.parquet",
        after=input_check("model"),
    output:
        model="results/work/model/{ship}/{loading}/model.nc",
    log:
        "results/logs/fit_model/{ship}/{loading}.log",
    priority: 1  # the longest, so the other fits run beside it
    threads: 1
    resources:
        mem_mb=1500,
    params:
        settings=settings(FITTING),
        files=digest_of("runs"),
        code=CODE,
    run:
        BUILD.run(stages.model.fit_model, input, output, params, wildcards, log)


rule fit_methods:
    """Fit each of the papers' estimators to one loading's runs."""
    input:
        runs="results/work/runs/{ship}/{loading}/runs.parquet",
        after=input_check("methods"),
    output:
        methods="results/work/methods/{ship}/{loading}/methods.zip",
    log:
        "results/logs/fit_methods/{ship}/{loading}.log",
    threads: 1
    resources:
        mem_mb=1000,
    params:
        settings=settings(FITTING),
        files=digest_of("runs"),
        code=CODE,
    run:
        BUILD.run(stages.methods.fit_methods, input, output, params, wildcards, log)


rule analyse_steep_waves:
    """Estimate one loading's exposure to steep, high waves from the side."""
    input:
        climates="results/work/climates/climates.json",
    output:
        steep_waves="results/work/steep-waves/{ship}/{loading}/steep_waves.nc",
    log:
        "results/logs/analyse_steep_waves/{ship}/{loading}.log",
    threads: 1
    resources:
        mem_mb=500,
    params:
        settings=settings([*HULL, "steep_waves"]),
        code=CODE,
    run:
        BUILD.run(stages.steep_waves.analyse_steep_waves, input, output, params, wildcards, log)
