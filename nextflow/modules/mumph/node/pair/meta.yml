name: mumph_node_pair
description: One whole merge in one job - index the first side, filter the second through it, and merge
keywords:
  - alignment
  - progressive
  - genome
tools:
  - mumph:
      description: Exact maximal unique matches between genomes
      licence:
        - MIT
input:
  - - meta:
        type: map
        description: Groovy map with the item's details, such as [ id:'test' ]
    - names:
        type: list
        description: For each side its name if it is a genome, or null if it is a node
    - sides:
        type: file
        description: The first side and the second, each a genome or a node
output:
  node:
    - - meta:
          type: map
          description: Groovy map with the item's details, such as [ id:'test' ]
      - '*.node':
          type: file
          description: 'The node: the alignment of the genomes below it'
          pattern: '*.node'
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
