//! Times sorting particles by depth on the CPU.

use std::cell::RefCell;

use anyhow::{Result, ensure};
use billboard_core::internal::{DepthSorter, depth_key};
use rayon::prelude::*;

use crate::outcome::Outcome;
use crate::pace::Pace;
use crate::timing::{Contender, race, time};

pub fn one_million(pace: Pace) -> Result<Outcome> {
    let mut random = fastrand::Rng::with_seed(1);
    let unsorted: Vec<_> = (0..1 << 20)
        .map(|item| u64::from(depth_key(20.0 + 20.0 * random.f32())) << 32 | item)
        .collect();
    let copy = RefCell::new(unsorted.clone());
    let mut sorter = DepthSorter::default();
    sorter.sort(&mut copy.borrow_mut());
    ensure!(copy.borrow().is_sorted(), "the radix sort is wrong");

    let time_sort = |sort: &mut dyn FnMut(&mut [u64])| {
        copy.borrow_mut().copy_from_slice(&unsorted);
        time(1, || sort(&mut copy.borrow_mut()))
    };
    let baselines: &mut [Contender<'_>] = &mut [
        ("sort_unstable", &mut || time_sort(&mut |entries| entries.sort_unstable())),
        ("par_sort_unstable", &mut || time_sort(&mut |entries| entries.par_sort_unstable())),
    ];
    race(pace, 31, || time_sort(&mut |entries| sorter.sort(entries)), baselines)
}
