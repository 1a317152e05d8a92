include { condaEnvironment ; containerImage } from '../../mumph/functions'

// Has mumph read a sample sheet. That takes a job, since mumph may be only in a container.
// A faulty sheet gives its faults in place of its rows, so that the job is not tried again.
process READ_SHEET {
    tag "${name}"
    label 'mumph'
    label 'process_single'
    memory 1.GB
    conda { condaEnvironment("${moduleDir}/../../mumph/index/environment.yml") }
    container { containerImage() }

    input:
    tuple val(name), path(sheet, stageAs: 'SHEET')

    output:
    tuple val(name), path('rows.tsv'), path('faults.txt'), emit: rows

    script:
    """
    mumph info --sheet SHEET > rows.tsv 2> faults.txt || [ \$? = 1 ] || { cat faults.txt >&2; exit 1; }
    """

    stub:
    """
    mumph info --sheet SHEET > rows.tsv 2> faults.txt || [ \$? = 1 ]
    """
}
