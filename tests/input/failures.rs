//! Runs that fail or are stopped end at once, and leave earlier output whole.

use std::io::Read;
use std::os::unix::process::ExitStatusExt;

use crate::{Folder, Running, await_some, dna, expected};

const WRITERS: [&str; 4] = ["index -", "dist ref.fa -", "-x ref.fa", "ems -x ref.fa"];

fn start_writing(folder: &Folder, script: &str) -> Running {
    let running = folder.start(script);
    await_some(|| folder.names().into_iter().find(|n| n.ends_with(".tmp")));
    running
}

fn signal(folder: &Folder, running: &Running, signal: i32) {
    folder.succeeds(&format!("kill -{signal} {}", running.0.id()));
}

#[test]
fn signals_remove_the_temporary_file_and_keep_the_earlier_output() {
    let folder = Folder::new();
    folder.write("out", "earlier");
    let before = folder.names();
    for command in WRITERS {
        for number in [
            libc::SIGINT,
            libc::SIGTERM,
            libc::SIGHUP,
            libc::SIGQUIT,
            libc::SIGUSR1,
            libc::SIGUSR2,
        ] {
            // A test run in the background or under nohup would pass on signals that are ignored.
            let script = format!("ulimit -c 0; exec env --default-signal mumph {command} -o out");
            let mut running = start_writing(&folder, &script);
            running.send(&folder.query);
            signal(&folder, &running, number);
            assert_eq!(running.status().signal(), Some(number), "{command}");
            assert_eq!(folder.names(), before, "{command}");
            assert_eq!(folder.read("out"), b"earlier");
        }
    }
}

#[test]
fn a_hangup_is_still_ignored_under_nohup() {
    let folder = Folder::new();
    let mut running = start_writing(&folder, "trap '' HUP; exec mumph -x ref.fa -o out");
    signal(&folder, &running, libc::SIGHUP);
    running.send(&folder.query);
    drop(running.0.stdin.take());
    assert!(running.status().success());
    assert_eq!(folder.read("out"), expected().as_bytes());
}

#[test]
fn a_killed_run_leaves_only_a_hidden_temporary_file() {
    let folder = Folder::new();
    folder.write("out", "earlier");
    let mut running = start_writing(&folder, "exec mumph -x ref.fa -o out");
    running.send(&folder.query);
    drop(running);
    assert_eq!(folder.read("out"), b"earlier");
    let names = folder.names();
    assert!(names[0].starts_with(".mumph-"));
    assert_eq!(names[1..], ["out", "query.fa", "ref.fa"]);
}

#[test]
fn a_full_disk_fails_the_run_even_at_the_last_flush() {
    let folder = Folder::new();
    folder.write("out", "earlier");
    folder.write("many.fa", folder.query.repeat(5000));
    folder.succeeds("mumph index ref.fa -o index");
    for command in [
        "index ref.fa",
        "info index",
        "dist ref.fa query.fa",
        "-x index query.fa",
        "-x index many.fa",
        "ems -x index query.fa",
    ] {
        folder.refuses(&format!("mumph {command} -o /dev/full"), "No space left");
        for name in ["out", "out.gz"] {
            if name == "out" || !command.starts_with("index") {
                let script = format!("ulimit -f 0; mumph {command} -o {name}");
                folder.refuses(&script, &format!("{name}: File too large"));
            }
        }
        assert_eq!(folder.read("out"), b"earlier");
    }
    // The disk fills in the middle of a large index.
    folder.write("big.fa", format!(">g\n{}\n", dna(3, 1_000_000)));
    let script = "ulimit -f 2000; mumph index big.fa -o out";
    folder.refuses(script, "out: File too large");
    folder.refuses("mumph -x index query.fa > /dev/full", "<stdout>: No space");
}

#[test]
fn the_outputs_of_a_run_appear_together_or_not_at_all() {
    let folder = Folder::new();
    let genome = dna(4, 30_000);
    folder.write("a.fa", format!(">a\n{genome}\n"));
    folder.write("b.fa", format!(">b\n{}\n", &genome[100..]));
    // Each run has a small output, and one that passes the limit.
    for (command, large) in [
        (
            "align a.fa b.fa --snp-distances small.tsv --full",
            "large.fa",
        ),
        ("diff a.fa b.fa -o small.tsv -o", "large.sam"),
    ] {
        for name in ["small.tsv", large] {
            folder.write(name, "earlier");
        }
        let script = format!("ulimit -f 8; mumph {command} {large} >/dev/null");
        folder.refuses(&script, &format!("{large}: File too large"));
        for name in ["small.tsv", large] {
            assert_eq!(folder.read(name), b"earlier", "{command}");
        }
    }
    for option in ["--version", "--help", "diff --help"] {
        folder.refuses(&format!("mumph {option} >/dev/full"), "No space left");
    }
}

#[test]
fn a_closed_pipe_does_not_keep_a_file_from_being_written() {
    let folder = Folder::new();
    folder.write("many.fa", folder.query.repeat(5000));
    for command in ["-x", "map -x"] {
        folder.write("run.json", "earlier");
        folder.succeeds(&format!(
            "set -o pipefail; mumph {command} ref.fa many.fa --summary run.json | head -n 1"
        ));
        let summary: serde_json::Value = serde_json::from_slice(&folder.read("run.json")).unwrap();
        assert_eq!(summary["records"], 10_000, "{command}");
    }
}

#[test]
fn a_failed_writer_ends_a_reader_that_waits_on_a_silent_pipe() {
    let folder = Folder::new();
    for threads in [1, 3] {
        let mut running = folder.start(&format!("exec mumph -t {threads} -x ref.fa >/dev/full"));
        running.send(&folder.query);
        assert_eq!(running.status().code(), Some(1));
    }
}

#[test]
fn a_failed_reader_ends_the_run_while_its_pipe_stays_open() {
    let folder = Folder::new();
    for command in WRITERS {
        for threads in [1, 3] {
            let mut running = folder.start(&format!("exec mumph {command} -t {threads} -o out"));
            running.send(format!("{}>a\nAC>b\n", folder.query));
            assert_eq!(running.status().code(), Some(1), "{command}");
            assert_eq!(folder.names(), ["query.fa", "ref.fa"]);
        }
    }
}

#[test]
fn a_closed_pipe_ends_an_endless_query_quietly() {
    let folder = Folder::new();
    for threads in [1, 3] {
        let script = format!(
            "yes \"$(cat query.fa)\" 2>/dev/null | mumph -t {threads} -x ref.fa | head -n 4"
        );
        assert_eq!(folder.succeeds(&script), (expected(), String::new()));
    }
}

#[test]
fn rows_appear_while_the_input_is_still_open() {
    let folder = Folder::new();
    for threads in [1, 3] {
        let mut running = folder.start(&format!("exec mumph -t {threads} -x ref.fa"));
        running.send(format!("{}>unfinished\nAC", folder.query));
        let mut output = running.0.stdout.take().unwrap();
        let reading = std::thread::spawn(move || {
            let mut rows = vec![0; expected().len()];
            output.read_exact(&mut rows).map(|()| rows)
        });
        await_some(|| reading.is_finished().then_some(()));
        assert_eq!(reading.join().unwrap().unwrap(), expected().as_bytes());
    }
}

#[test]
fn a_build_that_runs_out_of_memory_says_so_with_an_estimate() {
    let folder = Folder::new();
    folder.write("large.fa", format!(">a\n{}\n", dna(5, 12_000_000)));
    let script = "ulimit -v 60000; mumph index -t 1 large.fa -o out";
    folder.refuses(script, "out of memory");
    folder.refuses(script, "about");
}
