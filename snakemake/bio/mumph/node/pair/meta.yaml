name: mumph node pair
description: 'Do one whole merge: index the first side, filter the second through it, and merge.'
authors:
  - The mumph authors
input:
  - sides: the first side and the second, each a genome or a node
output:
  - node: the node
params:
  - names: for each side its name if it is a genome, or None if it is a node
  - extra: more options for mumph, as shell text (optional)
