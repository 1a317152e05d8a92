name: mumph abundance
description: Say which genomes are in a sample of reads.
authors:
  - The mumph authors
input:
  - index: an index, or a sequence file to index in memory
  - reads: the files of one sample's reads, plain or compressed
output:
  - abundance: a row for each genome that is present, as TSV
params:
  - extra: more options for mumph, as shell text (optional)
