"""What every Snakemake rule shares: jobs, their stamps and the workers that run them."""
