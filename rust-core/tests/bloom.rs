//! Bloom filters and foldable bit vectors.

use std::path::Path;

use sprig_core::summary::{bit_vector, bloom};

/// The share of absent addresses that filters of `items` addresses admit, beside the formula's.
fn false_positives(addresses: &[[u8; 8]], len: usize, hashes: u8, items: usize) -> (f64, f64) {
    let prints: Vec<u16> = addresses
        .iter()
        .map(|address| bloom::fingerprint(address))
        .collect();
    let (mut admitted, mut asked) = (0, 0);
    // Neighbours in the list share a filter, as neighbours in a deployment do.
    for start in 0..prints.len() - items {
        let mut bits = vec![0; len];
        prints[start..start + items]
            .iter()
            .for_each(|&print| bloom::insert(&mut bits, hashes, print));
        for (at, &print) in prints.iter().enumerate() {
            let found = bloom::contains(&bits, hashes, print);
            if (start..start + items).contains(&at) {
                assert!(found);
            } else {
                admitted += usize::from(found);
                asked += 1;
            }
        }
    }
    let k = f64::from(hashes);
    let formula = (1.0 - (-k * items as f64 / (8 * len) as f64).exp()).powf(k);
    // Fingerprints of 16 bits add a floor.
    let formula = formula + items as f64 / 65536.0;
    (admitted as f64 / f64::from(asked), formula)
}

fn assert_agrees_with_formula(addresses: &[[u8; 8]], tolerance: f64) {
    for (len, hashes, items) in [
        (8, 2, 25),
        (16, 3, 20),
        (32, 3, 25),
        (32, 3, 50),
        (32, 5, 40),
        (32, 1, 10),
    ] {
        let (measured, formula) = false_positives(addresses, len, hashes, items);
        println!(
            "{len} bytes, {hashes} hashes, {items} items: {measured:.4}, formula {formula:.4}"
        );
        assert!((measured / formula - 1.0).abs() < tolerance);
    }
}

#[test]
fn false_positives_agree_with_the_formula_for_sequential_addresses() {
    let counted: Vec<[u8; 8]> = (0..1500u64)
        .map(|id| (0x0212_4b00_0600_0000 + id).to_be_bytes())
        .collect();
    assert_agrees_with_formula(&counted, 0.1);
    let cooja: Vec<[u8; 8]> = (1..1500u64)
        .map(|id| ((id * 0x0001_0001_0001_0001) ^ 2 << 56).to_be_bytes())
        .collect();
    assert_agrees_with_formula(&cooja, 0.1);
}

#[test]
fn false_positives_agree_with_the_formula_for_real_addresses() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/data/iotlab-grenoble.csv");
    let Ok(table) = std::fs::read_to_string(&path) else {
        return println!("skipped: {} is absent", path.display());
    };
    let address = |line: &str| {
        let eui64 = u64::from_str_radix(&line[..23].replace('-', ""), 16).unwrap();
        (eui64 ^ 2 << 56).to_be_bytes()
    };
    let addresses: Vec<[u8; 8]> = table.lines().skip(1).map(address).collect();
    assert_eq!(addresses.len(), 250);
    // Few addresses leave more to chance.
    assert_agrees_with_formula(&addresses, 0.2);
}

#[test]
fn no_order_of_inserts_folds_and_unions_loses_an_item() {
    for seed in 0..300 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let hashes = rng.u8(1..=8);
        let (mut bits, mut items) = (vec![0; rng.usize(1..=bit_vector::MAX_LEN)], Vec::new());
        for _ in 0..8 {
            items.push(rng.u16(..));
            bloom::insert(&mut bits, hashes, *items.last().unwrap());
            let len = if rng.bool() {
                bit_vector::folded_len(bits.len())
            } else {
                rng.usize(1..=bit_vector::MAX_LEN)
            };
            let mut other = vec![0; len];
            bit_vector::unite(&mut other, &bits);
            bits = other;
            for &item in &items {
                assert!(bloom::contains(&bits, hashes, item), "seed {seed}");
                assert!(
                    bit_vector::overlaps(&bits, rng.u16(..=item), rng.u16(item..)),
                    "seed {seed}"
                );
            }
        }
    }
}

#[test]
fn folding_joins_neighbours() {
    let mut folded = [0];
    bit_vector::unite(&mut folded, &[0b0000_0010, 0b1100_0000]);
    assert_eq!(folded, [0b1000_0001]);
    assert_eq!(
        [63, 32, 13, 3, 2, 1].map(bit_vector::folded_len),
        [32, 16, 8, 2, 1, 0]
    );
}
