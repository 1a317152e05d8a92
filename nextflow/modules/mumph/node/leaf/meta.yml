name: mumph_node_leaf
description: Make a genome into a leaf node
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
    - name:
        type: string
        description: The genome's name, or [] to name it by its file
    - fasta:
        type: file
        description: The genome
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
