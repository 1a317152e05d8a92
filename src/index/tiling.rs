//! A range of positions cut into tiles, each with a row of values.

use super::file::{Contents, Loader, Stored};
use super::part::Checked;
use super::table::Packed;

const FEW: usize = 8;

/// Finds the tile that holds a position. Column 0 of a row is the tile's start.
///
/// Space: the rows, and a directory entry for every four to eight of them.
/// Cost: two cache misses, and a binary search where tiles crowd.
pub(crate) struct Tiling<const N: usize> {
    /// The tiles, then a row that holds the end of the last. A search only meets starts near its
    /// position, so these are stored less their `dropped` highest bits.
    tiles: Packed<N>,
    /// The tile that holds each multiple of `1 << shift`.
    directory: Packed<1>,
    shift: u32,
    dropped: u32,
}

impl<const N: usize> Tiling<N> {
    /// The starts of `tiles` increase from 0, and the last tile reaches to `end`.
    pub(crate) fn new(mut tiles: Vec<[u64; N]>, end: u64) -> Self {
        let shift = (8 * end / (tiles.len() as u64).max(1)).max(1).ilog2();
        let buckets = (end >> shift) + 2;
        let mut tile = 0;
        let directory = Vec::from_iter((0..buckets).map(|bucket| {
            while tiles
                .get(tile + 1)
                .is_some_and(|next| next[0] <= bucket << shift)
            {
                tile += 1;
            }
            [tile as u64]
        }));
        let mut last = [0; N];
        last[0] = end;
        tiles.reserve_exact(1);
        tiles.push(last);
        let longest = (tiles.windows(2))
            .map(|pair| pair[1][0] - pair[0][0])
            .max()
            .unwrap_or(0);
        let dropped = (longest + (1 << shift)).leading_zeros() - 1;
        tiles
            .iter_mut()
            .for_each(|tile| tile[0] &= u64::MAX >> dropped);
        Self {
            tiles: Packed::new(&tiles),
            directory: Packed::new(&directory),
            shift,
            dropped,
        }
    }

    pub(crate) fn len(&self) -> u64 {
        self.tiles.len().saturating_sub(1)
    }

    /// Whether the tiles are too many for the nearer caches.
    #[inline(always)]
    pub(crate) fn is_large(&self) -> bool {
        self.tiles.len() > 1 << 15
    }

    /// Prefetches the tiles around `position`.
    #[inline(always)]
    pub(crate) fn prefetch(&self, position: u64) -> Checked<()> {
        let [first] = self.directory.get(position >> self.shift)?;
        self.tiles.prefetch(first, 10);
        Ok(())
    }

    /// The row of the tile that holds `position`, and the tile's end.
    #[inline(always)]
    pub(crate) fn find(&self, position: u64) -> Checked<([u64; N], u64)> {
        self.tile(self.number(position)?, position)
    }

    /// The number of the tile that holds `position`.
    #[inline(always)]
    pub(crate) fn number(&self, position: u64) -> Checked<u64> {
        let bucket = position >> self.shift;
        let [[mut first], [mut last]] = self.directory.pair(bucket)?;
        while first < last {
            // The last few are counted, since a loop of unknown length costs more than they do.
            if last - first <= FEW as u64
                && let Some(starts) = self.tiles.firsts::<FEW>(first + 1)?
            {
                let mut number = first;
                for (tile, start) in (first + 1..).zip(starts) {
                    number += u64::from((tile <= last) & (self.ahead(start, position) <= 0));
                }
                return Ok(number);
            }
            let middle = (first + last).div_ceil(2);
            let right = self.ahead(self.tiles.get(middle)?[0], position) <= 0;
            (first, last) =
                std::hint::select_unpredictable(right, (middle, last), (first, middle - 1));
        }
        Ok(first)
    }

    /// The row and the end of the tile of that number, which holds `position`.
    #[inline(always)]
    pub(crate) fn tile(&self, number: u64, position: u64) -> Checked<([u64; N], u64)> {
        let whole = |start| position.wrapping_add_signed(self.ahead(start, position));
        let [mut tile, next] = self.tiles.pair(number)?;
        tile[0] = whole(tile[0]);
        Ok((tile, whole(next[0])))
    }

    /// How far a stored start lies after `position`.
    #[inline(always)]
    fn ahead(&self, start: u64, position: u64) -> i64 {
        (start.wrapping_sub(position) << self.dropped) as i64 >> self.dropped
    }
}

impl<const N: usize> Stored for Tiling<N> {
    fn save<'a>(&'a self, contents: &mut Contents<'a>) {
        contents.number(self.shift.into());
        contents.number(self.dropped.into());
        self.tiles.save(contents);
        self.directory.save(contents);
    }

    fn load(loader: &mut Loader) -> Checked<Self> {
        Ok(Self {
            shift: loader.number_to(63)? as u32,
            dropped: loader.number_to(63)? as u32,
            tiles: Packed::load(loader)?,
            directory: Packed::load(loader)?,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_position_is_found_in_its_tile_however_the_tiles_crowd() {
        let mut rng = fastrand::Rng::with_seed(1);
        for count in [1, 2, 9, 300] {
            let (mut tiles, mut end) = (Vec::new(), 0);
            for _ in 0..count {
                tiles.push([end, rng.u64(..1000)]);
                end += if rng.u8(..30) == 0 {
                    rng.u64(1..3000)
                } else {
                    rng.u64(1..4)
                };
            }
            let tiling = Tiling::new(tiles.clone(), end);
            assert_eq!(tiling.len(), count);
            for (at, tile) in tiles.iter().enumerate() {
                let next = tiles.get(at + 1).map_or(end, |next| next[0]);
                assert!(
                    (tile[0]..next).all(|position| tiling.find(position).unwrap() == (*tile, next))
                );
            }
        }
    }
}
