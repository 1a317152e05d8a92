$schema: https://json-schema.org/draft/2020-12/schema
description: A row of the sample sheet or of the query sheet
type: object
properties:
  sample:
    description: The genome's name, which no other row has
    type: string
    minLength: 1
  fasta:
    description: Its FASTA or FASTQ file, plain or compressed; a relative path starts at the sheet's folder
    type: string
    minLength: 1
required: [sample, fasta]
