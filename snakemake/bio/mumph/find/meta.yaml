name: mumph find
description: Say which genomes have each sequence.
authors:
  - The mumph authors
input:
  - index: an index, or a sequence file to index in memory
  - query: one or more files of genes, plasmids or primers, plain or compressed
output:
  - copies: a row for each copy in each genome, as TSV; any output but those below is it
  - matrix: the number of copies of each sequence in each genome (optional)
  - sequences: the copies as FASTA (optional)
params:
  - extra: more options for mumph, as shell text (optional)
