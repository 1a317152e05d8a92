name: mumph index
description: Index genomes, for any number of later queries.
authors:
  - The mumph authors
input:
  - genomes: FASTA or FASTQ files, plain or compressed, one for each genome
output:
  - index: the index
params:
  - names: the genomes' names, in the order of the files (optional; by default each is named by its file)
  - extra: more options for mumph, as shell text (optional)
