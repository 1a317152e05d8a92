name: mumph node plan
description: Divide a guide tree into jobs.
authors:
  - The mumph authors
input:
  - genomes: FASTA or FASTQ files, plain or compressed, one for each genome
  - tree: the guide tree, as Newick
output:
  - plan: the jobs as JSON, each with its stage, its subtree and its inputs
params:
  - names: the genomes' names, in the order of the files
  - extra: more options for mumph, as shell text (optional)
