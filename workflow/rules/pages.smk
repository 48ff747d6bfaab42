rule draw_loading:
    """Draw one loading's polar plots, and write its page."""
    input:
        rates=each_loading("results/work/rates/{ship}/{loading}/rates.nc"),
        verdicts=each_loading("results/work/risk/{ship}/{loading}/verdicts.parquet"),
        summary=each_loading("results/work/risk/{ship}/{loading}/summary.json"),
        likely_seaway=each_loading("results/work/risk/{ship}/{loading}/likely_seaway.nc"),
        roll_summary=each_loading(
            "results/work/roll-risk/{ship}/{loading}/summary.json", judges_rolls
        ),
    output:
        pages="results/work/loading-pages/{ship}/{loading}/pages.zip",
        brief="results/work/loading-pages/{ship}/{loading}/brief.json",
        chapter="results/work/loading-pages/{ship}/{loading}/chapter.json",
        bounds="results/work/loading-pages/{ship}/{loading}/bounds.npy",
    log:
        "results/logs/draw_loading/{ship}/{loading}.log",
    threads: 1
    resources:
        mem_mb=800,
    params:
        settings=settings(JUDGING),
        code=CODE,
        templates=TEMPLATES,
    run:
        BUILD.run(stages.site.draw_loading, input, output, params, wildcards, log)


rule draw_risk:
    """Take one loading through the storms and missions, and write its pages of risk."""
    input:
        summary="results/work/risk/{ship}/{loading}/summary.json",
        rates="results/work/rates/{ship}/{loading}/rates.nc",
        model="results/work/model/{ship}/{loading}/model.nc",
        climates="results/work/climates/climates.json",
        missions="results/work/climates/missions.json",
        records=each_buoy("results/work/record/{buoy}/record.parquet"),
        storms=each_buoy("results/work/record/{buoy}/storms.parquet"),
    output:
        pages="results/work/risk-pages/{ship}/{loading}/pages.zip",
    log:
        "results/logs/draw_risk/{ship}/{loading}.log",
    threads: 1
    resources:
        mem_mb=1500,
    params:
        settings=settings(JUDGING),
        code=CODE,
        templates=TEMPLATES,
    run:
        BUILD.run(stages.risk_pages.draw_risk, input, output, params, wildcards, log)


rule show_evidence:
    """Show what one loading's figures rest on, and hold each method against unseen seaways."""
    input:
        runs="results/work/runs/{ship}/{loading}/runs.parquet",
        summary="results/work/runs/{ship}/{loading}/summary.json",
        model="results/work/model/{ship}/{loading}/model.nc",
    output:
        pages="results/work/evidence/{ship}/{loading}/pages.zip",
    log:
        "results/logs/show_evidence/{ship}/{loading}.log",
    threads: 1
    resources:
        mem_mb=1500,
    params:
        settings=settings([*FITTING, "notional"]),
        code=CODE,
        templates=TEMPLATES,
    run:
        BUILD.run(stages.model.show_evidence, input, output, params, wildcards, log)


rule chart_crtf:
    """Draw how one loading's CRTF is made and used. It need not wait for the best estimate."""
    input:
        counts="results/work/counts/{ship}/{loading}/counts.nc",
        methods="results/work/methods/{ship}/{loading}/methods.zip",
    output:
        pages="results/work/crtf-charts/{ship}/{loading}/pages.zip",
        crtf="results/work/crtf-charts/{ship}/{loading}/crtf.json",
    log:
        "results/logs/chart_crtf/{ship}/{loading}.log",
    threads: 1
    resources:
        mem_mb=1000,
    params:
        settings=settings([*FITTING, "notional"]),
        code=CODE,
    run:
        BUILD.run(stages.method_pages.chart_crtf, input, output, params, wildcards, log)


