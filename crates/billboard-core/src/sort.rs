//! A stable, parallel radix sort by depth.
//!
//! One pass on the highest digit that varies splits the entries into buckets small enough for the
//! cache. Each bucket is then finished on its own, from its lowest digit up. This is the scheme of
//! Wassenberg and Sanders, "Engineering a Multi-core Radix Sort" (2011).

use crate::parallel;

const DIGIT_BITS: u32 = 8;
const BUCKETS: usize = 1 << DIGIT_BITS;
/// Up to this many entries, comparing is faster than counting.
const COMPARE_UP_TO: usize = 96;
/// Entries that one task distributes. They and their copy fit in a second-level cache.
const CHUNK: usize = 16_384;

/// A key that rises as depth falls, so that sorting by it goes from back to front.
pub fn depth_key(depth: f32) -> u32 {
    // Adding zero turns -0 into 0.
    let bits = (depth + 0.0).to_bits();
    if bits < 1 << 31 { bits ^ (u32::MAX >> 1) } else { bits }
}

/// Sorts entries of the form `key << 32 | item` by key. It keeps its memory between calls.
#[derive(Debug, Default)]
pub struct DepthSorter {
    chunks: Vec<Chunk>,
    spare: Vec<Vec<u64>>,
}

/// A copy of some entries, grouped by their highest digit.
#[derive(Debug)]
struct Chunk {
    start: usize,
    entries: Vec<u64>,
    /// Where each bucket ends.
    ends: [u32; BUCKETS],
    /// The least and greatest key.
    range: (u32, u32),
}

impl Chunk {
    fn bucket(&self, bucket: usize) -> &[u64] {
        let start = bucket.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.entries[start as usize..self.ends[bucket] as usize]
    }
}

fn key(entry: u64) -> u32 {
    (entry >> 32) as u32
}

impl DepthSorter {
    /// Entries with equal keys keep their order, which must be that of their items.
    pub fn sort(&mut self, entries: &mut [u64]) {
        if entries.len() <= 4 * COMPARE_UP_TO {
            return entries.sort_unstable();
        }
        let count = entries.len().div_ceil(CHUNK);
        for index in self.chunks.len()..count {
            self.chunks.push(Chunk {
                start: index * CHUNK,
                entries: vec![0; CHUNK],
                ends: [0; BUCKETS],
                range: (0, 0),
            });
        }
        let chunks = &mut self.chunks[..count];
        let split = count > 2;
        let source = |chunk: &Chunk| &entries[chunk.start..entries.len().min(chunk.start + CHUNK)];
        parallel::for_each(chunks, split, |chunk| chunk.range = key_range(source(chunk)));
        let (least, most) = chunks
            .iter()
            .fold((u32::MAX, 0), |all, chunk| (all.0.min(chunk.range.0), all.1.max(chunk.range.1)));
        if least == most {
            return;
        }
        let low_bits = (32 - (most - least).leading_zeros()).saturating_sub(DIGIT_BITS);
        parallel::for_each(chunks, split, |chunk| {
            let digit = |entry| usize::from(((key(entry) - least) >> low_bits) as u8);
            let source = source(chunk);
            chunk.ends = [0; BUCKETS];
            source.iter().for_each(|&entry| chunk.ends[digit(entry)] += 1);
            counts_to_starts(&mut chunk.ends);
            scatter(source, &mut chunk.entries, &mut chunk.ends, digit);
        });

        self.spare.resize_with(if split { 4 * parallel::threads() } else { 1 }, Vec::new);
        Buckets { chunks, least, low_bits }.finish(0..BUCKETS, entries, &mut self.spare);
    }
}

fn key_range(entries: &[u64]) -> (u32, u32) {
    use crate::simd::*;
    // Written plainly, this vectorises at whichever level it is compiled for.
    dispatch!(Level::new(), _ => {
        let mut least = u32::MAX;
        let mut most = 0;
        for &entry in entries {
            least = least.min(key(entry));
            most = most.max(key(entry));
        }
        (least, most)
    })
}

fn counts_to_starts(counts: &mut [u32; BUCKETS]) {
    let mut sum = 0;
    for count in counts {
        sum += std::mem::replace(count, sum);
    }
}

