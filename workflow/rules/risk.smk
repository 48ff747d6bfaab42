rule assess_risk:
    """Judge one loading against the criteria, and work out its annual risk."""
    input:
        rates="results/work/rates/{ship}/{loading}/rates.nc",
        model="results/work/model/{ship}/{loading}/model.nc",
        climates="results/work/climates/climates.json",
        records=each_buoy("results/work/record/{buoy}/record.parquet"),
    output:
        verdicts="results/work/risk/{ship}/{loading}/verdicts.parquet",
        required="results/work/risk/{ship}/{loading}/required.parquet",
        summary="results/work/risk/{ship}/{loading}/summary.json",
        likely_seaway="results/work/risk/{ship}/{loading}/likely_seaway.nc",
    log:
        "results/logs/assess_risk/{ship}/{loading}.log",
    priority: 1  # most pages wait for it
    threads: 1
    resources:
        mem_mb=1500,
    params:
        settings=settings(JUDGING),
        code=CODE,
    run:
        BUILD.run(stages.risk.assess_risk, input, output, params, wildcards, log)


rule publish_criteria:
    """Gather every verdict into criteria.csv, and those that --strict enforces."""
    input:
        verdicts=each_loading("results/work/risk/{ship}/{loading}/verdicts.parquet"),
        required=each_loading("results/work/risk/{ship}/{loading}/required.parquet"),
        passages=each_sailing("results/work/sailed/{ship}/{loading}/verdicts.parquet"),
        roll_verdicts=each_loading(
            "results/work/roll-risk/{ship}/{loading}/verdicts.parquet", judges_rolls
        ),
        roll_required=each_loading(
            "results/work/roll-risk/{ship}/{loading}/required.parquet", judges_rolls
        ),
    output:
        criteria=report(
            "results/work/criteria/criteria.csv",
            caption="../report/criteria.rst",
            category="Verdicts",
            labels={"table": "criteria"},
        ),
        enforced="results/work/criteria/enforced.parquet",
    log:
        "results/logs/publish_criteria.log",
    threads: 1
    resources:
        mem_mb=1000,
    params:
        settings=settings(["ships"]),
        code=CODE,
    run:
        BUILD.run(stages.risk.publish_criteria, input, output, params, wildcards, log)
