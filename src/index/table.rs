//! Tables of integers, with each column as narrow as its values allow.

use rayon::prelude::*;

use super::file::{Contents, Loader, Stored};
use super::part::{Checked, Damaged, OVERLAP, Part, Window, word_in};
use super::spool::{Spool, Storage};
use crate::error::Result;
use crate::seq::cpu;

/// Rows that are made and packed together. A power of four, and a multiple of 64.
pub(crate) const CHUNK: usize = 4096;
const MAX_WIDTH: u32 = 56;
/// Of a table in a file.
const MAX_STRIDE: usize = 28;

fn width_of(value: u64) -> u32 {
    u64::BITS - value.leading_zeros()
}

#[cold]
#[inline(always)]
fn cold() {}

/// Where the columns lie in a row. Bit 0 is a flag, and a row is a whole number of bytes.
#[derive(Clone, Copy)]
struct Columns<const N: usize> {
    stride: usize,
    bytes: [u8; N],
    shifts: [u8; N],
    masks: [u64; N],
}

impl<const N: usize> Columns<N> {
    fn new(widths: [u32; N]) -> Self {
        let mut end = 1;
        let starts = widths.map(|width| {
            end += width;
            end - width
        });
        Self {
            stride: end.div_ceil(8) as usize,
            bytes: starts.map(|start| (start / 8) as u8),
            shifts: starts.map(|start| (start % 8) as u8),
            masks: widths.map(|width| (1 << width) - 1),
        }
    }

    #[inline(always)]
    fn holds(&self, row: &[u64; N]) -> bool {
        (row.iter().zip(&self.masks)).fold(0, |excess, (value, mask)| excess | value & !mask) == 0
    }

    #[inline(always)]
    fn decode(&self, window: &Window, offset: u8) -> [u64; N] {
        let mut row = [0; N];
        row[0] = word_in(window, offset) >> 1 & self.masks[0];
        for (column, value) in row.iter_mut().enumerate().skip(1) {
            let word = word_in(window, offset.wrapping_add(self.bytes[column]));
            *value = word.wrapping_shr(self.shifts[column].into()) & self.masks[column];
        }
        row
    }

    /// Writes `row` at the start of `out`, and zeros over up to eight bytes after it.
    #[inline(always)]
    fn encode(&self, row: &[u64; N], out: &mut [u8]) {
        let (mut word, mut at) = (0, 0);
        for (column, value) in row.iter().enumerate() {
            let byte = usize::from(self.bytes[column]);
            word = word >> (8 * (byte - at)) | value << self.shifts[column];
            at = byte;
            out[at..at + 8].copy_from_slice(&word.to_le_bytes());
        }
    }

    /// Like [`encode`](Self::encode), but `out` may end with the row.
    #[inline(always)]
    fn put(&self, row: &[u64; N], out: &mut [u8]) {
        if out.len() >= self.stride + 8 {
            return self.encode(row, out);
        }
        cold();
        let mut spare = [0; 2 * OVERLAP];
        self.encode(row, &mut spare);
        out[..self.stride].copy_from_slice(&spare[..self.stride]);
    }
}

/// A table whose every column is as wide as its largest value. A row costs one cache miss.
pub(crate) struct Packed<const N: usize> {
    columns: Columns<N>,
    rows: u64,
    part: Part,
}

impl<const N: usize> Packed<N> {
    pub(crate) fn new(rows: &[[u64; N]]) -> Self {
        let either = |a: [u64; N], b: &[u64; N]| std::array::from_fn(|at| a[at] | b[at]);
        let columns = Columns::new(rows.iter().fold([0; N], either).map(width_of));
        let mut bytes = cpu::huge_vec(Part::padded(rows.len() * columns.stride));
        for (at, row) in rows.iter().enumerate() {
            columns.encode(row, &mut bytes[at * columns.stride..]);
        }
        Self {
            columns,
            rows: rows.len() as u64,
            part: Part::new(bytes),
        }
    }

    pub(crate) fn len(&self) -> u64 {
        self.rows
    }

    /// Prefetches the first and the last byte that a read of `count` rows from `row` on may touch.
    /// A column is read as a word, which can reach into the next cache line.
    #[inline(always)]
    pub(crate) fn prefetch(&self, row: u64, count: usize) {
        let stride = self.columns.stride;
        let offset = (row as usize).wrapping_mul(stride);
        self.part.prefetch(offset);
        self.part.prefetch(offset.wrapping_add(count * stride + 6));
    }

    #[inline(always)]
    fn window(&self, row: u64) -> Checked<&Window> {
        debug_assert!(row < self.rows);
        self.part
            .window((row as usize).wrapping_mul(self.columns.stride))
    }

    #[inline(always)]
    pub(crate) fn get(&self, row: u64) -> Checked<[u64; N]> {
        Ok(self.columns.decode(self.window(row)?, 0))
    }

