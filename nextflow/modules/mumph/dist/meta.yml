name: mumph_dist
description: Compute the distances between genomes, whole or one block of them
keywords:
  - distance
  - mumi
  - genome
tools:
  - mumph:
      description: Exact maximal unique matches between genomes
      licence:
        - MIT
input:
  - - meta:
        type: map
        description: Groovy map with the item's details, such as [ id:'test' ]; its optional method is mumi, sketch or auto
    - names:
        type: list
        description: The genomes' names, in the order of the files; [] names each by its file
    - fastas:
        type: file
        description: FASTA or FASTQ files, plain or compressed, one for each genome
    - part:
        type: string
        description: >-
          'I/N' for block I of N, counted from 1, or [] for the whole matrix. A map such as
          [ part:'1/4', method:'auto' ] also gives the method
output:
  distances:
    - - meta:
          type: map
          description: Groovy map with the item's details, such as [ id:'test' ]
      - '*.tsv':
          type: file
          description: The square matrix, or a block for MUMPH_GATHERDIST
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
