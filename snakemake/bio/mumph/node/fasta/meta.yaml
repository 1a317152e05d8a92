name: mumph node fasta
description: Write a node's representative sequence, for index or filter.
authors:
  - The mumph authors
input:
  - node: a node
output:
  - fasta: the representative sequence
params:
  - extra: more options for mumph, as shell text (optional)