    /// Column 0 of `COUNT` rows from `row` on, unless one read cannot hold them. Rows past the last give any value.
    #[inline(always)]
    pub(crate) fn firsts<const COUNT: usize>(&self, row: u64) -> Checked<Option<[u64; COUNT]>> {
        let (window, columns) = (self.window(row)?, &self.columns);
        let first =
            |at: usize| word_in(window, (at * columns.stride) as u8) >> 1 & columns.masks[0];
        Ok((COUNT * columns.stride <= OVERLAP).then(|| std::array::from_fn(first)))
    }

    /// A row and the next.
    #[inline(always)]
    pub(crate) fn pair(&self, row: u64) -> Checked<[[u64; N]; 2]> {
        const { assert!(2 * MAX_STRIDE <= OVERLAP) };
        let (window, columns) = (self.window(row)?, &self.columns);
        Ok([
            columns.decode(window, 0),
            columns.decode(window, columns.stride as u8),
        ])
    }
}

impl<const N: usize> Stored for Packed<N> {
    fn save<'a>(&'a self, contents: &mut Contents<'a>) {
        contents.number(self.rows);
        for mask in self.columns.masks {
            contents.number(width_of(mask).into());
        }
        self.part.save(contents);
    }

    fn load(loader: &mut Loader) -> Checked<Self> {
        let rows = loader.number()?;
        let mut widths = [0; N];
        for width in &mut widths {
            *width = loader.number_to(MAX_WIDTH.into())? as u32;
        }
        let (columns, part) = (Columns::new(widths), Part::load(loader)?);
        if columns.stride > MAX_STRIDE
            || part.size() != Part::padded(rows as usize * columns.stride)
        {
            return Err(Damaged);
        }
        Ok(Self {
            columns,
            rows,
            part,
        })
    }
}

/// A table whose columns are as wide as most values need.
///
/// A row with a larger value has its flag set and holds its place in a second, wide table, at the
/// price of a second cache miss.
pub(crate) struct Table<const N: usize> {
    narrow: Packed<N>,
    wide: Packed<N>,
}

impl<const N: usize> Table<N> {
    /// Builds in parallel: `fill` appends the rows of one [`CHUNK`], and may be asked twice.
    ///
    /// No value passes its column's `largest`. Rows are read about as often as the value in the
    /// column `heat`, if there is one.
    pub(crate) fn build(
        storage: Storage,
        rows: u64,
        largest: [u64; N],
        heat: Option<usize>,
        fill: impl Fn(usize, &mut Vec<[u64; N]>) -> Result<()> + Sync,
    ) -> Result<Self> {
        let chunks = (rows as usize).div_ceil(CHUNK);
        let (mut sample, mut values) = (Vec::new(), Vec::new());
        let samples = (chunks / 8).clamp(4, 64).min(chunks);
        for at in 0..samples {
            values.clear();
            fill((2 * at + 1) * chunks / (2 * samples), &mut values)?;
            sample.extend(values.iter().step_by(samples.div_ceil(4)));
        }
        let wide = Columns::new(largest.map(width_of));
        let narrow = Columns::new(choose_widths(&sample, heat, rows, wide.stride));
        drop((sample, values));

        // A chunk's narrow rows, and the places and the bytes of its wide ones.
        let encode = |values: &mut Vec<[u64; N]>, chunk| {
            values.clear();
            fill(chunk, values)?;
            let (mut bytes, mut places, mut misfits) = (
                vec![0; values.len() * narrow.stride],
                Vec::new(),
                Vec::new(),
            );
            for (at, row) in values.iter().enumerate() {
                if narrow.holds(row) {
                    narrow.put(row, &mut bytes[at * narrow.stride..]);
                } else {
                    assert!(wide.holds(row), "a value passes its column's largest");
                    misfits.resize(misfits.len() + wide.stride, 0);
                    wide.put(row, &mut misfits[places.len() * wide.stride..]);
                    places.push(at);
                }
            }
            Ok((bytes, places, misfits))
        };
        let mut narrow_rows = Spool::new(storage, rows as usize * narrow.stride)?;
        let (mut wide_rows, mut wide_count) = (Spool::new(storage, 0)?, 0_u64);
        let wave = 8 * rayon::current_num_threads();
        for first in (0..chunks).step_by(wave) {
            let wave = (first..chunks.min(first + wave)).into_par_iter();
            for (mut bytes, places, misfits) in wave
                .map_init(Vec::new, encode)
                .collect::<Result<Vec<_>>>()?
            {
                for at in places {
                    let (out, used) = (
                        &mut bytes[at * narrow.stride..][..narrow.stride],
                        narrow.stride.min(8),
                    );
                    out.fill(0);
                    out[..used].copy_from_slice(&(wide_count << 1 | 1).to_le_bytes()[..used]);
                    wide_count += 1;
                }
                narrow_rows.write(&bytes)?;
                wide_rows.write(&misfits)?;
            }
        }
        Ok(Self {
            narrow: Packed {
                columns: narrow,
                rows,
                part: narrow_rows.finish()?,
            },
            wide: Packed {
                columns: wide,
                rows: wide_count,
                part: wide_rows.finish()?,
            },
        })
    }

