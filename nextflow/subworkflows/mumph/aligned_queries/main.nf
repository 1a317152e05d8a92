include { CONCATENATE as JOIN_ALIGNMENTS ; CONCATENATE as JOIN_DIFFERENCES } from '../../../modules/local/concatenate'
include { inOrderOf ; listChannel } from '../../../modules/mumph/functions'
include { MUMPH_DIFF } from '../../../modules/mumph/diff'
include { MUMPH_INDEX } from '../../../modules/mumph/index'
include { MUMPH_MAP } from '../../../modules/mumph/map'

workflow ALIGNED_QUERIES {
    take:
    references // channel of one item: [ meta, names, fastas ]; empty if the index is given
    given_index // an index file, or [] to build one
    queries // a list of [ meta, fasta ] with distinct ids, in the order of the result; or a channel of that one list
    command // 'map' or 'diff', or [ name: 'diff', mask: a BED file ]

    main:
    index = channel.value([[id: 'reference'], given_index])
    if (!given_index) {
        MUMPH_INDEX(references.map { _meta, names, fastas -> [[id: 'reference'], names, fastas] })
        index = MUMPH_INDEX.out.index.first()
    }

    def settings = command instanceof Map ? command : [name: command]
    vcf = channel.empty()
    callable = channel.empty()
    if (settings.name == 'diff') {
        MUMPH_DIFF(listChannel(queries).flatMap(), index.map { meta, reference -> [meta, settings.mask ? [reference, settings.mask] : reference] })
        JOIN_DIFFERENCES(inOrderOf(queries, MUMPH_DIFF.out.summary))
        gathered = JOIN_DIFFERENCES.out.anchors
        alignments = MUMPH_DIFF.out.alignments
        vcf = MUMPH_DIFF.out.vcf
        callable = MUMPH_DIFF.out.callable
        versions_mumph = MUMPH_DIFF.out.versions_mumph
    }
    else {
        MUMPH_MAP(listChannel(queries).flatMap(), index)
        alignments = MUMPH_MAP.out.alignments
        // The other formats have headers or numbers that run through the file.
        JOIN_ALIGNMENTS(inOrderOf(queries, alignments).filter { parts -> parts[0].extension == 'paf' })
        gathered = JOIN_ALIGNMENTS.out.anchors
        versions_mumph = MUMPH_MAP.out.versions_mumph
    }

    emit:
    gathered
    alignments
    vcf
    index
    versions_mumph
    callable
}
