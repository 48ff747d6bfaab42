rule publish_results:
    """Write the manifest, and replace all of the last build's results with this one's.

    They are not declared as its outputs, since Snakemake deletes those if a job fails.
    """
    input:
        "results/work/checked/files.json",
        each_ship("results/work/atlas/{ship}/{ship}.nc"),
        "results/work/criteria/criteria.csv",
        site_if_wanted,
        distrust_untracked,
    output:
        receipt="results/work/published/{target}.json",
    log:
        "results/logs/publish_results/{target}.log",
    localrule: True
    params:
        build=lambda wildcards: BUILD.digest(wildcards.target),
        state=lambda wildcards: BUILD.results_state[wildcards.target],
    run:
        release.publish_results(BUILD, input, params, wildcards.target, log)


rule published_result:
    """Lets an atlas, criteria.csv or the manifest be asked for by name. `update` keeps the file."""
    input:
        "results/work/published/atlas.json",
    output:
        update("results/{file}"),
    log:
        "results/logs/published_result/{file}.log",
    wildcard_constraints:
        file="|".join(map(re.escape, PUBLISHED_FILES)),
    localrule: True
    run:
        pass


use rule published_result as published_page with:
    input:
        "results/work/published/site.json",
    wildcard_constraints:
        file="site/.+",