    pub(crate) fn len(&self) -> u64 {
        self.narrow.rows
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, row: u64, count: usize) {
        self.narrow.prefetch(row, count);
    }

    /// Column 0 of `COUNT` rows from `row` on. A wide row gives a value above any other.
    #[inline(always)]
    pub(crate) fn peek<const COUNT: usize>(&self, row: u64) -> Checked<[u64; COUNT]> {
        const { assert!((COUNT - 1) * MAX_STRIDE + 8 <= OVERLAP) };
        let (window, columns) = (self.narrow.window(row)?, &self.narrow.columns);
        let mut values = [0; COUNT];
        for (at, value) in values.iter_mut().enumerate() {
            let word = word_in(window, (at * columns.stride) as u8);
            *value = (word & (columns.masks[0] << 1 | 1))
                .rotate_right(1)
                .min(1 << MAX_WIDTH);
        }
        Ok(values)
    }

    #[inline(always)]
    pub(crate) fn get(&self, row: u64) -> Checked<[u64; N]> {
        let window = self.narrow.window(row)?;
        if window[0] & 1 == 0 {
            return Ok(self.narrow.columns.decode(window, 0));
        }
        cold();
        let spare_bits = 64 - 8 * self.narrow.columns.stride.min(8);
        self.wide
            .get(word_in(window, 0) << spare_bits >> spare_bits >> 1)
    }
}

impl<const N: usize> Stored for Table<N> {
    fn save<'a>(&'a self, contents: &mut Contents<'a>) {
        self.narrow.save(contents);
        self.wide.save(contents);
    }

    fn load(loader: &mut Loader) -> Checked<Self> {
        Ok(Self {
            narrow: Packed::load(loader)?,
            wide: Packed::load(loader)?,
        })
    }
}

/// Takes bits from the columns that miss them least, for as long as the table gets cheaper.
fn choose_widths<const N: usize>(
    sample: &[[u64; N]],
    heat: Option<usize>,
    rows: u64,
    wide_stride: usize,
) -> [u32; N] {
    // A wide row costs its bytes, and more for the chance of reading it, most of all in a hot table.
    let heat_of = |row: &[u64; N]| heat.map_or(1.0, |column| row[column] as f64);
    let read_price = if heat.is_some() { 3.0 } else { 0.5 };
    let total_heat: f64 = sample.iter().map(heat_of).sum();
    let mut loss = [[0.0; 65]; N];
    let mut widths = [0; N];
    for row in sample {
        let weight = 1.0 / sample.len() as f64 + read_price * heat_of(row) / total_heat;
        for (column, &value) in row.iter().enumerate() {
            loss[column][width_of(value) as usize] += weight;
            widths[column] = widths[column].max(width_of(value));
        }
    }
    // A narrow row must have room for a place in the wide table.
    let least_bits = width_of(rows);
    widths[0] += least_bits.saturating_sub(widths.iter().sum());
    let full = Columns::new(widths).stride as f64;
    let (mut best, mut best_cost, mut lost) = (widths, full, 0.0);
    while widths.iter().sum::<u32>() > least_bits {
        let next_loss = |column: usize| loss[column][widths[column] as usize];
        let column = ((0..N).filter(|&column| widths[column] > 0))
            .min_by(|&a, &b| next_loss(a).total_cmp(&next_loss(b)))
            .expect("some column has bits");
        lost += next_loss(column);
        widths[column] -= 1;
        let cost = Columns::new(widths).stride as f64 + lost * wide_stride as f64;
        if cost < best_cost {
            (best, best_cost) = (widths, cost);
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_come_back_whatever_their_widths() {
        let mut rng = fastrand::Rng::with_seed(2);
        for len in [0, 1, 2, 300, CHUNK - 1, CHUNK, 9 * CHUNK + 1] {
            for usual in [0, 1, 7, 33, 56] {
                let mut value = || {
                    let width = if rng.u8(..) == 0 { MAX_WIDTH } else { usual };
                    rng.u64(..1 << width)
                };
                let rows: Vec<[u64; 4]> =
                    (0..len).map(|_| [value(), 0, value(), value()]).collect();
                let (storage, largest) = (
                    [Storage::Memory, Storage::TemporaryFile][usual as usize % 2],
                    (1 << MAX_WIDTH) - 1,
                );
                let table = Table::build(
                    storage,
                    len as u64,
                    [largest, 0, largest, largest],
                    None,
                    |chunk, out| {
                        out.extend(rows.chunks(CHUNK).nth(chunk).unwrap());
                        Ok(())
                    },
                )
                .unwrap();
                let packed = Packed::new(&rows);
                for (at, row) in rows.iter().enumerate() {
                    assert_eq!(table.get(at as u64).unwrap(), *row);
                    assert_eq!(packed.get(at as u64).unwrap(), *row);
                }
            }
        }
    }
}
