name: mumph extract
description: Write genomes or regions of an index as FASTA.
authors:
  - The mumph authors
input:
  - index: an index, or a sequence file
  - bed: regions, with their strands (optional)
output:
  - sequences: one FASTA file. A further .gz compresses
  - directory: in its place, a folder with a file for each genome
params:
  - regions: a list of record or record:start-end, counted from 1 (optional)
  - extra: more options for mumph, as shell text (optional)
