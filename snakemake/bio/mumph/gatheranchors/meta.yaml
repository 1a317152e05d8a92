name: mumph gatheranchors
description: Interleave one query's --per-genome anchors from several indexes, as one index orders them.
authors:
  - The mumph authors
input:
  - query: the query; its records that have anchors need names of their own
  - parts: its anchors as plain TSV with a header, from each index in the genomes' order
output:
  - anchors: the anchors, by query record, then genome, then position
