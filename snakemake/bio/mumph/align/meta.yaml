name: mumph align
description: Align genomes in one job.
authors:
  - The mumph authors
input:
  - genomes: FASTA or FASTQ files, plain or compressed, one for each genome. A node among them stands for its genomes, and keeps its columns
  - tree: a guide tree as Newick (optional)
output:
  - alignments: one or more files named .maf, .xmfa, .gfa, .vcf or .node; any output but those below is one
  - summary: a summary as TSV (optional)
  - picture: a picture, named .svg or .png (optional)
  - report: one HTML page (optional)
  - clusters: each genome's cluster, and its nearest genomes (optional)
  - snps: the core columns that vary, as aligned FASTA (optional)
  - snp_distances: the matrix of SNP distances (optional)
  - constant_sites: the counts of the other core columns, for IQ-TREE (optional)
  - core_fasta: all core columns, as aligned FASTA (optional)
  - full_fasta: aligned FASTA with a column for each base of the reference (optional)
params:
  - names: the genomes' names, in the order of the files (optional; by default each is named by its file)
  - extra: more options for mumph, as shell text (optional)
