# The batches of a campaign. `capsize-atlas simulate` lists them, and then runs this workflow.
#
# It is the only one that runs a study's command, and the Snakefile does not include it, so that no
# target of a build can. A finished batch goes to archives/campaign/. It is not declared as an
# output, since Snakemake would then be free to delete it.

from pathlib import Path

from capsize_atlas.build import workers
from capsize_atlas.campaign.dispatch import OUTCOME, REQUEST, Dispatch
from capsize_atlas.stages.batches import hand_over

FOLDER = Path.cwd()
ORDERS = Dispatch.read(FOLDER).orders


onstart:
    workers.end_on_signals()


rule batches:
    """Every batch that is due."""
    input:
        [f"{order.folder}/{batch}/{OUTCOME}" for order in ORDERS for batch in order.batches],


# A rule for each loading, since each names resources of its own.
for number, order in enumerate(ORDERS, start=1):

    rule:
        name:
            f"simulate_batch_{number}"
        input:
            request=f"{order.folder}/{{batch}}/{REQUEST}",
        output:
            outcome=f"{order.folder}/{{batch}}/{OUTCOME}",
        log:
            f"{order.logs}/{{batch}}.log",
        threads: order.campaign.threads
        resources:
            **order.resources,
        params:
            order=lambda wildcards, order=order: order.of_one(wildcards.batch).model_dump_json(),
        run:
            hand_over(FOLDER, params.order, workflow.remote_exec)
