name: mumph gatherdist
description: Join the blocks of a distance matrix.
authors:
  - The mumph authors
input:
  - parts: every block from dist
output:
  - distances: the square matrix
params:
  - extra: more options for mumph, as shell text (optional)
