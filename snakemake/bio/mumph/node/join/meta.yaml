name: mumph node join
description: Do all merges of a subtree in one job.
authors:
  - The mumph authors
input:
  - genomes: the genomes among the subtree's leaves (optional)
  - nodes: the nodes among its leaves (optional)
output:
  - node: the node
params:
  - newick: the subtree, as Newick text
  - names: the genomes' names, in the order of the files
  - ids: the nodes' labels in the subtree, in the order of the files
  - extra: more options for mumph, as shell text (optional)
