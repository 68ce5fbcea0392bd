//! Micro-benchmarks of the loops that the search spends its time in: `cargo bench --bench hot_loops`.

// These are private to the library, so their source is compiled in here.
#[allow(dead_code, unused_imports, unused_macros)]
#[path = "../src/support/mod.rs"]
mod support;

use divan::{Bencher, black_box};
use support::cache::Cache;
use support::vector::{self, scalar};

type Sets = support::sets::Sets<u32, u32>;

/// Bit sets of 512, 4,096 and 65,536 states.
const WORDS: [usize; 3] = [8, 64, 1024];
/// Sizes on both sides of the switch from lists to bit sets, in a universe of 20,000.
const MEMBERS: [u32; 4] = [4, 128, 256, 4096];

/// The same loop in vector and in scalar code, on operands that allow no early exit.
macro_rules! both_ways {
    ($name:ident, $first:expr, $second:expr) => {
        mod $name {
            use super::*;

            #[divan::bench(args = WORDS)]
            fn vector(bencher: Bencher, words: usize) {
                let (mut a, b) = (vec![$first; words], vec![$second; words]);
                bencher.bench_local(|| vector::$name(black_box(&mut a[..]), black_box(&b)));
            }

            #[divan::bench(args = WORDS)]
            fn scalar(bencher: Bencher, words: usize) {
                let (mut a, b) = (vec![$first; words], vec![$second; words]);
                bencher.bench_local(|| scalar::$name(black_box(&mut a[..]), black_box(&b)));
            }
        }
    };
}

both_ways!(unite, 1, 2);
both_ways!(intersect, 3, 1);
both_ways!(is_subset, 1, 3);
both_ways!(meets, 1, 2);

fn spread(sets: &mut Sets, members: u32) -> u32 {
    sets.collect(&mut sets.draft(), (0..members).map(|member| member * 7919 % 20_000))
}

#[divan::bench(args = MEMBERS)]
fn intern_known_set(bencher: Bencher, members: u32) {
    let mut sets = Sets::new(20_000);
    let mut draft = sets.draft();
    bencher.bench_local(|| {
        sets.collect(&mut draft, (0..black_box(members)).map(|member| member * 7919 % 20_000))
    });
}

#[divan::bench(args = MEMBERS)]
fn interned_subset(bencher: Bencher, members: u32) {
    let mut sets = Sets::new(20_000);
    let (small, large) = (spread(&mut sets, members), spread(&mut sets, members + 1));
    bencher.bench_local(|| sets.is_subset(black_box(small), black_box(large)));
}

#[divan::bench]
fn memoised_step(bencher: Bencher) {
    let (mut cache, mut set) = (Cache::<u32, u32, u32>::default(), 0);
    (0..10_000).for_each(|set| cache.insert(set, set % 7, set));
    bencher.bench_local(|| {
        set = (set + 7919) % 10_000;
        cache.get(set, set % 7)
    });
}

fn main() {
    divan::main();
}
