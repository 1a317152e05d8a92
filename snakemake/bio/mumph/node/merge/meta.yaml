name: mumph node merge
description: Merge two nodes along the anchors between them.
authors:
  - The mumph authors
input:
  - first: the node whose representative was indexed
  - second: the node whose representative was the query
  - anchors: the TSV from filter with its default options
output:
  - node: the node
params:
  - extra: more options for mumph, as shell text (optional)
