name: mumph filter
description: Find the maximal unique matches of a query in an index.
authors:
  - The mumph authors
input:
  - index: an index, or a sequence file to index in memory
  - query: one or more FASTA or FASTQ files, plain or compressed
output:
  - anchors: the matches; TSV unless extra has -f. A .gz name compresses
params:
  - extra: more options for mumph, as shell text (optional)
