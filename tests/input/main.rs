//! What the binary does with untidy input, bad input and outputs that fail.

mod damaged_index;
mod failures;
mod indexing;
mod naming;
mod ordinary;
mod refused;
mod slips;
mod surprises;

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use assert_cmd::assert::Assert;

const MUMPH: &str = env!("CARGO_BIN_EXE_mumph");
const HEADER: &str =
    "query\tquery_start\tquery_end\tstrand\tgenome\tref\tref_start\tref_end\tlength\n";

/// Long enough for any machine; only a hang waits so long.
const DEADLINE: Duration = Duration::from_secs(60);

/// A working folder that holds `ref.fa` and `query.fa`, whose matches are [`Folder::ROWS`].
struct Folder {
    root: tempfile::TempDir,
    reference: String,
    query: String,
}

impl Folder {
    const ROWS: &str = "q1\t0\t100\t+\tref\tchr1\t50\t150\t100\n\
                        q1\t101\t161\t+\tref\tchr2\t10\t70\t60\n\
                        q2\t0\t30\t+\tref\tchr1\t200\t230\t30\n";

    fn new() -> Self {
        let (one, two) = (dna(1, 300), dna(2, 200));
        let folder = Self {
            root: tempfile::tempdir().unwrap(),
            reference: format!(">chr1\n{one}\n>chr2\n{two}\n"),
            query: format!(
                ">q1\n{}N{}\n>q2\n{}\n",
                &one[50..150],
                &two[10..70],
                &one[200..230]
            ),
        };
        folder.write("ref.fa", &folder.reference);
        folder.write("query.fa", &folder.query);
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.root.path().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.root.path()).unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// A bash script, run here with the binary under test first on its PATH.
    fn command(&self, script: &str) -> Command {
        let bin = Path::new(MUMPH).parent().unwrap().display();
        let mut command = Command::new("bash");
        command
            .args(["-c", script])
            .env("PATH", format!("{bin}:{}", std::env::var("PATH").unwrap()))
            .env_remove("RUST_BACKTRACE")
            .current_dir(self.root.path());
        command
    }

    fn run(&self, script: &str) -> Assert {
        let mut command = assert_cmd::Command::from_std(self.command(script));
        let assert = command.timeout(DEADLINE).assert();
        assert.append_context("script", script.to_owned())
    }

    /// Standard output and standard error of a script that must succeed.
    #[track_caller]
    fn succeeds(&self, script: &str) -> (String, String) {
        let assert = self.run(script).success();
        let output = assert.get_output();
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        (text(&output.stdout), text(&output.stderr))
    }

    /// Checks for status 1, one line that holds `expected`, and no file left behind.
    #[track_caller]
    fn refuses(&self, script: &str, expected: &str) {
        let before = self.names();
        let assert = self.run(script).code(1);
        let message = String::from_utf8_lossy(&assert.get_output().stderr);
        assert!(message.contains(expected), "{script}: {message}");
        assert_eq!(message.lines().count(), 1, "{script}: {message}");
        assert_eq!(self.names(), before, "{script}");
    }

    /// Starts a script with pipes for all three streams. Its input stays open, and silent.
    fn start(&self, script: &str) -> Running {
        let mut command = self.command(script);
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
        Running(command.stderr(Stdio::piped()).spawn().unwrap())
    }
}

struct Running(Child);

impl Running {
    fn send(&mut self, bytes: impl AsRef<[u8]>) {
        let input = self.0.stdin.as_mut().unwrap();
        input.write_all(bytes.as_ref()).unwrap();
    }

    /// Waits for the end without closing the input.
    #[track_caller]
    fn status(&mut self) -> ExitStatus {
        await_some(|| self.0.try_wait().unwrap())
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

#[track_caller]
fn await_some<T>(mut poll: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(value) = poll() {
            return value;
        }
        assert!(start.elapsed() < DEADLINE, "still waiting");
        std::thread::sleep(Duration::from_millis(5));
    }
}

fn dna(seed: u64, len: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..len)
        .map(|_| ['A', 'C', 'G', 'T'][rng.usize(..4)])
        .collect()
}

fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

fn utf16(text: &str) -> Vec<u8> {
    let marked = format!("\u{feff}{text}");
    marked.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn expected() -> String {
    format!("{HEADER}{}", Folder::ROWS)
}
