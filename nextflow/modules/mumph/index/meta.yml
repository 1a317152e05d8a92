name: mumph_index
description: Index genomes, for any number of later queries
keywords:
  - index
  - r-index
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
        description: The genomes' names, in the order of the files; [] names each by its file
    - fastas:
        type: file
        description: FASTA or FASTQ files, plain or compressed, one for each genome
output:
  index:
    - - meta:
          type: map
          description: Groovy map with the item's details, such as [ id:'test' ]
      - '*.mumph':
          type: file
          description: The index
          pattern: '*.mumph'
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
