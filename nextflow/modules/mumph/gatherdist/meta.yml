name: mumph_gatherdist
description: Join the blocks of a distance matrix
keywords:
  - distance
  - gather
  - scatter
tools:
  - mumph:
      description: Exact maximal unique matches between genomes
      licence:
        - MIT
input:
  - - meta:
        type: map
        description: Groovy map with the item's details, such as [ id:'test' ]
    - parts:
        type: file
        description: Every block from MUMPH_DIST
output:
  distances:
    - - meta:
          type: map
          description: Groovy map with the item's details, such as [ id:'test' ]
      - '*.tsv':
          type: file
          description: The square matrix
          pattern: '*.tsv'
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
