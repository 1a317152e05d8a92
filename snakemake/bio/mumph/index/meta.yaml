name: mumph index
description: Index genomes, for any number of later queries.
authors:
  - The mumph authors
input:
  - genomes: FASTA or FASTQ files, plain or compressed, one for each genome
output:
  - index: the index
notes: The resource mem_mb, if the rule has one, bounds the build through --max-memory.
params:
  - names: the genomes' names, in the order of the files (optional; by default each is named by its file)
  - extra: more options for mumph, as shell text (optional)
