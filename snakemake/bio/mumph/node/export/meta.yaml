name: mumph node export
description: Write a root node's alignment.
authors:
  - The mumph authors
input:
  - genomes: FASTA or FASTQ files, plain or compressed, one for each genome
  - node: the node that holds all these genomes
output:
  - alignments: one or more files named .maf, .xmfa or .gfa; any output but the next two is one
  - summary: a summary as TSV (optional)
  - picture: a picture, named .svg or .png (optional)
params:
  - names: the genomes' names, in the order of the files
  - extra: more options for mumph, as shell text (optional)
