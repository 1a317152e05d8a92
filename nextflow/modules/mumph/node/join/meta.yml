name: mumph_node_join
description: Do all merges of a subtree in one job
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
    - newick:
        type: string
        description: The subtree as Newick text, whose leaves are genomes and nodes
    - names:
        type: list
        description: The genomes' names, in the order of the files; [] names each by its file
    - fastas:
        type: file
        description: The genomes among its leaves, or []
    - ids:
        type: list
        description: The nodes' labels in the subtree, in the order of the files
    - nodes:
        type: file
        description: The nodes among its leaves, or []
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
