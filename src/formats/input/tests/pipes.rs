//! Input that arrives slowly, or never.

use std::io::{self, Write};
use std::thread;
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender, unbounded};
use flate2::write::GzEncoder;

use super::read_from;
use crate::Error;
use crate::error::Result;
use crate::formats::input::Sink;

/// Long enough for any machine; only a failing test waits so long.
const DEADLINE: Duration = Duration::from_secs(60);

/// Reports at each `idle` how many records have ended, and fails once nobody listens.
struct Reporter {
    ended: usize,
    reports: Sender<Option<usize>>,
}

impl Reporter {
    fn report(&self, report: Option<usize>) -> Result<()> {
        let sent = self.reports.send(report);
        sent.map_err(|_| Error::Usage("nobody listens".into()))
    }
}

impl Sink for Reporter {
    fn begin(&mut self, _: &[u8]) -> Result<()> {
        Ok(())
    }

    fn letters(&mut self, _: &[u8]) -> Result<()> {
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        self.ended += 1;
        Ok(())
    }

    fn idle(&mut self) -> Result<()> {
        self.report(Some(self.ended))
    }

    fn waiting(&mut self) -> Result<()> {
        self.report(None)
    }
}

type Reading = thread::JoinHandle<Result<u64>>;

fn start() -> (io::PipeWriter, Receiver<Option<usize>>, Reading) {
    let (reader, writer) = io::pipe().unwrap();
    let (reports, listener) = unbounded();
    let reading = thread::spawn(move || {
        let mut sink = Reporter { ended: 0, reports };
        Ok(read_from("f", reader, &mut sink)?.records)
    });
    (writer, listener, reading)
}

fn await_idle_after(listener: &Receiver<Option<usize>>, records: usize) {
    let deadline = std::time::Instant::now() + DEADLINE;
    while listener.recv_deadline(deadline).unwrap() != Some(records) {}
}

#[test]
fn complete_records_end_before_the_input_does() {
    let fasta = [">a\nACGT\n>", "b\nAC\n>c\nA"];
    let fastq = ["@a\nAC\n+\nII\n", "@b\r\nAC\r\n+\r\nII\r"];
    for (parts, records) in [(fasta, 3), (fastq, 2)] {
        for packing in ["none", "gzip", "zstd"] {
            let (pipe, listener, reading) = start();
            let mut pipe: Box<dyn Write> = match packing {
                "gzip" => Box::new(GzEncoder::new(pipe, flate2::Compression::fast())),
                "zstd" => Box::new(zstd::Encoder::new(pipe, 1).unwrap().auto_finish()),
                _ => Box::new(pipe),
            };
            for (ended, part) in (1..).zip(parts) {
                pipe.write_all(part.as_bytes()).unwrap();
                pipe.flush().unwrap();
                await_idle_after(&listener, ended);
            }
            drop(pipe);
            assert_eq!(reading.join().unwrap().unwrap(), records);
        }
    }
}

#[test]
fn a_steady_trickle_counts_as_idle() {
    let (mut pipe, listener, reading) = start();
    let noticed = (0..2000).any(|_| {
        pipe.write_all(b">a\nACGT\n").unwrap();
        thread::sleep(Duration::from_millis(2));
        listener.try_iter().flatten().any(|ended| ended > 0)
    });
    drop(pipe);
    reading.join().unwrap().unwrap();
    assert!(noticed);
}

#[test]
fn a_sink_can_end_the_wait_on_a_silent_pipe() {
    let (pipe, listener, reading) = start();
    await_idle_after(&listener, 0);
    drop(listener);
    let error = reading.join().unwrap().unwrap_err();
    assert_eq!(error.to_string(), "nobody listens");
    drop(pipe);
}
