rule tabulate_rates:
    """Evaluate one loading's estimators on the study's grid."""
    input:
        model="results/work/model/{ship}/{loading}/model.nc",
        methods="results/work/methods/{ship}/{loading}/methods.zip",
        counts="results/work/counts/{ship}/{loading}/counts.nc",
    output:
        rates="results/work/rates/{ship}/{loading}/rates.nc",
    log:
        "results/logs/tabulate_rates/{ship}/{loading}.log",
    priority: 1  # the atlas and the verdicts wait for it
    threads: 1
    resources:
        mem_mb=1500,
    params:
        settings=settings(["grid", "spectrum"]),
        code=CODE,
    run:
        BUILD.run(stages.atlas.tabulate_rates, input, output, params, wildcards, log)


rule assemble_atlas:
    """Gather a ship's loadings into one CF-compliant NetCDF file."""
    input:
        rates=each_loading("results/work/rates/{ship}/{loading}/rates.nc"),
        rolls=each_loading("results/work/rolls/{ship}/{loading}/rolls.nc", maps_rolls),
        steep_waves=each_loading(
            "results/work/steep-waves/{ship}/{loading}/steep_waves.nc", has_steep_waves
        ),
    output:
        atlas=report(
            "results/work/atlas/{ship}/{ship}.nc",
            caption="../report/atlas.rst",
            category="Atlases",
            labels={"ship": "{ship}"},
        ),
        identity="results/work/atlas/{ship}/identity.json",
    log:
        "results/logs/assemble_atlas/{ship}.log",
    threads: 1
    resources:
        mem_mb=1500,
    params:
        settings=settings(set(EVERYTHING) - {"title"}),
        files=digest_of_all_files,
        code=CODE,
    run:
        BUILD.run(stages.atlas.assemble_atlas, input, output, params, wildcards, log)
