NOT_THE_SEA = ("title", "grid", "reading", "model", "methods", "provenance")


rule read_record:
    """Download, read and merge one buoy's files, and find its storms."""
    input:
        each_buoy("results/work/synthetic/{buoy}", where=lambda buoy: buoy.synthetic is not None),
    output:
        directory("results/work/record/{buoy}"),
    localrule: True  # a cluster's nodes may have no network
    threads: 1
    resources:
        mem_mb=1000,
    run:
        unseen = (*NOT_THE_SEA, "risk")
        perform("buoys.read_record", input, output, wildcards, threads, ignoring=unseen)


rule gather_climates:
    """Make the climates from tables and records, and read the missions."""
    input:
        each_buoy("results/work/record/{buoy}"),
    output:
        directory("results/work/climates"),
    threads: 1
    resources:
        mem_mb=1000,
    run:
        unseen = (*NOT_THE_SEA, "ships")
        perform("climates.gather_climates", input, output, wildcards, threads, ignoring=unseen)


rule check_risk_names:
    """Check the names of ships, loadings and climates in the risk settings."""
    output:
        directory("results/work/risk-names"),
    localrule: True
    run:
        perform("risk_inputs.check_risk_names", input, output, wildcards, threads)


rule assess_risk:
    """Judge one loading against the criteria, and work out its annual risk."""
    input:
        "results/work/rates/{ship}/{loading}",
        "results/work/model/{ship}/{loading}",
        "results/work/climates",
        each_buoy("results/work/record/{buoy}"),
    output:
        directory("results/work/risk/{ship}/{loading}"),
    threads: 1
    resources:
        mem_mb=1500,
    run:
        unseen = ("title", "provenance", "steep_waves")
        perform("risk.assess_risk", input, output, wildcards, threads, ignoring=unseen)


rule publish_criteria:
    """Gather every verdict into criteria.csv."""
    input:
        each_loading("results/work/risk/{ship}/{loading}"),
    output:
        directory("results/work/criteria"),
    threads: 1
    resources:
        mem_mb=1000,
    run:
        perform("risk.publish_criteria", input, output, wildcards, threads, ignoring=REPORTING)


rule draw_storms:
    """Write one buoy's page of storms."""
    input:
        "results/work/record/{buoy}",
    output:
        directory("results/work/storms/{buoy}"),
    threads: 1
    resources:
        mem_mb=1000,
    run:
        unseen = (*NOT_THE_SEA, "risk")
        perform("risk_pages.draw_storms", input, output, wildcards, threads, ignoring=unseen)


rule draw_risk:
    """Take one loading through the storms and missions, and write its pages of risk."""
    input:
        "results/work/risk/{ship}/{loading}",
        "results/work/rates/{ship}/{loading}",
        "results/work/model/{ship}/{loading}",
        "results/work/climates",
        each_buoy("results/work/record/{buoy}"),
    output:
        directory("results/work/risk-pages/{ship}/{loading}"),
    threads: 1
    resources:
        mem_mb=1500,
    run:
        unseen = ("title", "provenance")
        perform("risk_pages.draw_risk", input, output, wildcards, threads, ignoring=unseen)


CHECKED.extend(["results/work/risk-names", "results/work/climates"])
PUBLISHED.append("results/work/criteria")
PAGES.append(each_buoy("results/work/storms/{buoy}"))
PAGES.append(each_loading("results/work/risk-pages/{ship}/{loading}"))
