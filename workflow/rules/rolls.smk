# These run only in a study that maps further roll angles, or has a criterion on one.


rule map_rolls:
    """Fit and tabulate one loading's rate of rolling beyond each of the study's angles."""
    input:
        runs="results/work/runs/{ship}/{loading}/runs.parquet",
        model="results/work/model/{ship}/{loading}/model.nc",
        rates="results/work/rates/{ship}/{loading}/rates.nc",
    output:
        fits="results/work/rolls/{ship}/{loading}/fits.nc",
        rolls="results/work/rolls/{ship}/{loading}/rolls.nc",
    log:
        "results/logs/map_rolls/{ship}/{loading}.log",
    threads: 1
    resources:
        mem_mb=1500,
    params:
        settings=settings([*FITTING, "risk"]),
        code=CODE,
    run:
        BUILD.run(stages.rolls.map_rolls, input, output, params, wildcards, log)


rule assess_rolls:
    """Judge one loading against the criteria on rolls."""
    input:
        model="results/work/model/{ship}/{loading}/model.nc",
        rates="results/work/rates/{ship}/{loading}/rates.nc",
        fits="results/work/rolls/{ship}/{loading}/fits.nc",
        rolls="results/work/rolls/{ship}/{loading}/rolls.nc",
        climates="results/work/climates/climates.json",
        records=each_buoy("results/work/record/{buoy}/record.parquet"),
    output:
        verdicts="results/work/roll-risk/{ship}/{loading}/verdicts.parquet",
        required="results/work/roll-risk/{ship}/{loading}/required.parquet",
        summary="results/work/roll-risk/{ship}/{loading}/summary.json",
    log:
        "results/logs/assess_rolls/{ship}/{loading}.log",
    threads: 1
    resources:
        mem_mb=1500,
    params:
        settings=settings(JUDGING),
        code=CODE,
    run:
        BUILD.run(stages.rolls.assess_rolls, input, output, params, wildcards, log)


rule draw_rolls:
    """Plot each of those angles, with any verdicts."""
    input:
        rates="results/work/rates/{ship}/{loading}/rates.nc",
        rolls="results/work/rolls/{ship}/{loading}/rolls.nc",
        roll_summary=each_loading(
            "results/work/roll-risk/{ship}/{loading}/summary.json", judges_rolls
        ),
    output:
        pages="results/work/roll-pages/{ship}/{loading}/pages.zip",
    log:
        "results/logs/draw_rolls/{ship}/{loading}.log",
    threads: 1
    resources:
        mem_mb=800,
    params:
        settings=settings(JUDGING),
        code=CODE,
        templates=TEMPLATES,
    run:
        BUILD.run(stages.rolls.draw_rolls, input, output, params, wildcards, log)
