include { containerImage ; quote } from '../../mumph/functions'

// Joins the queries' files in the order given. Of TSV's header lines only the first stays.
process CONCATENATE {
    label 'mumph'
    label 'process_single'
    memory 1.GB
    container { containerImage() }

    input:
    path parts, stageAs: 'parts/?/*', arity: '1..*'

    output:
    path '*.{tsv,paf,mummer}', emit: anchors

    script:
    def format = parts[0].extension
    """
    first_line=1
    for part in ${quote(parts)}; do
        tail -n +\$first_line "\$part"
        first_line=${format == 'tsv' ? 2 : 1}
    done > ${quote(task.ext.prefix ?: 'anchors')}.${format}
    """

    stub:
    """
    touch ${quote(task.ext.prefix ?: 'anchors')}.${parts[0].extension}
    """
}
