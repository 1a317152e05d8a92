# Aligns the example genomes. From the checkout:
#   snakemake --cores 2 --directory /tmp/example --configfile workflow/config/config.yaml
samples: tests/data/strains/samples.csv
dist_parts: 2
min_job_size: 0
