// What the mumph modules share.

// A value, or each of a list, as one shell word. Nextflow's own escaping of paths misses `$`.
def quote(value) {
    def words = value instanceof Collection ? value : [value]
    words.collect { word -> "'" + word.toString().replace("'", "'\\''") + "'" }.join(' ')
}

// The start of the output files' names, as a shell word.
def prefixOf(task, meta) {
    quote('./' + (task.ext.prefix ?: meta.id).toString().replace('/', '_'))
}

// A command that writes a sample sheet. With no names, genomes are named as mumph names files.
def writeSheet(sheet, names, fastas) {
    if (names && names.size() != fastas.size()) {
        error("${names.size()} names for ${fastas.size()} genomes")
    }
    def samples = names ?: fastas.collect { fasta ->
        fasta.toString().tokenize('/').last().replaceFirst(
            /(?i)(?<=.)(\.(fa|fasta|fna|fas|fsa|ffn|frn|mfa|fq|fastq))?(\.(gz|bgz|zst|xz|bz2))*$/,
            '',
        )
    }
    def rows = [samples, fastas].transpose().collect { row ->
        row.collect { cell -> '"' + cell.toString().replace('"', '""') + '"' }.join(',')
    }
    "printf '%s\\n' sample,fasta ${quote(rows)} > ${sheet}"
}

// The object in a JSON file, as a map.
def readJson(path) {
    path.splitJson().collectEntries { entry -> [entry.key, entry.value] }
}

// About how many bases a file, or a list of files, holds.
def basesIn(files) {
    def paths = files instanceof Collection ? files : [files]
    paths.sum(0L) { path -> path.size() * (path.name =~ /(?i)\.(gz|bgz|zst|xz|bz2|node)$/ ? 4 : 1) } as long
}

def largestIn(files) {
    files.collect { path -> basesIn(path) }.max() ?: 0L
}

// A gigabyte more than `bytes`, doubled at each retry.
def memoryFor(bytes, task) {
    (1.GB + 1.MB * (bytes as long).intdiv(1 << 20)) * (1 << (task.attempt - 1))
}
