name: mumph map
description: Align a query with an index, base by base.
authors:
  - The mumph authors
input:
  - index: an index, or a sequence file to index in memory
  - query: one or more FASTA or FASTQ files, plain or compressed
output:
  - alignments: a file named .paf, .sam, .delta or .chain. A further .gz compresses
params:
  - extra: more options for mumph, as shell text (optional)
