name: mumph_abundance
description: Say which genomes are in a sample of reads
keywords:
  - reads
  - strains
  - abundance
tools:
  - mumph:
      description: Exact maximal unique matches between genomes
      licence:
        - MIT
input:
  - - meta:
        type: map
        description: Groovy map with the item's details, such as [ id:'test' ]
    - reads:
        type: file
        description: The files of one sample's reads, plain or compressed
  - - meta2:
        type: map
        description: Groovy map with the item's details, such as [ id:'test' ]
    - index:
        type: file
        description: An index, or a sequence file to index in memory
output:
  abundance:
    - - meta:
          type: map
          description: Groovy map with the item's details, such as [ id:'test' ]
      - '*.tsv':
          type: file
          description: A row for each genome that is present, with its share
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
