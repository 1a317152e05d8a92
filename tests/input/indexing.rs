//! `mumph index` under a bound on memory, and with older indexes among its genomes.

use crate::{Folder, dna};

/// `g0.fa` to `g5.fa` are strains, each with a run of N and an empty record. One gets the suffix
/// array, and six the run-length layout.
pub(crate) fn strains() -> Folder {
    let (folder, genome) = (Folder::new(), dna(7, 20_000));
    for number in 0..6 {
        let (left, right) = genome.split_at(3000 * number + 100);
        let records = format!(
            ">s{number}#1#a\n{left}NNN{}N\n>s{number}#1#b\n",
            &right[5..]
        );
        folder.write(&format!("g{number}.fa"), records);
    }
    folder
}

#[test]
fn adding_genomes_gives_the_bytes_of_a_build_from_scratch() {
    let folder = strains();
    for by in ["file", "record", "pansn"] {
        let (layouts, _) = folder.succeeds(&format!(
            "set -e; index() {{ mumph index -q --genome-by {by} \"$@\"; }}
             index g?.fa -o whole; index g0.fa -o grown; mumph info grown | grep layout
             index grown g1.fa g2.fa -o grown; index g4.fa g5.fa -o last
             index grown g3.fa last -o grown; mumph info grown | grep layout"
        ));
        assert!(folder.read("grown") == folder.read("whole"), "{by}");
        let words = Vec::from_iter(layouts.split_whitespace());
        assert_eq!(words, ["layout", "suffix-array", "layout", "run-length"]);
    }
}

#[test]
fn a_genome_that_the_index_has_already_is_refused() {
    let folder = strains();
    folder.succeeds("mumph index g0.fa g1.fa -o old");
    let before = folder.read("old");
    for script in [
        "mumph index old g1.fa -o old",
        "mumph index g1.fa old -o old",
    ] {
        folder.refuses(script, "already has a genome named 'g1'");
    }
    assert!(folder.read("old") == before);
}

#[test]
fn a_bound_that_is_too_small_is_refused_with_one_that_does() {
    let folder = strains();
    for genomes in ["g0.fa", "g?.fa"] {
        let script = format!("mumph index -t 2 {genomes} -o bounded --max-memory");
        let refusal = folder.run(&format!("{script} 1M")).code(1);
        let message = String::from_utf8_lossy(&refusal.get_output().stderr);
        let (_, least) = message
            .trim_end()
            .trim_end_matches(')')
            .rsplit_once(' ')
            .unwrap();
        folder.succeeds(&format!(
            "mkdir -p tmp && TMPDIR=tmp {script} {least} && rmdir tmp && mumph index {genomes} -o free"
        ));
        assert!(folder.read("bounded") == folder.read("free"), "{genomes}");
    }
}

/// The text is dropped while it is read, so the figure is an estimate, and must still do.
#[cfg(target_os = "linux")]
#[test]
fn a_text_that_outgrows_the_bound_is_refused_with_one_that_does() {
    let (folder, genome) = (Folder::new(), dna(7, 1_500_000));
    folder.write("one.fa", format!(">a\n{genome}\n"));
    for genomes in [
        "one.fa",
        "<(for copy in a b c d; do sed s/a/$copy/ one.fa; done)",
    ] {
        let script = format!("mumph index -t 1 {genomes} -o bounded --max-memory");
        let refusal = folder.run(&format!("{script} 2M")).code(1);
        let message = String::from_utf8_lossy(&refusal.get_output().stderr);
        assert!(message.contains("--min-length"), "{message}");
        let enough = message.trim_end().trim_end_matches(')').rsplit(' ').next();
        folder.succeeds(&format!("{script} {}", enough.unwrap()));
    }
}
