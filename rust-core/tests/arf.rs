//! The range filter: its encoding, and its promises under any order of inserts and merges.

use sprig_core::summary::arf::{Arf, Form, ValueSet};

/// A stored filter that is kept within a budget.
#[derive(Clone)]
struct Filter {
    form: Form,
    bytes: Vec<u8>,
}

impl Filter {
    fn of(values: impl IntoIterator<Item = u8>, budget: usize) -> Self {
        let mut set = ValueSet::default();
        values.into_iter().for_each(|value| set.insert(value));
        Self::store(set, budget)
    }

    fn store(mut set: ValueSet, budget: usize) -> Self {
        set.fit(budget);
        let mut bytes = [0xa5; 40];
        let (form, len) = set.store(&mut bytes);
        let bytes = bytes[..len].to_vec();
        Self { form, bytes }
    }

    fn arf(&self) -> Arf<'_> {
        Arf {
            form: self.form,
            bytes: &self.bytes,
        }
    }

    fn merge(&self, other: &Self, budget: usize) -> Self {
        let mut set = ValueSet::default();
        set.unite(self.arf());
        set.unite(other.arf());
        Self::store(set, budget)
    }

    fn admitted(&self) -> Vec<u8> {
        (0..=255).filter(|&v| self.arf().overlaps(v, v)).collect()
    }
}

#[test]
fn one_high_value_is_a_path_through_the_trie() {
    // 200 is 11001000. In pre-order, `1` splits, `01` is an empty leaf, and a single value is `0`
    // if present and `1` if not.
    let bits = "1 01 1 01 1 1 1 01 1 1 1 0 1 01 01 01 01".replace(' ', "");
    let mut expected = vec![0; bits.len().div_ceil(8)];
    for (at, bit) in bits.bytes().enumerate() {
        expected[at / 8] |= (bit - b'0') << (at % 8);
    }
    let filter = Filter::of([200], 32);
    assert_eq!((filter.form, &filter.bytes), (Form::Trie, &expected));
    assert_eq!(filter.admitted(), [200]);
}

#[test]
fn low_values_are_a_short_bitmap() {
    let filter = Filter::of([1, 9], 32);
    assert_eq!((filter.form, filter.bytes), (Form::Bitmap, vec![2, 2]));
}

#[test]
fn no_bytes_admit_everything() {
    let filter = Filter::of([7], 0);
    assert!(filter.bytes.is_empty());
    assert_eq!(filter.admitted().len(), 256);
}

#[test]
fn a_cluster_stays_sharp_when_merged() {
    let filter = Filter::of((160..192).step_by(3), 2);
    assert_eq!(filter.admitted(), (160..192).collect::<Vec<u8>>());
}

#[test]
fn less_memory_only_adds_values() {
    let mut rng = fastrand::Rng::with_seed(1);
    let values: Vec<u8> = (0..30).map(|_| rng.u8(..)).collect();
    let admitted = |budget| Filter::of(values.clone(), budget).admitted().len();
    let counts: Vec<usize> = (0..=32).map(admitted).collect();
    assert!(counts.is_sorted_by(|a, b| a >= b), "{counts:?}");
    assert!(
        counts[16] < counts[8] && counts[8] < counts[0],
        "{counts:?}"
    );
}

#[test]
fn thirty_two_bytes_are_always_exact() {
    let mut rng = fastrand::Rng::with_seed(2);
    for density in 0..=255 {
        let values: Vec<u8> = (0..=255).filter(|_| rng.u8(..) < density).collect();
        let filter = Filter::of(values.clone(), usize::MAX);
        assert!(filter.bytes.len() <= 32);
        assert_eq!(filter.admitted(), values);
    }
}

#[test]
fn inserts_and_merges_never_lose_a_value_or_pass_the_budget() {
    for seed in 0..300 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (centre, spread) = (rng.u8(..), rng.u8(1..));
        let mut pool = vec![(Filter::of([], 32), Vec::new()); 4];
        for _ in 0..40 {
            let budget = rng.usize(0..=16) * rng.usize(1..=2);
            let (other, values) = if rng.bool() {
                let value = centre.wrapping_add(rng.u8(..spread));
                (Filter::of([value], 32), vec![value])
            } else {
                pool[rng.usize(..4)].clone()
            };
            let (filter, truth) = &mut pool[rng.usize(..4)];
            *filter = filter.merge(&other, budget);
            truth.extend(values);
            truth.sort();
            truth.dedup();
            assert!(filter.bytes.len() <= budget, "seed {seed}");
            for &value in truth.iter() {
                let (min, max) = (rng.u8(..=value), rng.u8(value..));
                assert!(filter.arf().overlaps(value, value), "seed {seed}");
                assert!(filter.arf().overlaps(min, max), "seed {seed}");
            }
        }
    }
}

#[test]
fn any_bytes_give_the_same_answers_stored_and_unpacked() {
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..500 {
        let filter = Filter {
            form: if rng.bool() { Form::Trie } else { Form::Bitmap },
            bytes: (0..rng.usize(..64))
                .map(|_| rng.u8(..) | rng.u8(..))
                .collect(),
        };
        let admitted = filter.admitted();
        assert_eq!(filter.merge(&filter, 32).admitted(), admitted);
        let min = rng.u8(..);
        let max = rng.u8(min..);
        let expected = admitted.iter().any(|value| (min..=max).contains(value));
        assert_eq!(filter.arf().overlaps(min, max), expected);
    }
}