rule explain_methods:
    """Set the papers' methods beside one loading's counts."""
    input:
        crtf="results/work/crtf-charts/{ship}/{loading}/crtf.json",
        runs="results/work/runs/{ship}/{loading}/runs.parquet",
        counts="results/work/counts/{ship}/{loading}/counts.nc",
        methods="results/work/methods/{ship}/{loading}/methods.zip",
        model="results/work/model/{ship}/{loading}/model.nc",
    output:
        pages="results/work/method-pages/{ship}/{loading}/pages.zip",
    log:
        "results/logs/explain_methods/{ship}/{loading}.log",
    threads: 1
    resources:
        mem_mb=1500,
    params:
        settings=settings([*FITTING, "grid", "risk", "steep_waves", "notional"]),
        code=CODE,
        templates=TEMPLATES,
    run:
        BUILD.run(stages.method_pages.explain_methods, input, output, params, wildcards, log)


rule draw_steep_waves:
    """Write one loading's page on steep waves."""
    input:
        climates="results/work/climates/climates.json",
    output:
        pages="results/work/steep-pages/{ship}/{loading}/pages.zip",
    log:
        "results/logs/draw_steep_waves/{ship}/{loading}.log",
    threads: 1
    resources:
        mem_mb=500,
    params:
        settings=settings([*HULL, "steep_waves", "notional"]),
        code=CODE,
        templates=TEMPLATES,
    run:
        BUILD.run(stages.steep_waves.draw_steep_waves, input, output, params, wildcards, log)


rule draw_ship:
    """Write one ship's page, and her tables of limits."""
    input:
        identities="results/work/atlas/{ship}/identity.json",
        briefs=each_loading("results/work/loading-pages/{ship}/{loading}/brief.json", any_loading),
        bounds=each_loading("results/work/loading-pages/{ship}/{loading}/bounds.npy"),
    output:
        pages="results/work/ship-page/{ship}/pages.zip",
        hs_by_gm="results/work/ship-page/{ship}/hs-by-gm.csv",
        least_gm="results/work/ship-page/{ship}/least-gm.csv",
        side_by_side="results/work/ship-page/{ship}/side-by-side.csv",
        annual_limits="results/work/ship-page/{ship}/annual-limits.csv",
    log:
        "results/logs/draw_ship/{ship}.log",
    threads: 1
    resources:
        mem_mb=500,
    params:
        settings=settings(EVERYTHING),
        files=digest_of_all_files,
        code=CODE,
        templates=TEMPLATES,
    run:
        BUILD.run(stages.site.draw_ship, input, output, params, wildcards, log)


rule write_guidance:
    """Write one ship's interactive guidance page."""
    input:
        atlas="results/work/atlas/{ship}/{ship}.nc",
    output:
        pages="results/work/guidance/{ship}/pages.zip",
    log:
        "results/logs/write_guidance/{ship}.log",
    threads: 1
    resources:
        mem_mb=1000,
    params:
        settings=settings(["notional"]),
        code=CODE,
        templates=TEMPLATES,
    run:
        BUILD.run(stages.guidance.write_guidance, input, output, params, wildcards, log)


rule draw_storms:
    """Write one buoy's page of storms."""
    input:
        records="results/work/record/{buoy}/record.parquet",
        storms="results/work/record/{buoy}/storms.parquet",
        about="results/work/record/{buoy}/about.json",
    output:
        pages="results/work/storms/{buoy}/pages.zip",
        brief="results/work/storms/{buoy}/brief.json",
    log:
        "results/logs/draw_storms/{buoy}.log",
    threads: 1
    resources:
        mem_mb=1000,
    params:
        settings=settings(SEAS),
        code=CODE,
        templates=TEMPLATES,
    run:
        BUILD.run(stages.risk_pages.draw_storms, input, output, params, wildcards, log)


rule validate_methods:
    """Compute the figures that the papers publish."""
    output:
        pages="results/work/validation/pages.zip",
    log:
        "results/logs/validate_methods.log",
    threads: 1
    resources:
        mem_mb=500,
    params:
        settings=settings([]),
        code=CODE,
        templates=TEMPLATES,
    run:
        BUILD.run(stages.method_pages.validate_methods, input, output, params, wildcards, log)
