include { condaEnvironment ; containerImage ; memoryFor ; prefixOf ; quote } from '../functions'

process MUMPH_EXTRACT {
    tag "${meta.id}"
    label 'mumph'
    label 'process_single'
    memory { memoryFor(2 * index.size(), task) }
    conda { condaEnvironment("${moduleDir}/environment.yml") }
    container { containerImage() }

    input:
    tuple val(meta), path(bed, stageAs: 'regions/*')
    tuple val(meta2), path(index, stageAs: 'index/*')

    output:
    tuple val(meta), path('*.fa'), emit: fasta
    tuple val("${task.process}"), val('mumph'), eval('mumph --version | cut -c7-'), topic: versions, emit: versions_mumph

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = prefixOf(task, meta)
    def regions = bed ? "--bed ${quote(bed)}" : ''
    """
    mumph extract -t ${task.cpus} ${quote(index)} ${args} ${regions} -o ${prefix}.fa
    """

    stub:
    def prefix = prefixOf(task, meta)
    """
    touch ${prefix}.fa
    """
}
