# Ship simulation archives and buoy records in, capsize atlases and a site out.
#
# common.smk reads and validates config/config.yaml, with any --configfile and --config laid over
# it. There is no `configfile` directive, since its YAML reader would take a ship named 007 for 7.


include: "workflow/rules/common.smk"
include: "workflow/rules/simulation.smk"
include: "workflow/rules/reading.smk"
include: "workflow/rules/model.smk"
include: "workflow/rules/atlas.smk"
include: "workflow/rules/risk.smk"
include: "workflow/rules/rolls.smk"
include: "workflow/rules/passages.smk"
include: "workflow/rules/pages.smk"
include: "workflow/rules/site.smk"
include: "workflow/rules/publishing.smk"


onstart:
    start_build()


rule all:
    """The atlases, the criteria and the site."""
    default_target: True
    input:
        "results/work/published/site.json",


rule atlases:
    """The atlases and the criteria alone."""
    input:
        "results/work/published/atlas.json",


rule models:
    """Every loading's fitted model and nothing more, which is all that `plan` needs."""
    input:
        each_loading("results/work/runs/{ship}/{loading}/runs.parquet"),
        each_loading("results/work/model/{ship}/{loading}/model.nc"),
        distrust_untracked,


rule campaign_models:
    """The same for the loadings with a campaign, between the rounds of `simulate`."""
    input:
        each_loading("results/work/runs/{ship}/{loading}/runs.parquet", campaigns_with_runs),
        each_loading("results/work/model/{ship}/{loading}/model.nc", campaigns_with_runs),
        distrust_untracked,


rule climates:
    """The wave climates, which a plan needs to aim at annual verdicts."""
    input:
        "results/work/climates/climates.json",
        distrust_untracked,
