# Lets plain `snakemake --cores all` build this study. Its settings are in config/config.yaml.

from capsize_atlas import SNAKEFILE


include: SNAKEFILE


rule study:
    default_target: True
    input:
        rules.all.input,
