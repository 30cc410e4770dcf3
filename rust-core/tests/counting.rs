//! The counting Bloom filter.

use sprig_core::summary::{bloom, counting};

#[test]
fn counters_follow_a_plain_model() {
    let mut random = fastrand::Rng::with_seed(6);
    for len in [2, 8, 64] {
        let (mut counters, mut model) = (vec![0; len * 4], vec![0_u8; len * 8]);
        for _ in 0..500 {
            let (item, floor, limit) = (random.u16(..), random.u8(..20), 11);
            let mut bits = vec![0; len];
            bloom::insert(&mut bits, 2, item);
            let mut gained = false;
            for (number, count) in model.iter_mut().enumerate() {
                if bits[number / 8] >> (number % 8) & 1 != 0 {
                    gained |= *count == 0;
                    *count = limit.min(if floor == 0 {
                        *count + 1
                    } else {
                        floor.max(*count)
                    });
                }
            }
            assert_eq!(
                counting::add(&mut counters, &bits, std::num::NonZero::new(floor), limit),
                gained
            );
            assert!(counting::contains(&counters, 2, item));
            if random.bool() {
                counting::leak(&mut counters);
                model.iter_mut().for_each(|n| *n = n.saturating_sub(1));
            }
            counting::flatten(&counters, &mut bits);
            for (number, &count) in model.iter().enumerate() {
                assert_eq!(counters[number / 2] >> (number % 2 * 4) & 15, count);
                assert_eq!(bits[number / 8] >> (number % 8) & 1 != 0, count != 0);
            }
        }
    }
}
