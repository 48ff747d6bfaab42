rule draw_audit_page:
    """Show what every other job read, wrote and warned of."""
    input:
        checked="results/work/checked/files.json",
        atlases=each_ship("results/work/atlas/{ship}/{ship}.nc"),
        criteria="results/work/criteria/criteria.csv",
        pages=subject_pages,
    output:
        pages="results/work/audit-page/pages.zip",
    log:
        "results/logs/draw_audit_page.log",
    threads: 1
    resources:
        mem_mb=1000,
    params:
        settings=settings(EVERYTHING),
        files=digest_of_all_files,
        overrides=lambda wildcards: BUILD.overrides.values,
        site=SITE,
        code=CODE,
    run:
        BUILD.run(stages.audit.draw_audit_page, input, output, params, wildcards, log)


rule bind_booklet:
    """Make one ship's booklet from the plots already drawn."""
    input:
        identities="results/work/atlas/{ship}/identity.json",
        briefs=each_loading("results/work/loading-pages/{ship}/{loading}/brief.json", any_loading),
        chapters=each_loading("results/work/loading-pages/{ship}/{loading}/chapter.json"),
    output:
        booklet=report(
            "results/work/booklet/{ship}/booklet.pdf",
            caption="../report/booklet.rst",
            category="Booklets",
            labels={"ship": "{ship}"},
        ),
    log:
        "results/logs/bind_booklet/{ship}.log",
    priority: -1  # left to the end, when building the site keeps only one core busy
    threads: 1
    resources:
        mem_mb=800,
    params:
        settings=settings(EVERYTHING),
        files=digest_of_all_files,
        templates=TEMPLATES,
        code=CODE,
    run:
        BUILD.run(stages.site.bind_booklet, input, output, params, wildcards, log)


rule build_site:
    """Write the pages about the whole study, and build the site from every job's pages."""
    input:
        pages=lambda wildcards: [*subject_pages(wildcards), "results/work/audit-page/pages.zip"],
        atlases=each_ship("results/work/atlas/{ship}/{ship}.nc"),
        identities=each_ship("results/work/atlas/{ship}/identity.json"),
        criteria="results/work/criteria/criteria.csv",
        enforced="results/work/criteria/enforced.parquet",
        briefs=each_loading("results/work/loading-pages/{ship}/{loading}/brief.json", any_loading),
        climates="results/work/climates/climates.json",
        storms=each_buoy("results/work/storms/{buoy}/brief.json"),
    output:
        site="results/work/site/site.zip",
    log:
        "results/logs/build_site.log",
    threads: 1
    resources:
        mem_mb=1000,
    params:
        settings=settings(EVERYTHING),
        files=digest_of_all_files,
        site=SITE,
        code=CODE,
    run:
        BUILD.run(stages.site.build_site, input, output, params, wildcards, log)
