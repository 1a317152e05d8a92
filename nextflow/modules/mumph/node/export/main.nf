include { basesIn ; condaEnvironment ; containerImage ; memoryFor ; prefixOf ; quote ; writeSheet } from '../../functions'

process MUMPH_NODE_EXPORT {
    tag "${meta.id}"
    label 'mumph'
    label 'process_medium'
    memory { memoryFor(8 * basesIn(node) + 4 * basesIn(fastas), task) }
    conda { condaEnvironment("${moduleDir}/environment.yml") }
    container { containerImage() }

    input:
    tuple val(meta), val(names), path(fastas, stageAs: 'genomes/?/*', arity: '1..*')
    tuple val(meta2), path(node, stageAs: 'node/*')

    output:
    tuple val(meta), path('*.maf'), emit: maf
    tuple val(meta), path('*.xmfa'), emit: xmfa
    tuple val(meta), path('*.gfa'), emit: gfa
    tuple val(meta), path('*.tsv'), emit: summary
    tuple val(meta), path('*.svg'), emit: picture
    tuple val("${task.process}"), val('mumph'), eval('mumph --version | cut -c7-'), topic: versions, emit: versions_mumph
    tuple val(meta), path('*.vcf'), emit: vcf
    tuple val(meta), path('snps/*.fa'), emit: snps
    tuple val(meta), path('snps/*.tsv'), emit: snp_distances
    tuple val(meta), path('*.html'), emit: report
    tuple val(meta), path('clusters/*.tsv'), emit: clusters
    tuple val(meta), path('*.node'), emit: node

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = prefixOf(task, meta)
    """
    mkdir snps clusters
    ${writeSheet('samples.csv', names, fastas)}
    mumph node export -t ${task.cpus} ${args} ${quote(node)} --samples samples.csv \\
        -o ${prefix}.maf -o ${prefix}.xmfa -o ${prefix}.gfa -o ${prefix}.vcf -o ${prefix}.node \\
        --summary ${prefix}.tsv --picture ${prefix}.svg --report ${prefix}.html \\
        --snps snps/${prefix}.fa --snp-distances snps/${prefix}.tsv --clusters clusters/${prefix}.tsv
    """

    stub:
    def prefix = prefixOf(task, meta)
    """
    mkdir snps clusters
    touch ${prefix}.{maf,xmfa,gfa,vcf,tsv,svg,html,node} snps/${prefix}.{fa,tsv} clusters/${prefix}.tsv
    """
}
