name: mumph multi
description: Find the maximal unique matches that many genomes share.
authors:
  - The mumph authors
input:
  - genomes: FASTA or FASTQ files, plain or compressed, one for each genome
output:
  - mums: the multi-MUMs, as TSV. A .mums name gets Mumemto's format, and a .lengths file beside it
params:
  - names: the genomes' names, in the order of the files (optional; by default each is named by its file)
  - extra: more options for mumph, as shell text (optional)
