include { quote } from '../../mumph/functions'

// Joins anchor files in the order given. Of TSV's header lines only the first stays.
process CONCATENATE {
    label 'mumph'
    label 'process_single'
    memory 1.GB

    input:
    path parts, stageAs: 'parts/?/*', arity: '1..*'

    output:
    path 'anchors.*', emit: anchors

    script:
    def format = parts[0].extension
    """
    first_line=1
    for part in ${quote(parts)}; do
        tail -n +\$first_line "\$part"
        first_line=${format == 'tsv' ? 2 : 1}
    done > anchors.${format}
    """

    stub:
    """
    touch anchors.${parts[0].extension}
    """
}
