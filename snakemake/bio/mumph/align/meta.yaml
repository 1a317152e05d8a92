name: mumph align
description: Align genomes in one job.
authors:
  - The mumph authors
input:
  - genomes: FASTA or FASTQ files, plain or compressed, one for each genome
  - tree: a guide tree as Newick (optional)
output:
  - alignments: one or more files named .maf, .xmfa or .gfa; any output but the next two is one
  - summary: a summary as TSV (optional)
  - picture: a picture, named .svg or .png (optional)
params:
  - names: the genomes' names, in the order of the files (optional; by default each is named by its file)
  - extra: more options for mumph, as shell text (optional)
