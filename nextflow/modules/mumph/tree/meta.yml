name: mumph_tree
description: Build a neighbour-joining tree from a distance matrix
keywords:
  - tree
  - newick
  - phylogeny
tools:
  - mumph:
      description: Exact maximal unique matches between genomes
      licence:
        - MIT
input:
  - - meta:
        type: map
        description: Groovy map with the item's details, such as [ id:'test' ]
    - distances:
        type: file
        description: A square distance matrix
output:
  tree:
    - - meta:
          type: map
          description: Groovy map with the item's details, such as [ id:'test' ]
      - '*.nwk':
          type: file
          description: The tree, as Newick
          pattern: '*.nwk'
  versions_mumph:
    - - ${task.process}:
          type: string
          description: The process
      - mumph:
          type: string
          description: The tool
      - mumph --version | cut -c7-:
          type: eval
          description: Its version
