include { basesIn ; condaEnvironment ; containerImage ; memoryFor ; prefixOf ; quote } from '../functions'

process MUMPH_GATHERDIST {
    tag "${meta.id}"
    label 'mumph'
    label 'process_single'
    memory { memoryFor(4 * basesIn(parts), task) }
    conda { condaEnvironment("${moduleDir}/environment.yml") }
    container { containerImage() }

    input:
    tuple val(meta), path(parts, stageAs: 'parts/?/*', arity: '1..*')

    output:
    tuple val(meta), path('*.tsv'), emit: distances
    tuple val("${task.process}"), val('mumph'), eval('mumph --version | cut -c7-'), topic: versions, emit: versions_mumph

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = prefixOf(task, meta)
    """
    mumph dist -t ${task.cpus} ${args} -o ${prefix}.tsv --gather ${quote(parts)}
    """

    stub:
    def prefix = prefixOf(task, meta)
    """
    touch ${prefix}.tsv
    """
}
