name: mumph_find
description: Say which genomes have each sequence
keywords:
  - genes
  - screening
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
    - query:
        type: file
        description: One or more files of genes, plasmids or primers, plain or compressed
  - - meta2:
        type: map
        description: Groovy map with the item's details, such as [ id:'test' ]
    - index:
        type: file
        description: An index, or a sequence file to index in memory
output:
  copies:
    - - meta:
          type: map
          description: Groovy map with the item's details, such as [ id:'test' ]
      - '*.tsv':
          type: file
          description: A row for each copy in each genome
          pattern: '*.tsv'
  matrix:
    - - meta:
          type: map
          description: Groovy map with the item's details, such as [ id:'test' ]
      - '*.Rtab':
          type: file
          description: The number of copies of each sequence in each genome
          pattern: '*.Rtab'
  sequences:
    - - meta:
          type: map
          description: Groovy map with the item's details, such as [ id:'test' ]
      - '*.fa':
          type: file
          description: The copies, on the strand of the query
          pattern: '*.fa'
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
