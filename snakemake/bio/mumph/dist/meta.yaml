name: mumph dist
description: Compute the distances between genomes, whole or one block of them.
authors:
  - The mumph authors
input:
  - genomes: FASTA or FASTQ files, plain or compressed, one for each genome
output:
  - distances: the square matrix, or a block for gatherdist
params:
  - names: the genomes' names, in the order of the files (optional; by default each is named by its file)
  - part: I/N for block I of N, counted from 1 (optional)
  - extra: more options for mumph, as shell text (optional)
