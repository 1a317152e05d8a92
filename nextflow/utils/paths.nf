// Nextflow writes an input's real path into its job script with `$`, wildcards and braces left
// bare, and a container cannot mount one with a colon. Such a file gets a plain name in the work
// folder: a hard link or, failing that, a copy.
def stageable(path) {
    if (path.scheme != 'file' || !(path.toRealPath().toString() + path.name =~ '[$*?:{}\\[\\]]')) {
        return path
    }
    def key = [path.toRealPath(), path.size(), path.lastModified()].join('\n').sha256()
    def plain = workflow.workDir.resolve('inputs/' + key.take(16)).resolve(path.name.replaceAll(/[^\w.]/, '_'))
    if (!plain.exists()) {
        plain.parent.mkdirs()
        try {
            path.toRealPath().mklink(plain, hard: true)
        }
        catch (Exception _unlinkable) {
            path.toRealPath().copyTo(plain.resolveSibling('.partial')).moveTo(plain)
        }
    }
    plain
}
