name: mumph_node_merge
description: Merge two nodes along the anchors between them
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
    - first:
        type: file
        description: The node whose representative was indexed
    - second:
        type: file
        description: The node whose representative was the query
    - anchors:
        type: file
        description: The TSV from MUMPH_FILTER with its default options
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
