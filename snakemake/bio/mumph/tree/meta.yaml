name: mumph tree
description: Build a neighbour-joining tree from a distance matrix.
authors:
  - The mumph authors
input:
  - distances: a square distance matrix
output:
  - tree: the tree, as Newick
params:
  - extra: more options for mumph, as shell text (optional)