#[inline(always)]
fn scatter(from: &[u64], to: &mut [u64], next: &mut [u32; BUCKETS], digit: impl Fn(u64) -> usize) {
    for &entry in from {
        let slot = &mut next[digit(entry)];
        to[*slot as usize] = entry;
        *slot += 1;
    }
}

struct Buckets<'a> {
    chunks: &'a [Chunk],
    least: u32,
    /// The bits below the digit that chose the bucket.
    low_bits: u32,
}

impl Buckets<'_> {
    fn len(&self, bucket: usize) -> usize {
        self.chunks.iter().map(|chunk| chunk.bucket(bucket).len()).sum()
    }

    /// Sorts a range of buckets into `out`, in as many tasks as there are spare vectors.
    fn finish(&self, buckets: std::ops::Range<usize>, mut out: &mut [u64], spare: &mut [Vec<u64>]) {
        if spare.len() == 1 || buckets.len() <= 1 {
            for bucket in buckets {
                let own;
                (own, out) = out.split_at_mut(self.len(bucket));
                self.sort_bucket(bucket, own, &mut spare[0]);
            }
            return;
        }
        let mut middle = buckets.start;
        let mut taken = 0;
        while taken < out.len() / 2 {
            taken += self.len(middle);
            middle += 1;
        }
        let outs = out.split_at_mut(taken);
        let spares = spare.split_at_mut(spare.len() / 2);
        parallel::join(
            || self.finish(buckets.start..middle, outs.0, spares.0),
            || self.finish(middle..buckets.end, outs.1, spares.1),
        );
    }

    fn sort_bucket(&self, bucket: usize, out: &mut [u64], spare: &mut Vec<u64>) {
        let passes = if out.len() <= COMPARE_UP_TO {
            0
        } else {
            self.low_bits.div_ceil(DIGIT_BITS) as usize
        };
        if spare.len() < out.len() {
            spare.resize(out.len(), 0);
        }
        let spare = &mut spare[..out.len()];
        // Start in whichever buffer makes the last pass end in `out`.
        let (mut from, mut to) = if passes % 2 == 0 { (out, spare) } else { (spare, out) };
        let mut filled = 0;
        for part in self.chunks.iter().map(|chunk| chunk.bucket(bucket)) {
            from[filled..][..part.len()].copy_from_slice(part);
            filled += part.len();
        }
        if passes == 0 {
            return from.sort_unstable();
        }
        let digit = |entry, pass: usize| {
            usize::from(((key(entry) - self.least) >> (pass as u32 * DIGIT_BITS)) as u8)
        };
        let mut counts = [[0; BUCKETS]; 3];
        for &entry in &*from {
            counts[0][digit(entry, 0)] += 1;
            counts[1][digit(entry, 1)] += 1;
        }
        if passes == 3 {
            from.iter().for_each(|&entry| counts[2][digit(entry, 2)] += 1);
        }
        for (pass, next) in counts[..passes].iter_mut().enumerate() {
            counts_to_starts(next);
            scatter(from, to, next, |entry| digit(entry, pass));
            std::mem::swap(&mut from, &mut to);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::hash;

    #[test]
    fn equals_a_stable_sort() {
        let patterns: [fn(u32) -> u32; 8] = [
            hash,
            |i| hash(i) >> 9,
            |i| hash(i) >> 18,
            |i| hash(i) % 5,
            |_| 7,
            |i| i,
            |i| !i,
            |i| if i == 3 { u32::MAX } else { hash(i) >> 12 },
        ];
        let mut sorter = DepthSorter::default();
        for length in [0, 1, 63, 385, 5000, CHUNK + 1, 100_003, 700] {
            for pattern in patterns {
                let mut entries: Vec<_> = (0..length as u32)
                    .map(|i| u64::from(pattern(i)) << 32 | u64::from(i))
                    .collect();
                let mut expected = entries.clone();
                expected.sort_by_key(|&entry| key(entry));
                sorter.sort(&mut entries);
                assert!(entries == expected, "length {length}");
            }
        }
    }

    #[test]
    fn keys_run_from_far_to_behind() {
        assert!([1e30, 5.0, 0.1, 0.0, -0.1, -7.0].map(depth_key).is_sorted_by(|a, b| a < b));
        assert_eq!(depth_key(-0.0), depth_key(0.0));
    }
}
